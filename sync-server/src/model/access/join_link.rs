//! The link by which phones join an incident.

use jiff::Timestamp;
use sizeup_shared::Role;

use crate::model::{ids::JoinLinkId, incident::Incident};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct JoinLink {
    pub(crate) id: JoinLinkId,
    pub(crate) incident: Incident,
    pub(crate) role: Role,
    pub(crate) team: Option<String>,
    pub(crate) expires_at: Timestamp,
    pub(crate) revoked: bool,
}

impl JoinLink {
    pub(crate) fn state(&self, now: Timestamp) -> &'static str {
        match (self.revoked, self.expires_at <= now) {
            (true, _) => "revoked",
            (_, true) => "expired",
            _ => "active",
        }
    }
}
