//! Does the fetches that have been asked for. A download waits in the data folder until it is
//! loaded, so that neither a failure nor a restart loses it.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use jiff::Timestamp;
use reqwest::Url;
use sha2::{Digest, Sha256};

use super::{
    http::{Http, STOPPED},
    layer, streets,
};
use crate::{
    exchange::inventory,
    model::{
        counties,
        error::{Error, Result, StoreError},
        fetch::{self, Fetch, FetchStage, NationalSource},
    },
    operations::server::Server,
    store::Db,
};

/// Progress is saved no more often than this.
const PAUSE: Duration = Duration::from_millis(500);
/// After this long a source may have changed, so that its pages no longer follow those that came.
const KEPT_FOR: Duration = Duration::from_secs(7 * 24 * 3_600);

/// Does one fetch, and says whether there was one for this process to do.
pub(crate) fn step(server: &Server) -> Result<bool> {
    if !server.store.read(Db::fetches)?.iter().any(|fetch| fetch.stage.is_open()) {
        return Ok(false);
    }
    let folder = server.storage.data.join("fetches");
    let Some((_lock, worker)) = lock(&folder).map_err(StoreError::from)? else { return Ok(false) };
    let claimed = server.store.write(|db| -> Result<_> {
        let all = db.fetches()?;
        let Some(next) = fetch::next(&all, &worker, Timestamp::now()) else { return Ok(None) };
        let (stage, worker, updated_at) = (FetchStage::Fetching, Some(worker), Timestamp::now());
        let claimed = Fetch { stage, worker, updated_at, ..next.clone() };
        db.save_fetch(&claimed)?;
        Ok(Some(claimed))
    })?;
    let Some(fetch) = claimed else { return Ok(false) };
    let mut work = Work { server, folder, fetch, saved_at: None };
    let outcome = match work.fetch.source {
        NationalSource::Streets => streets::get(&mut work),
        _ => work.get_buildings().map(|said| (FetchStage::Done, said)),
    };
    (work.fetch.stage, work.fetch.said) =
        outcome.unwrap_or_else(|error| (FetchStage::Failed, error.to_string()));
    work.save().map(|_| true)
}

/// Keeps a command and a server from writing one download at once. The lock's file holds the
/// folder's id, by which a server that has restarted knows the fetch that it left.
fn lock(folder: &Path) -> io::Result<Option<(File, String)>> {
    fs::create_dir_all(folder)?;
    let mut file = open(&folder.join("lock"))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => return Ok(None),
        other => other?,
    }
    let mut id = String::new();
    if file.read_to_string(&mut id)? == 0 {
        id = uuid::Uuid::now_v7().to_string();
        file.write_all(id.as_bytes())?;
    }
    Ok(Some((file, id)))
}

fn is_stale(path: &Path) -> bool {
    let written = fs::metadata(path).and_then(|file| file.modified()).ok();
    written.and_then(|at| at.elapsed().ok()).is_some_and(|age| age > KEPT_FOR)
}

fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

pub(super) struct Work<'a> {
    pub(super) server: &'a Server,
    pub(super) folder: PathBuf,
    pub(super) fetch: Fetch,
    saved_at: Option<Instant>,
}

impl Work<'_> {
    fn get_buildings(&mut self) -> Result<String> {
        let Fetch { county, source, address, who, .. } = self.fetch.clone();
        let file = self.download(&address)?;
        self.start_loading()?;
        let name = format!("{} for {}", source.title(), counties::built_in().name(Some(&county)));
        let is_modelled = source == NationalSource::Values;
        let options = inventory::Options { is_modelled, ..Default::default() };
        let outcome = inventory::import(self.server, &file, &name, &options, &who, &mut |rows| {
            self.tell(rows, self.fetch.total);
        });
        // What its source sent is of no more use if it is loaded, or cannot be.
        if matches!(outcome, Ok(_) | Err(Error::Invalid(_))) {
            fs::remove_file(file).map_err(StoreError::from)?;
        }
        Ok(outcome?.sentences().join(" "))
    }

    /// Goes on with what has come from this address before, and gives the whole file.
    pub(super) fn download(&mut self, address: &str) -> Result<PathBuf> {
        let whole = self.folder.join(hex::encode(&Sha256::digest(address)[..12]));
        let part = whole.with_extension("part");
        for old in [&whole, &part].into_iter().filter(|path| is_stale(path)) {
            fs::remove_file(old).map_err(StoreError::from)?;
        }
        if whole.exists() {
            return Ok(whole);
        }
        let address = Url::parse(address).map_err(Error::internal)?;
        let mut file = open(&part).map_err(StoreError::from)?;
        // Only the server's operator can set these addresses, so they may be on any network.
        let mut http = Http::new(None);
        let is_streets = self.fetch.source == NationalSource::Streets;
        let saved = if layer::is_layer(&address) {
            layer::save(&mut http, &address, &mut file, &mut |count, total| {
                self.tell(count, total.map(u64::cast_signed))
            })
        } else {
            http.save(&address, &mut file, &mut |lines, bytes| {
                self.tell(if is_streets { bytes / 1_000 } else { lines }, None)
            })
        };
        let host = address.host_str().unwrap_or_default();
        saved.map_err(|why| Error::Invalid(format!("Cannot fetch it from {host}: {why}.")))?;
        file.sync_all().map_err(StoreError::from)?;
        drop(file);
        fs::rename(part, &whole).map_err(StoreError::from)?;
        Ok(whole)
    }

    pub(super) fn start_loading(&mut self) -> Result<()> {
        let fetch = &mut self.fetch;
        fetch.total = fetch.total.or(Some(fetch.done).filter(|done| *done > 0));
        (fetch.stage, fetch.done) = (FetchStage::Loading, 0);
        if self.save()? { Ok(()) } else { Err(Error::Invalid(STOPPED.to_owned())) }
    }

    /// Says whether to go on. Progress that cannot be saved is no reason to stop.
    fn tell(&mut self, done: u64, total: Option<i64>) -> bool {
        (self.fetch.done, self.fetch.total) = (done.cast_signed(), total);
        self.saved_at.is_some_and(|at| at.elapsed() < PAUSE) || self.save().unwrap_or(true)
    }

    /// Says whether the fetch is still this worker's. It is not once someone has stopped it.
    fn save(&mut self) -> Result<bool> {
        self.saved_at = Some(Instant::now());
        self.fetch.updated_at = Timestamp::now();
        let own = &self.fetch;
        self.server.store.write(|db| {
            let is_held = db.fetches()?.iter().any(|saved| {
                (&saved.county, saved.source, &saved.worker)
                    == (&own.county, own.source, &own.worker)
                    && saved.stage.is_under_way()
            });
            if is_held {
                db.save_fetch(own)?;
            }
            Ok(is_held)
        })
    }
}
