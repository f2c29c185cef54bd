//! What phones send: batches of revisions, then photos.

mod ingest;
mod parse;
pub(crate) mod photos;

pub(crate) use ingest::ingest;
