//! Photos in an S3-compatible bucket.

use std::time::Duration;

use object_store::{
    ObjectStoreExt, RetryConfig,
    aws::{AmazonS3, AmazonS3Builder},
    path::Path,
    prefix::PrefixStore,
};
use tokio::runtime::Runtime;

use super::Blobs;
use crate::{model::error::StoreError, store::Result};

pub(super) struct S3 {
    bucket: PrefixStore<AmazonS3>,
    /// Its own, since commands have none and the server calls from threads that may block.
    runtime: Runtime,
}

impl S3 {
    pub(super) fn open(url: &str) -> Result<Self> {
        let place = url.trim_start_matches("s3://");
        let (bucket, prefix) = place.split_once('/').unwrap_or((place, ""));
        // A phone tries again by itself, and is better told soon.
        let retry = RetryConfig {
            max_retries: 2,
            retry_timeout: Duration::from_secs(20),
            ..Default::default()
        };
        let bucket =
            AmazonS3Builder::from_env().with_bucket_name(bucket).with_retry(retry).build()?;
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        Ok(Self { bucket: PrefixStore::new(bucket, prefix), runtime })
    }

    fn wait<T>(&self, request: impl Future<Output = object_store::Result<T>>) -> Result<Option<T>> {
        match self.runtime.block_on(request) {
            Err(object_store::Error::NotFound { .. }) => Ok(None),
            answer => Ok(Some(answer?)),
        }
    }
}

impl Blobs for S3 {
    fn put(&self, key: &str, bytes: &[u8]) -> Result<()> {
        self.runtime.block_on(self.bucket.put(&Path::from(key), bytes.to_vec().into()))?;
        Ok(())
    }

    fn get(&self, key: &str) -> Result<Option<Vec<u8>>> {
        self.wait(async { Ok(self.bucket.get(&Path::from(key)).await?.bytes().await?.into()) })
    }

    fn has(&self, key: &str) -> Result<bool> {
        Ok(self.wait(self.bucket.head(&Path::from(key)))?.is_some())
    }

    fn delete(&self, key: &str) -> Result<()> {
        self.wait(self.bucket.delete(&Path::from(key))).map(drop)
    }
}

impl From<object_store::Error> for StoreError {
    fn from(error: object_store::Error) -> Self {
        Self::Blobs(error.to_string())
    }
}
