//! Reads request bodies within a limit of size and of patience.

use std::{io::Read, time::Duration};

use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use futures::StreamExt;
use tokio::io::{AsyncSeekExt, AsyncWriteExt};

use super::App;
use crate::model::error::{Error, Result, StoreError};

/// A phone that has lost its signal sends no goodbye.
const SILENCE: Duration = Duration::from_secs(120);

const KEPT_IN_MEMORY: u64 = 128 * 1024;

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

pub(crate) async fn read(body: Body, limit: usize) -> Result<Vec<u8>> {
    let mut body = Limited::new(body, limit)?;
    let mut bytes = Vec::new();
    while let Some(chunk) = body.next().await? {
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

/// A body that has all arrived. A large one waits in a nameless file, so that many take no memory.
pub(super) enum Received {
    Bytes(Vec<u8>),
    File(std::fs::File, usize),
}

impl Received {
    pub(super) async fn from(body: Body, limit: usize, app: &App) -> Result<Self> {
        if body.size_hint().exact().is_some_and(|size| size <= KEPT_IN_MEMORY) {
            return read(body, limit).await.map(Self::Bytes);
        }
        let mut body = Limited::new(body, limit)?;
        let file = app.run(|server| {
            Ok(tempfile::tempfile_in(&server.storage.data).map_err(StoreError::from)?)
        });
        let mut file = tokio::fs::File::from_std(file.await?);
        while let Some(chunk) = body.next().await? {
            file.write_all(&chunk).await.map_err(StoreError::from)?;
        }
        file.flush().await.map_err(StoreError::from)?;
        file.rewind().await.map_err(StoreError::from)?;
        Ok(Self::File(file.into_std().await, body.seen))
    }

    pub(super) fn size(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::File(_, size) => *size,
        }
    }

    /// The most that it can come to once it is inflated.
    pub(super) fn most_bytes(&self) -> usize {
        match self {
            Self::Bytes(bytes) if !bytes.starts_with(b"\x1f\x8b") => bytes.len(),
            // No deflated byte stands for more.
            _ => self.size().saturating_mul(1_032),
        }
    }

    /// Blocks.
    pub(super) fn into_bytes(self) -> Result<Vec<u8>> {
        match self {
            Self::Bytes(bytes) => Ok(bytes),
            Self::File(mut file, size) => {
                let mut bytes = Vec::with_capacity(size);
                file.read_to_end(&mut bytes).map_err(StoreError::from)?;
                Ok(bytes)
            }
        }
    }
}
