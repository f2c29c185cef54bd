//! Reads request bodies within a limit of size and of patience.

use std::{path::PathBuf, time::Duration};

use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use futures::StreamExt;
use tokio::io::{AsyncSeekExt, AsyncWriteExt};

use crate::{
    error::{Error, Result},
    store::StoreError,
};

/// A phone that has lost its signal sends no goodbye.
const SILENCE: Duration = Duration::from_secs(120);

struct Limited {
    chunks: BodyDataStream,
    limit: usize,
    seen: usize,
}

impl Limited {
    fn new(body: Body, limit: usize) -> Result<Self> {
        if body.size_hint().lower() > limit as u64 {
            return Err(too_large(limit));
        }
        Ok(Self { chunks: body.into_data_stream(), limit, seen: 0 })
    }

    async fn next(&mut self) -> Result<Option<Bytes>> {
        let chunk = tokio::time::timeout(SILENCE, self.chunks.next()).await;
        let chunk = chunk.map_err(|_| Error::Interrupted)?.transpose();
        let chunk = chunk.map_err(|_| Error::Interrupted)?;
        self.seen += chunk.as_ref().map_or(0, Bytes::len);
        if self.seen > self.limit { Err(too_large(self.limit)) } else { Ok(chunk) }
    }
}

fn too_large(limit: usize) -> Error {
    Error::TooLarge(format!("The body is larger than {} kB, the most taken here.", limit / 1024))
}

pub(super) async fn read(body: Body, limit: usize) -> Result<Vec<u8>> {
    let mut body = Limited::new(body, limit)?;
    let mut bytes = Vec::new();
    while let Some(chunk) = body.next().await? {
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

/// Writes the body to a nameless file, so that many slow uploads take no memory.
pub(super) async fn spool(body: Body, limit: usize, folder: PathBuf) -> Result<std::fs::File> {
    let mut body = Limited::new(body, limit)?;
    let file = tokio::task::spawn_blocking(|| tempfile::tempfile_in(folder)).await;
    let file = file.map_err(Error::internal)?.map_err(StoreError::from)?;
    let mut file = tokio::fs::File::from_std(file);
    while let Some(chunk) = body.next().await? {
        file.write_all(&chunk).await.map_err(StoreError::from)?;
    }
    file.flush().await.map_err(StoreError::from)?;
    file.rewind().await.map_err(StoreError::from)?;
    Ok(file.into_std().await)
}
