//! Cuts an area's tiles out of a PMTiles file on another host, by range requests.

use std::{
    collections::VecDeque,
    io::{self, Read},
    sync::{Mutex, PoisonError},
    time::Duration,
};

use bytes::Bytes;
use futures::executor::block_on;
use ipnet::IpNet;
use pmtiles::{
    AsyncBackend, AsyncPmTilesReader, BackendResponse, HashMapCache, PmTilesWriter, PmtError,
    PmtResult, TileId,
};
use reqwest::{StatusCode, Url, blocking::Client, header};

use super::targets;
use crate::{
    formats::{display, tiles::Tile},
    model::{
        error::{Error, Result, StoreError},
        ids::IncidentKey,
        limits,
    },
    operations::{basemap, incidents, server::Server},
};

/// Several counties at the finest zoom of a usual basemap. A larger area gets fewer zooms.
const MOST_TILES: u64 = 25_000;
/// Neighbouring tiles lie together in a file, so one request of this size fetches many.
const READ_AHEAD: usize = 256 * 1024;
const STRETCHES_KEPT: usize = 8;
/// No tile or directory of a sound file is so large.
const MOST_AT_ONCE: usize = 32 * limits::MB;
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Cut<'a> {
    pub(crate) address: &'a Url,
    /// West, south, east and north, in place of the incident's area.
    pub(crate) bounds: Option<[f64; 4]>,
    pub(crate) most_zoom: Option<u8>,
    /// The private networks that the host may be on. With no list it may be anywhere.
    pub(crate) allowed: Option<&'a [IpNet]>,
}

/// Some bytes of the file, after their offset, with the version of the file that they are from.
type Stretch = (u64, Bytes, Option<String>);

struct Remote {
    client: Client,
    address: Url,
    recent: Mutex<VecDeque<Stretch>>,
}

impl Remote {
    fn fetch(&self, offset: u64, length: usize) -> Result<Stretch, String> {
        if length > MOST_AT_ONCE {
            return Err("the file is damaged".to_owned());
        }
        let range = format!("bytes={offset}-{}", offset.saturating_add(length as u64 - 1));
        let request = self.client.get(self.address.clone()).header(header::RANGE, range);
        let reply = request.send().map_err(targets::unreachable)?;
        let said = |name| reply.headers().get(name)?.to_str().ok().map(str::to_owned);
        match (reply.status(), said(header::LOCATION)) {
            (StatusCode::PARTIAL_CONTENT, _) => {}
            (StatusCode::OK, _) => {
                let advice = "it does not answer range requests; download the file and load that";
                return Err(advice.to_owned());
            }
            (_, Some(other)) => return Err(format!("it has moved to {other}; give that address")),
            (status, None) => return Err(format!("it answered {status}")),
        }
        let (version, mut bytes) = (said(header::ETAG), Vec::new());
        let read = reply.take(length as u64).read_to_end(&mut bytes);
        read.map_err(|why| format!("its answer broke off ({why})"))?;
        Ok((offset, bytes.into(), version))
    }

    fn span(&self, offset: u64, length: usize) -> Result<BackendResponse, String> {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let known = recent.iter().position(|(start, bytes, _)| {
            offset >= *start && (offset - start).saturating_add(length as u64) <= bytes.len() as u64
        });
        let stretch = match known.and_then(|index| recent.remove(index)) {
            Some(stretch) => stretch,
            None => self.fetch(offset, length.max(READ_AHEAD))?,
        };
        recent.push_front(stretch.clone());
        recent.truncate(STRETCHES_KEPT);
        let (start, bytes, data_version_string) = stretch;
        let from = (offset - start) as usize;
        let bytes = bytes.slice(from..bytes.len().min(from + length));
        Ok(BackendResponse { bytes, data_version_string })
    }
}

/// It blocks, which is right for the one thread that waits on it.
impl AsyncBackend for Remote {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        Ok(self.span(offset, length).map_err(io::Error::other)?)
    }
}

fn in_words(error: PmtError) -> String {
    match error {
        PmtError::Reading(cause) => cause.to_string(),
        PmtError::InvalidMagicNumber | PmtError::UnsupportedPmTilesVersion => {
            "it is not a PMTiles file of version 3".to_owned()
        }
        PmtError::SourceModified => "the file changed while it was read; try again".to_owned(),
        other => format!("the file is damaged or cut short ({other})"),
    }
}

impl Cut<'_> {
    /// Makes the cut the incident's basemap, and says what it holds. After an error the earlier
    /// basemap stays.
    pub(crate) fn run(&self, server: &Server, incident: IncidentKey, who: &str) -> Result<String> {
        let area = server.store.read(|db| incidents::area(db, incident))?.map(|area| area.0);
        let bounds = self.bounds.or(area).ok_or_else(|| {
            Error::Invalid(
                "This incident has no area yet. Name its counties under Settings.".into(),
            )
        })?;
        let mut file = tempfile::tempfile_in(&server.storage.data).map_err(StoreError::from)?;
        let said = self.copy(bounds, &mut file).map_err(|why| {
            let host = self.address.host_str().unwrap_or_default();
            Error::Invalid(format!("No basemap was cut from {host}: {why}."))
        })?;
        basemap::load_file(server, incident, file, &basemap::Options::default(), who)?;
        Ok(said)
    }

    fn copy(&self, wanted: [f64; 4], file: &mut std::fs::File) -> Result<String, String> {
        let client = targets::client(self.address, self.allowed, None, PATIENCE)?;
        let remote = Remote { client, address: self.address.clone(), recent: Mutex::default() };
        let opened = AsyncPmTilesReader::try_from_cached_source(remote, HashMapCache::default());
        let source = block_on(opened).map_err(in_words)?;
        let header = source.get_header();
        let bounds @ [west, south, east, north] = [
            wanted[0].max(header.min_longitude),
            wanted[1].max(header.min_latitude),
            wanted[2].min(header.max_longitude),
            wanted[3].min(header.max_latitude),
        ];
        if west >= east || south >= north {
            return Err("its map does not reach this area".to_owned());
        }
        let first = header.min_zoom;
        let finest = header.max_zoom.min(self.most_zoom.unwrap_or(u8::MAX)).min(Tile::MOST_ZOOM);
        let count =
            |last| (first..=last).map(|zoom| Tile::count_covering(bounds, zoom)).sum::<u64>();
        let last = (first..=finest).rfind(|last| count(*last) <= MOST_TILES);
        let last = last.ok_or(format!("its tiles start at zoom {first}, which is too fine"))?;
        let tiles = (first..=last).flat_map(|zoom| Tile::covering(bounds, zoom));
        let mut tiles: Vec<_> =
            tiles.map(Tile::in_archive).collect::<PmtResult<_>>().map_err(in_words)?;
        tiles.sort_by_key(|tile| TileId::from(*tile).value());

        let mut writer = PmTilesWriter::new(header.tile_type)
            .precompressed(header.tile_compression)
            .min_zoom(first)
            .max_zoom(last)
            .bounds(west, south, east, north)
            .center((west + east) / 2.0, (south + north) / 2.0)
            .center_zoom(last)
            .metadata(block_on(source.get_metadata()).map_err(in_words)?)
            .create(file)
            .map_err(in_words)?;
        let (mut copied, mut size) = (0_i64, 0);
        for tile in tiles {
            let Some(bytes) = block_on(source.get_tile(tile)).map_err(in_words)? else { continue };
            copied += 1;
            size += bytes.len();
            if size > limits::BASEMAP_BYTES {
                return Err("this area's tiles come to over 1 GB; ask for fewer zooms".to_owned());
            }
            writer.add_tile(tile, &bytes).map_err(in_words)?;
        }
        if copied == 0 {
            return Err("it has no tiles in this area".to_owned());
        }
        writer.finalize().map_err(in_words)?;
        let fewer = if last < finest { " The area is too large for finer ones." } else { "" };
        let tiles = display::counted(copied, "tile", "tiles");
        Ok(format!("It has {tiles}, at zooms {first} to {last}.{fewer}"))
    }
}
