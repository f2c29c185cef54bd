//! An entry of the audit log.

use jiff::Timestamp;
use serde::Serialize;
use sizeup_shared::Slug;

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct AuditEntry {
    pub(crate) id: i64,
    pub(crate) at: Timestamp,
    pub(crate) incident: Option<Slug>,
    pub(crate) who: String,
    pub(crate) action: String,
    pub(crate) detail: String,
}
