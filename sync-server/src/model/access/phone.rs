//! What the server knows of each phone.

use jiff::Timestamp;

use super::actor::Actor;

/// When a phone was last heard from, and how many reports and photos it said that it had not sent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Contact {
    pub(crate) at: Timestamp,
    pub(crate) reports: i64,
    pub(crate) photos: i64,
}

/// A phone, as the list of teams shows it.
pub(crate) struct Phone {
    pub(crate) actor: Actor,
    pub(crate) contact: Option<Contact>,
    pub(crate) holder: Option<String>,
}
