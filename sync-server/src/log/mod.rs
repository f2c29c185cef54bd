//! The one write path: a batch is parsed, prepared, committed in a group with others, and derived.

mod commits;
pub(crate) mod derive;
pub(crate) mod forecast;
mod ingest;
mod inputs;
pub(crate) mod links;
mod parse;
mod prepare;
pub(crate) mod sites;
pub(crate) mod sweep;

pub(crate) use ingest::{Log, Verdicts, ingest_in, ingest_own};
pub(crate) use parse::{Forwarded, Parsed, inflate};
