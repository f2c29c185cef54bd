//! What phones send and fetch: batches of revisions, photos, and each other's changes.

mod commits;
pub(crate) mod derive;
mod ingest;
mod parse;
mod prepare;
pub(crate) mod sites;

pub(crate) use commits::Commits;
pub(crate) use ingest::{ingest, ingest_in, ingest_own};
pub(crate) use parse::{Forwarded, Parsed, inflate};
pub(crate) use prepare::Rulebooks;
