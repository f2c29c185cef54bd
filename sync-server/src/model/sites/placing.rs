//! How a site's reports are looked up, and where each belongs.

use sizeup_shared::{AssignmentId, ReportId};

use crate::model::{
    ids::{ChangeNumber, ReportNumber},
    reconcile::Feature,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Find {
    Number(ReportNumber),
    Id(ReportId),
    Site(ReportNumber),
    Revisiting(ReportId),
    Assignment(AssignmentId),
    ChangedAfter(ChangeNumber),
}

/// A report's site, and the site that each of some features of it stands for.
pub(crate) struct Placing {
    pub(crate) report: ReportNumber,
    pub(crate) site: Option<ReportNumber>,
    pub(crate) features: Vec<(String, Option<ReportNumber>)>,
    /// Those of its features that are to show something else from now on.
    pub(crate) showings: Vec<Showing>,
}

impl Placing {
    /// Leaves its features as they are.
    pub(crate) fn new(report: ReportNumber, site: Option<ReportNumber>) -> Self {
        Self { report, site, features: Vec::new(), showings: Vec::new() }
    }
}

/// A feature as its own report gives it, and as its site shows it.
pub(crate) struct Showing {
    pub(crate) own: Feature,
    pub(crate) shown: Feature,
}
