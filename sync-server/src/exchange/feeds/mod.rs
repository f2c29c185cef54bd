//! What the EOC and its partners read: collections of features, and totals.
//!
//! Every format reads through [`Reader`], which is where access is decided.

pub(crate) mod arcgis;
mod area;
mod buildings;
mod collection;
mod county_status;
pub(crate) mod export;
pub(crate) mod geojson;
mod item;
mod members;
pub(crate) mod ogc;
pub(crate) mod public;
mod reader;
mod selection;
mod symbols;
pub(crate) mod tiles;
mod values;
mod version;

pub(crate) use collection::Collection;
pub(crate) use county_status::COLLECTION as COUNTY_STATUS;
pub(crate) use item::{FeatureContext, Item, title};
pub(crate) use reader::Reader;
use sizeup_shared::eei::Status;
pub(crate) use version::{Subject, version};

use crate::{
    model::{
        error::{Error, Result},
        ids::IncidentKey,
        inventory::BUILDINGS,
        query::{CollectionStats, ReviewFilter, Scope},
    },
    store::Db,
};

/// What one collection has of each shape, or what all have.
pub(crate) fn holdings(
    db: &mut Db,
    incident: IncidentKey,
    scope: Scope,
    collection: Option<&str>,
) -> Result<Vec<CollectionStats>> {
    let mut all = db.holdings(incident, scope, collection)?;
    if collection.is_none_or(|id| id == BUILDINGS) {
        all.extend(buildings::holding(db, incident)?);
    }
    Ok(all)
}

/// The parameters of a request, from its address and any form, in order.
#[derive(Clone, Default)]
pub(crate) struct Parameters(pub(crate) Vec<(String, String)>);

impl Parameters {
    /// In any letter case. `None` also if it is blank.
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.trim())
            .filter(|value| !value.is_empty())
    }

    pub(crate) fn is(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    fn count(&self, name: &str) -> Result<Option<usize>> {
        let count = self.get(name).map(|text| text.parse::<u32>().map(|count| count as usize));
        count.transpose().map_err(|_| Error::Invalid(format!("{name} must be a whole number.")))
    }

    pub(crate) fn review(&self) -> Result<ReviewFilter> {
        match self.get("review") {
            None | Some("verified") => Ok(ReviewFilter::Verified),
            Some("all") => Ok(ReviewFilter::All),
            Some(_) => Err(Error::Invalid("review must be verified or all.".into())),
        }
    }

    /// `address` with those of these parameters that `keeps` lets through, and then `more`.
    pub(crate) fn address(
        &self,
        address: &str,
        keeps: impl Fn(&str) -> bool,
        more: &[(&str, &str)],
    ) -> String {
        let kept = self.0.iter().filter(|(name, _)| keeps(name));
        let query = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(kept)
            .extend_pairs(more)
            .finish();
        if query.is_empty() { address.to_owned() } else { format!("{address}?{query}") }
    }
}

/// Red, green and blue, as in `shared/theme/theme.css`.
fn colour(status: Status) -> [u8; 3] {
    match status {
        Status::Red => [0xc8, 0x1e, 0x1e],
        Status::Yellow => [0xe0, 0x9b, 0x00],
        Status::Green => [0x17, 0x80, 0x3d],
        Status::Inactive | Status::Unknown => [0x6b, 0x76, 0x82],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn feeds_have_the_colours_of_the_pages() {
        for (status, name) in [
            (Status::Red, "red"),
            (Status::Yellow, "yellow"),
            (Status::Green, "green"),
            (Status::Unknown, "grey"),
        ] {
            assert!(
                include_str!("../../../../shared/theme/theme.css")
                    .contains(&format!("--{name}: #{};", hex::encode(colour(status))))
            );
        }
    }
}
