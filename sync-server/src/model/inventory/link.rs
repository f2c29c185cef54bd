//! Which building a report is about, and what follows from that. Pure.

use sizeup_shared::{
    eei::{DAMAGE, Shape},
    place::{Geometry, LonLat, usng},
};

use super::{Building, Fit, Lead, Shares, Spelling, Valuation};
use crate::model::{
    counties::Counties,
    reconcile::{Reconciled, Report},
    sites::Identity,
};

/// A report this far from a building, and in another county, is about another town's address.
const ELSEWHERE_METRES: f64 = 2_000.0;
/// The id of a building that a phone has added starts so.
const NEW: &str = "new-";
/// The buildings at one address give a report its place if they lie this close together.
const ONE_PLACE_METRES: f64 = 100.0;

sizeup_shared::words! {
    pub(crate) enum LinkedBy {
        /// The report itself names the building.
        Name = "name",
        Address = "address",
        Staff = "staff",
        /// It names the building, which was seen only from the road.
        Windshield = "windshield",
        /// It names the building to say that nothing is there.
        Absent = "absent",
        /// It names a building that is still to be added.
        New = "new",
    }
}

impl LinkedBy {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Name => "The report names it.",
            Self::Address => "The report's address matches it, and no other.",
            Self::Staff => "Staff linked it.",
            Self::Windshield => {
                "It was seen from the road, so any other assessment of it counts first."
            }
            Self::Absent => "The team found nothing there, so this is in no total.",
            Self::New => "The team found that it was not on the list.",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Link {
    pub(crate) building: String,
    pub(crate) by: LinkedBy,
    /// The unit, outbuilding and occupant that the report is about, or empty for the whole building.
    pub(crate) portion: String,
}

impl Link {
    /// Whether a person chose the building.
    pub(crate) fn is_firm(&self) -> bool {
        self.by != LinkedBy::Address
    }

    /// The roll's value and use are not a shed's.
    pub(crate) fn is_outbuilding(&self) -> bool {
        Self::names_outbuilding(&self.portion)
    }

    pub(crate) fn names_outbuilding(portion: &str) -> bool {
        portion.split('|').nth(1).is_some_and(|outbuilding| !outbuilding.is_empty())
    }
}

/// Staff's word on one report.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LinkDecision {
    pub(crate) building: Option<String>,
    pub(crate) basis: String,
}

impl Reconciled {
    /// The address that may link and place it. A private one may not, since all see its place.
    pub(crate) fn open_address(&self) -> Option<Spelling> {
        let damage = self.features.iter().find(|own| own.collection == DAMAGE)?;
        self.report.address().filter(|_| !damage.private_properties.contains("\"address\":\""))
    }

    /// What a decision of staff rests on. It must be asked for before [`attach`].
    pub(crate) fn basis(&self) -> String {
        let address = self.report.address().map(|own| own.to_string());
        format!(
            "{} {}",
            address.unwrap_or_default(),
            self.lead.named.as_deref().unwrap_or_default()
        )
    }
}

impl Report {
    fn building_identity(&self) -> Option<Identity> {
        let stored = self.identity.as_deref().filter(|own| Identity::is_building(own))?;
        Some(Identity::stored(stored, String::new()))
    }

    pub(crate) fn address(&self) -> Option<Spelling> {
        let town = self.part.as_deref().unwrap_or_default();
        Some(Spelling::of_identity(&self.building_identity()?, town))
    }

    pub(crate) fn is_placed_by_inventory(&self) -> bool {
        matches!(self.method.as_deref(), Some("building" | "address"))
    }

    fn put_at(&mut self, at: LonLat, method: &str, counties: &Counties) {
        self.geometry = serde_json::to_string(&Geometry::Point(vec![at.lon, at.lat])).ok();
        self.anchor = Some(at);
        self.shape = Shape::Point;
        self.bounds = None;
        self.accuracy = None;
        self.method = Some(method.to_owned());
        self.county = counties.at(at).map(|county| county.fips.clone());
        self.usng = usng(at);
    }
}

/// The buildings that an address fits best, if it fits any exactly, whatever their units.
pub(super) fn at_address<'a>(
    address: &Spelling,
    buildings: impl Iterator<Item = &'a Building>,
) -> Vec<&'a Building> {
    let fits = buildings.filter_map(|own| Some((address.fit(own.spelling.as_ref()?)?, own)));
    let fits = Vec::from_iter(fits.filter(|(fit, _)| *fit != Fit::Near));
    let best = fits.iter().map(|(fit, _)| *fit).min();
    fits.into_iter().filter(|(fit, _)| Some(*fit) == best).map(|(_, own)| own).collect()
}

/// The one with this unit, or else the one that the roll does not divide into units.
pub(super) fn only_one<'a>(unit: &str, buildings: &[&'a Building]) -> Option<&'a Building> {
    let with = |unit: &str| {
        let has = |own: &&Building| own.spelling.as_ref().is_some_and(|own| own.unit == unit);
        Vec::from_iter(buildings.iter().copied().filter(has))
    };
    match &with(unit)[..] {
        [] => Some(with("")).filter(|whole| whole.len() == 1).map(|whole| whole[0]),
        [only] => Some(only),
        _ => None,
    }
}

fn one_place(buildings: &[&Building]) -> Option<LonLat> {
    let first = buildings.first()?.at?;
    let is_near =
        |own: &&Building| own.at.is_some_and(|at| at.metres_to(first) <= ONE_PLACE_METRES);
    buildings.iter().all(is_near).then_some(first)
}

fn valuation(link: &Link, building: Option<&Building>) -> Valuation {
    let bare = Valuation {
        building: link.building.clone(),
        parcel: building.and_then(|own| own.parcel.clone()),
        ..Valuation::default()
    };
    let Some(building) = building.filter(|_| !link.is_outbuilding()) else { return bare };
    let is_unit = !link.portion.is_empty() && !link.portion.starts_with('|');
    let parts = if is_unit { building.units.filter(|units| *units > 1) } else { Some(1) };
    Valuation {
        value: building.value.filter(|_| parts.is_some()),
        parts: parts.unwrap_or(1),
        usage: building.usage,
        units: building.units.filter(|_| !is_unit),
        primary_residence: building.primary_residence.filter(|_| !is_unit),
        ..bare
    }
}

/// Links a report, places it and values its damage. `address` is its open one. `buildings` has any
/// that it or the `decision` names, and all that share its address's key.
pub(crate) fn attach(
    reconciled: &mut Reconciled,
    address: Option<Spelling>,
    decision: Option<&LinkDecision>,
    buildings: &[&Building],
    shares: Shares,
    counties: &Counties,
) {
    let decision = decision.filter(|decision| decision.basis == reconciled.basis());
    let Lead { named, is_away, is_windshield, is_absent } = std::mem::take(&mut reconciled.lead);
    let Reconciled { report, features, .. } = reconciled;

    let own_place = report.anchor.filter(|_| !is_away);
    let is_elsewhere = |own: &Building| {
        let metres = own_place.zip(own.at).map_or(0.0, |(a, b)| a.metres_to(b));
        own.county != report.county && metres > ELSEWHERE_METRES
    };
    let here = buildings.iter().copied().filter(|own| !is_elsewhere(own));
    let fitting = address.as_ref().map_or(Vec::new(), |address| at_address(address, here));
    let by_address = address.and_then(|address| only_one(&address.unit, &fitting));
    let by_address = by_address.map(|only| (only.id.clone(), LinkedBy::Address));
    let chosen = match (decision, named) {
        (Some(decision), _) => decision.building.clone().map(|id| (id, LinkedBy::Staff)),
        (None, Some(id)) if is_absent => Some((id, LinkedBy::Absent)),
        // A phone holds only some buildings, and may take one for new that the inventory has.
        (None, Some(id)) if id.starts_with(NEW) && buildings.iter().all(|own| own.id != id) => {
            by_address.or(Some((id, LinkedBy::New)))
        }
        (None, Some(id)) => {
            Some((id, if is_windshield { LinkedBy::Windshield } else { LinkedBy::Name }))
        }
        (None, None) => by_address,
    };
    let building =
        chosen.as_ref().and_then(|(id, _)| buildings.iter().copied().find(|own| own.id == *id));

    if let Some(at) = building.and_then(|own| own.at).filter(|_| own_place.is_none()) {
        report.put_at(at, "building", counties);
    } else if report.anchor.is_none()
        && decision.is_none()
        && let Some(at) = one_place(&fitting)
    {
        report.put_at(at, "address", counties);
    }
    let Some((id, by)) = chosen else { return };
    let is_a_unit =
        building.and_then(|own| own.spelling.as_ref()).is_some_and(|own| !own.unit.is_empty());
    let portion = report
        .building_identity()
        .filter(|_| matches!(by, LinkedBy::Address | LinkedBy::Staff))
        .map(|own| {
            format!("{}|{}|{}", if is_a_unit { "" } else { &own.unit }, own.outbuilding, own.detail)
        });
    let link =
        Link { building: id, by, portion: portion.filter(|own| own != "||").unwrap_or_default() };
    if let Some(damage) = features.iter_mut().find(|own| own.collection == DAMAGE) {
        valuation(&link, building).apply(damage, shares, 1);
    }
    report.link = Some(link);
}
