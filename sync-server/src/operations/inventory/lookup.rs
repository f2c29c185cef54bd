//! Finding buildings for staff: by what they type, and for a report that has none.

use crate::{
    model::{
        error::{Error, Result},
        ids::{Edition, IncidentKey},
        inventory::{Building, Fit, Spelling, keys},
        reconcile::Report,
    },
    store::Db,
};

const MOST_SUGGESTED: usize = 5;
/// A building with no outline is suggested to a report this near its point.
const BESIDE_METRES: f64 = 15.0;

/// The strongest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    SameAddress,
    Inside,
    LikeAddress,
    Beside,
}

impl Reason {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::SameAddress => "The same address",
            Self::Inside => "The report's place is inside its outline",
            Self::LikeAddress => "Nearly the same address",
            Self::Beside => "The report's place is beside it",
        }
    }
}

pub(crate) struct Suggested {
    pub(crate) building: Building,
    pub(crate) reason: Reason,
    /// From the report's own place.
    pub(crate) metres: Option<f64>,
}

pub(crate) fn with_address_of(
    db: &mut Db,
    edition: Edition,
    building: &Building,
) -> Result<Vec<Building>> {
    Ok(db.buildings_keyed(
        edition,
        &Vec::from_iter(building.spelling.as_ref().map(keys::of_address)),
    )?)
}

/// Those that an address fits or nearly does, the best and then those with its unit first.
fn fitting(db: &mut Db, edition: Edition, address: &Spelling) -> Result<Vec<(Fit, Building)>> {
    let numbered = db.buildings_numbered_as(edition, address)?.into_iter();
    let mut found = Vec::from_iter(
        numbered.filter_map(|own| Some((address.fit(own.spelling.as_ref()?)?, own))),
    );
    found.sort_by_key(|(fit, own)| {
        (*fit, own.spelling.as_ref().is_some_and(|own| own.unit != address.unit))
    });
    Ok(found)
}

/// By an id, a parcel or an address.
pub(crate) fn search(db: &mut Db, edition: Edition, text: &str) -> Result<Vec<Building>> {
    let mut found = db.buildings_keyed(edition, &[keys::of_id(text), keys::of_parcel(text)])?;
    found.retain(|own| own.id == text || Building::stem(&own.id) == text || own.is_on_parcel(text));
    if let Some(address) = Spelling::of(text, "", "") {
        let more = fitting(db, edition, &address)?.into_iter().map(|(_, own)| own);
        found.extend(Vec::from_iter(more.filter(|own| !found.contains(own))));
    }
    Ok(found)
}

/// The id of the one building that some text is the id, parcel or address of.
pub(crate) fn only(db: &mut Db, incident: IncidentKey, text: &str) -> Result<String> {
    let edition = db.inventory_edition(incident)?;
    let (found, address) = (search(db, edition, text)?, Spelling::of(text, "", ""));
    if found.iter().any(|own| own.id == text) {
        return Ok(text.to_owned());
    }
    let is_it = |own: &&Building| {
        own.is_on_parcel(text)
            || address.as_ref().zip(own.spelling.as_ref()).is_some_and(|(a, b)| a.is_one_with(b))
    };
    let named =
        found.iter().take(MOST_SUGGESTED).map(|own| format!("{} (id {})", own.name(), own.id));
    match Vec::from_iter(found.iter().filter(is_it))[..] {
        [only] => Ok(only.id.clone()),
        _ if found.is_empty() => {
            Err(Error::Invalid("No building has that address, parcel or id.".into()))
        }
        _ => Err(Error::Invalid(format!(
            "That is not exactly one building. Give an id, such as that of {}.",
            Vec::from_iter(named).join(" or ")
        ))),
    }
}

/// The buildings that a report may be about, besides the one that it is linked to.
pub(super) fn suggest(db: &mut Db, edition: Edition, report: &Report) -> Result<Vec<Suggested>> {
    let place = report.anchor.filter(|_| !report.is_placed_by_inventory());
    let mut found = Vec::new();
    if let Some(address) = report.address() {
        let reason = |fit| if fit == Fit::Near { Reason::LikeAddress } else { Reason::SameAddress };
        found.extend(
            fitting(db, edition, &address)?.into_iter().map(|(fit, own)| (reason(fit), own)),
        );
    }
    if let Some(at) = place {
        for own in db.buildings_around(edition, at, BESIDE_METRES)? {
            found.push((if own.covers(at) { Reason::Inside } else { Reason::Beside }, own));
        }
    }
    let each = found.into_iter().map(|(reason, building)| {
        let metres = place.zip(building.at).map(|(a, b)| a.metres_to(b));
        Suggested { building, reason, metres }
    });
    let mut all = Vec::from_iter(each);
    all.sort_by_key(|own| (own.reason, own.metres.unwrap_or(0.0) as i64));
    let mut seen = Vec::from_iter(report.link.as_ref().map(|link| link.building.clone()));
    all.retain(|own| {
        let is_new = !seen.contains(&own.building.id);
        seen.push(own.building.id.clone());
        // A report that has a building is offered only stronger rivals.
        is_new && (report.link.is_none() || own.reason <= Reason::Inside)
    });
    all.truncate(MOST_SUGGESTED);
    Ok(all)
}
