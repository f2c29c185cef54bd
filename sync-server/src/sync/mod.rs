//! What phones send and fetch: batches of revisions, photos, and each other's changes.

pub(crate) mod changes;
mod clock;
mod commits;
mod ingest;
mod measure;
mod parse;
pub(crate) mod photos;
mod prepare;
pub(crate) mod uploads;

pub(crate) use commits::Commits;
pub(crate) use ingest::{ingest, ingest_in, ingest_own};
pub(crate) use parse::{Forwarded, Parsed, inflate};
pub(crate) use prepare::Rulebooks;
