//! Work on every report of an incident, which goes a page at a time so that phones need not wait.

use sizeup_shared::FormId;

use super::ids::{IncidentKey, ReportNumber, SweepId};

sizeup_shared::words! {
    pub(crate) enum Cause {
        /// A form has a new version, which its held reports may have been waiting for.
        Version = "version",
        /// A form's new version hides other questions than before.
        Privacy = "privacy",
        Boundaries = "boundaries",
        Aftershock = "aftershock",
        /// The incident has another edition of the inventory, or other shares of value.
        Inventory = "inventory",
    }
}

pub(crate) struct Sweep {
    pub(crate) id: SweepId,
    pub(crate) incident: IncidentKey,
    pub(crate) cause: Cause,
    pub(crate) form: Option<FormId>,
    /// It has been through the reports up to this one.
    pub(crate) done: ReportNumber,
    /// Later reports came after its cause, and so were right from the start.
    pub(crate) last: ReportNumber,
}
