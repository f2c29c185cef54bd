//! Filters for reports, and reports as lists show them.

use jiff::Timestamp;
use sizeup_shared::{
    CountyFips, PhotoId,
    eei::{DamageLevel, Status},
};

use crate::model::{
    ids::ActorId,
    reconcile::{Report, Source},
    search::Search,
};

/// A list's heading is not worth reading a million reports for.
pub(crate) const MOST_COUNTED: i64 = 25_000;

#[derive(Debug, Clone, Default)]
pub(crate) struct Filter {
    pub(crate) county: Option<CountyFips>,
    /// The first two digits of a county's code.
    pub(crate) state: Option<u8>,
    pub(crate) collection: Option<String>,
    pub(crate) level: Option<DamageLevel>,
    pub(crate) status: Option<Status>,
    pub(crate) source: Option<Source>,
    pub(crate) since: Option<Timestamp>,
    pub(crate) until: Option<Timestamp>,
    /// West, south, east and north.
    pub(crate) area: Option<[f64; 4]>,
    pub(crate) search: Option<Search>,
    /// Only what was observed before this aftershock, and is not red.
    pub(crate) recheck_before: Option<Timestamp>,
    pub(crate) lacks: Option<Gap>,
    /// Only the sites with a primary residence that is destroyed or has major damage.
    pub(crate) severe_homes: bool,
    /// Whether a list leaves out the reports that stand for no verified site.
    pub(crate) only_counted: bool,
}

sizeup_shared::words! {
    /// A fact that a total needs and that a site may lack.
    pub(crate) enum Gap {
        Loss = "loss",
        Dwelling = "dwelling",
        Cost = "cost",
        Place = "place",
    }
}

/// A report in a list.
pub(crate) struct Listed {
    pub(crate) report: Report,
    pub(crate) cover: Option<PhotoId>,
    pub(crate) is_replaced: bool,
    /// Whether its site is no longer green, because of an aftershock.
    pub(crate) is_in_doubt: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Waiting {
    pub(crate) reports: i64,
    pub(crate) unverified: i64,
    pub(crate) held: i64,
    pub(crate) conflicts: i64,
}

/// Narrows a list to the reports that one author or team could own.
pub(crate) struct Whose<'a> {
    pub(crate) author: ActorId,
    pub(crate) team: Option<&'a str>,
}
