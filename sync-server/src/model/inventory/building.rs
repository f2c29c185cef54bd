//! One building of the inventory.

use serde::{Deserialize, Serialize};
use sizeup_shared::{CountyFips, place::LonLat};

use super::{Footprint, Spelling, Use, keys};
use crate::model::ids::BuildingNumber;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Building {
    pub(crate) number: BuildingNumber,
    /// What reports and feeds name it by. It never changes.
    pub(crate) id: String,
    /// The kind of file that gave it that id, by [`keys::of_headings`].
    pub(crate) source: i64,
    /// A tax roll may have no places until a later file adds them.
    pub(crate) at: Option<LonLat>,
    pub(crate) footprint: Option<Footprint>,
    pub(crate) county: Option<CountyFips>,
    pub(crate) parcel: Option<String>,
    pub(crate) address: Option<String>,
    pub(crate) unit: Option<String>,
    pub(crate) city: Option<String>,
    /// `None` unless its address has a house number and a street.
    pub(crate) spelling: Option<Spelling>,
    pub(crate) usage: Option<Use>,
    pub(crate) units: Option<i64>,
    /// The structure's, in dollars.
    pub(crate) value: Option<f64>,
    /// Whether its value is from a model, and no assessor's.
    pub(crate) is_modelled: bool,
    pub(crate) primary_residence: Option<bool>,
    pub(crate) flood_zone: Option<String>,
    pub(crate) year_built: Option<i64>,
    /// Only staff may see it.
    pub(crate) owner: Option<String>,
}

impl Building {
    pub(crate) const LONGEST_ID: usize = 100;

    /// Its id as its file gave it. Rows that repeat one have `~2`, `~3` and so on after it.
    pub(crate) fn stem(id: &str) -> &str {
        let is_count = |end: &str| !end.is_empty() && end.bytes().all(|c| c.is_ascii_digit());
        id.rsplit_once('~').filter(|(_, end)| is_count(end)).map_or(id, |(stem, _)| stem)
    }

    pub(crate) fn is_from_no_file(&self) -> bool {
        self.source == 0
    }

    /// Spells its address afresh, after that or its unit or city has changed.
    pub(crate) fn spell(&mut self) {
        let [unit, city] = [&self.unit, &self.city].map(|own| own.as_deref().unwrap_or_default());
        self.spelling = self.address.as_deref().and_then(|own| Spelling::of(own, unit, city));
    }

    /// Its address with its unit.
    pub(crate) fn full_address(&self) -> Option<String> {
        let address = self.address.as_ref()?;
        Some(match &self.unit {
            Some(unit) if unit.contains([' ', '#']) => format!("{address}, {unit}"),
            Some(unit) => format!("{address} #{unit}"),
            None => address.clone(),
        })
    }

    pub(crate) fn name(&self) -> String {
        self.full_address().unwrap_or_else(|| format!("Building {}", self.id))
    }

    pub(crate) fn value_cents(&self) -> Option<i64> {
        self.value.map(|dollars| (dollars * 100.0).round() as i64)
    }

    /// West, south, east and north, of its footprint or else its point.
    pub(crate) fn bounds(&self) -> Option<[f64; 4]> {
        let point = self.at.map(|LonLat { lon, lat }| [lon, lat, lon, lat]);
        let outline = self.footprint.as_ref().map(Footprint::bounds);
        point.into_iter().chain(outline).reduce(crate::formats::shapes::union)
    }

    pub(crate) fn is_on_parcel(&self, parcel: &str) -> bool {
        self.parcel
            .as_deref()
            .is_some_and(|own| keys::plain_parcel(own).eq(keys::plain_parcel(parcel)))
    }

    pub(crate) fn covers(&self, at: LonLat) -> bool {
        self.footprint.as_ref().is_some_and(|footprint| footprint.covers(at))
    }
}
