//! Sites summed by county and on a map.

use sizeup_shared::{
    CountyFips, ReportId,
    eei::{DamageLevel, Status},
    form::Rating,
    place::LonLat,
};

use crate::model::inventory::Loss;

/// The sites with one rating in one collection and county.
#[derive(Debug, PartialEq)]
pub(crate) struct Tally {
    pub(crate) collection: String,
    pub(crate) county: Option<CountyFips>,
    pub(crate) rating: Rating,
    pub(crate) count: i64,
    pub(crate) loss_cents: i64,
    /// How many of the sites give a loss.
    pub(crate) loss_sites: i64,
    /// The loss by value of those that give none, and how many of them have a value.
    pub(crate) estimate_cents: i64,
    pub(crate) estimate_sites: i64,
}

impl Tally {
    pub(crate) fn loss(&self) -> Loss {
        Loss {
            sites: self.count,
            given: self.loss_cents,
            given_sites: self.loss_sites,
            estimated: self.estimate_cents,
            estimated_sites: self.estimate_sites,
        }
    }
}

/// The sites with one status in one square of a map.
pub(crate) struct Cluster {
    pub(crate) square: (i64, i64),
    pub(crate) status: Status,
    pub(crate) count: i64,
    pub(crate) centre: LonLat,
    /// West, south, east and north.
    pub(crate) extent: [f64; 4],
    /// The report, name and level of the site, if it is the only one.
    pub(crate) only: Option<(ReportId, String, Option<DamageLevel>)>,
}
