//! Filters for reports, and reports as lists show them.

use jiff::Timestamp;
use sizeup_shared::{
    CountyFips, PhotoId,
    eei::{DamageLevel, Status},
};

use crate::model::{
    ids::ActorId,
    reconcile::{Report, Source},
};

/// A list's heading is not worth reading a million reports for.
pub(crate) const MOST_COUNTED: i64 = 25_000;

#[derive(Debug, Clone, Default)]
pub(crate) struct Filter {
    pub(crate) county: Option<CountyFips>,
    pub(crate) collection: Option<String>,
    pub(crate) level: Option<DamageLevel>,
    pub(crate) status: Option<Status>,
    pub(crate) source: Option<Source>,
    pub(crate) since: Option<Timestamp>,
    pub(crate) until: Option<Timestamp>,
    /// West, south, east and north.
    pub(crate) area: Option<[f64; 4]>,
    /// Each must be in a report's name, answers, team, USNG reference or receipt code.
    pub(crate) words: Vec<String>,
}

/// A report in a list.
pub(crate) struct Listed {
    pub(crate) report: Report,
    pub(crate) cover: Option<PhotoId>,
    pub(crate) is_replaced: bool,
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
