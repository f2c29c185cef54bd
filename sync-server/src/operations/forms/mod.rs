//! Reading form files, and publishing forms in an incident.

pub(crate) mod drafts;
mod file;
mod publish;
mod update;

pub(crate) use file::{load, read_file};
pub(crate) use publish::{newest, offer, offer_first, publish};
pub(crate) use update::{outdated, update};
