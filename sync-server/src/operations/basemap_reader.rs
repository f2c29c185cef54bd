//! Reads streets out of an incident's stored basemap, for maps that are drawn on the server.

use std::io;

use futures::executor::block_on;
use pmtiles::{AsyncBackend, AsyncPmTilesReader, BackendResponse, PmtResult};
use serde_json::Value;
use sizeup_shared::wire::Basemap;

use super::{basemap::key, server::Server};
use crate::formats::tiles::{Outline, Tile, outlines};

/// A tile at this zoom has every street.
const STREET_ZOOM: u8 = 15;

struct Parts<'a> {
    server: &'a Server,
    basemap: &'a Basemap,
}

/// It blocks, which is right for the one thread that waits on it.
impl AsyncBackend for Parts<'_> {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        let size = u64::from(Basemap::PART_BYTES);
        let end = offset.saturating_add(length as u64).min(self.basemap.bytes.into());
        let mut bytes = Vec::new();
        for part in offset / size..end.div_ceil(size) {
            let read = self.server.photos.get(&key(self.basemap, part as u32));
            bytes.extend(read.map_err(io::Error::other)?.unwrap_or_default());
        }
        let mut bytes = bytes.split_off(((offset % size) as usize).min(bytes.len()));
        bytes.truncate(length);
        Ok(BackendResponse { bytes: bytes.into(), data_version_string: None })
    }
}

pub(crate) struct BasemapReader<'a> {
    archive: AsyncPmTilesReader<Parts<'a>>,
    /// As plain text.
    pub(crate) credit: String,
}

impl<'a> BasemapReader<'a> {
    /// `None` if it cannot be read. A map is then drawn without it.
    pub(crate) fn open(server: &'a Server, basemap: &'a Basemap) -> Option<Self> {
        let archive =
            block_on(AsyncPmTilesReader::try_from_source(Parts { server, basemap })).ok()?;
        let about = block_on(archive.get_metadata()).ok().and_then(|own| own.parse::<Value>().ok());
        let marked = about.as_ref().and_then(|own| own["attribution"].as_str()).unwrap_or_default();
        let words =
            marked.split('<').map(|part| part.split_once('>').map_or(part, |(_, rest)| rest));
        Some(Self { archive, credit: String::from_iter(words).replace("&copy;", "©") })
    }

    /// The streets and water of the tiles that a small box touches.
    pub(crate) fn outlines(&self, view: [f64; 4]) -> Vec<Outline> {
        let tiles = Tile::covering(view, self.archive.get_header().max_zoom.min(STREET_ZOOM));
        let each = tiles.filter_map(|tile| {
            let bytes = block_on(self.archive.get_tile_decompressed(tile.in_archive().ok()?));
            Some(outlines(tile, &bytes.ok()??))
        });
        each.flatten().collect()
    }
}
