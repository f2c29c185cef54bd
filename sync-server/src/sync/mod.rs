//! What phones send and fetch: batches of revisions, photos, and each other's changes.

pub(crate) mod changes;
mod clock;
mod ingest;
mod measure;
mod parse;
pub(crate) mod photos;
pub(crate) mod uploads;

pub(crate) use ingest::{ingest, ingest_in, ingest_own};
pub(crate) use parse::{Forwarded, Parsed, inflate};
