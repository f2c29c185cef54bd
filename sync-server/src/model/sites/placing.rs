//! How a site's reports are looked up, and where each belongs.

use sizeup_shared::{AssignmentId, ReportId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Find {
    Number(i64),
    Id(ReportId),
    Site(i64),
    Revisiting(ReportId),
    Assignment(AssignmentId),
    ChangedAfter(i64),
}

/// A report's site, and the site that each of some features of it stands for.
pub(crate) struct Placing {
    pub(crate) report: i64,
    pub(crate) site: Option<i64>,
    pub(crate) features: Vec<(String, Option<i64>)>,
}
