//! An entry of the audit log.

use jiff::Timestamp;
use serde::Serialize;
use sizeup_shared::Slug;

use super::ids::AuditId;

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct AuditEntry {
    pub(crate) id: AuditId,
    pub(crate) at: Timestamp,
    pub(crate) incident: Option<Slug>,
    pub(crate) who: String,
    pub(crate) action: String,
    pub(crate) detail: String,
}
