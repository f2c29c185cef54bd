//! What the server keeps about each imported file, and about each of its rows.

use jiff::Timestamp;
use sizeup_shared::RevisionId;

use super::ids::{ActorId, AssignmentNumber};

pub(crate) struct Import {
    pub(crate) id: ActorId,
    pub(crate) file: String,
    pub(crate) who: String,
    pub(crate) at: Timestamp,
    pub(crate) undone: bool,
    /// Those that it added or changed.
    pub(crate) rows: i64,
}

/// How one row stood after an import.
#[derive(Clone)]
pub(crate) struct Imported {
    pub(crate) key: String,
    /// `None` once it is withdrawn.
    pub(crate) content: Option<String>,
    pub(crate) revision: Option<RevisionId>,
    pub(crate) assignment: Option<AssignmentNumber>,
}
