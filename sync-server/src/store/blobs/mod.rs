//! Where the bytes of photos are kept.

mod folder;
mod s3;

use std::path::PathBuf;

use super::Result;

/// Keys are made by the server from ids that it has checked, with `/` between their parts.
pub(crate) trait Blobs: Send + Sync {
    /// On `Ok` the whole blob is durable; no reader ever sees a part of one.
    fn put(&self, key: &str, bytes: &[u8]) -> Result<()>;
    fn get(&self, key: &str) -> Result<Option<Vec<u8>>>;
    fn has(&self, key: &str) -> Result<bool>;
    /// Deleting what is not there succeeds.
    fn delete(&self, key: &str) -> Result<()>;
}

impl dyn Blobs {
    pub(crate) fn folder(root: PathBuf) -> Box<Self> {
        Box::new(folder::Folder(root))
    }

    /// From `s3://BUCKET/PREFIX` and the usual `AWS_` variables.
    pub(crate) fn s3(url: &str) -> Result<Box<Self>> {
        Ok(Box::new(s3::S3::open(url)?))
    }
}
