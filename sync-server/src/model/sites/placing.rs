//! How a site's reports are looked up, and where each belongs.

use sizeup_shared::{AssignmentId, ReportId};

use crate::model::ids::{ChangeNumber, ReportNumber};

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
}
