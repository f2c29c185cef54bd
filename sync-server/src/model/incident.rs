//! An incident, which scopes forms, people and reports.

use jiff::Timestamp;
use sizeup_shared::wire::{Basemap, IncidentInfo};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct IncidentKey(pub(crate) i64);

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Incident {
    pub(crate) key: IncidentKey,
    pub(crate) info: IncidentInfo,
    pub(crate) created_at: Timestamp,
    /// It takes nothing more from the field, and can still be read.
    pub(crate) closed: bool,
    pub(crate) basemap: Option<Basemap>,
}
