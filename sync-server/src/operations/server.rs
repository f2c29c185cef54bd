//! What every command and request works on. All state that matters is in the two stores.

use std::sync::Arc;

use ipnet::IpNet;
use sizeup_shared::wire::Tiles;

use super::{index, jobs::Jobs, mail::Mailer};
use crate::{
    log::{self, Log, Parsed, Verdicts},
    model::{
        access::Caller,
        error::{Result, StoreError},
    },
    store::{Blobs, Db, Storage, Store},
};

pub(crate) const ONLINE_TILES: &str = "https://tiles.openfreemap.org/planet";
pub(crate) const ONLINE_CREDIT: &str = "OpenFreeMap © OpenMapTiles © OpenStreetMap contributors";

pub(crate) struct Server {
    pub(crate) store: Store,
    pub(crate) photos: Box<dyn Blobs>,
    log: Log,
    pub(crate) storage: Storage,
    /// The raster tiles that the operator has turned on for every incident.
    pub(crate) tiles: Option<Tiles>,
    /// The vector tiles that an administrator can turn on for one, by their TileJSON's address.
    pub(crate) online_tiles: Tiles,
    /// The private networks that the operator lets webhooks and hubs be on.
    pub(crate) allowed_targets: Vec<IpNet>,
    pub(crate) jobs: Arc<Jobs>,
    pub(crate) mailer: Option<Mailer>,
}

impl Server {
    pub(crate) fn open(storage: Storage) -> Result<Self> {
        Self::open_with_progress(storage, |_, _| ())
    }

    /// First finishes what a migration has left undone. `progress` hears what is being
    /// done, and how many reports are left.
    pub(crate) fn open_with_progress(
        storage: Storage,
        progress: impl Fn(&str, i64),
    ) -> Result<Self> {
        let server = Self::on(storage.database()?, storage.photos()?, storage);
        log::derive::stale(&server.store, |left| progress("Upgrading", left))?;
        // Reads are right without the index, and `sizeup rebuild` must be able to start.
        if let Err(error) = index::upgrade(&server.store, |left| progress("Indexing", left)) {
            tracing::warn!("the index cannot be filled now: {error}");
        }
        Ok(server)
    }

    /// Writes, and then waits for any sweep that `work` has started.
    pub(crate) fn write_and_sweep<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        let done = self.store.write(work)?;
        log::sweep::finish(&self.store).map(|()| done)
    }

    pub(crate) fn on(store: Store, photos: Box<dyn Blobs>, storage: Storage) -> Self {
        Self {
            store,
            photos,
            log: Log::default(),
            storage,
            tiles: None,
            online_tiles: Tiles { url: ONLINE_TILES.into(), credit: ONLINE_CREDIT.into() },
            allowed_targets: Vec::new(),
            jobs: Arc::default(),
            mailer: None,
        }
    }

    /// Stores a batch of revisions, and gives a receipt for each once it is on disk.
    pub(crate) fn ingest(&self, caller: &Caller, batch: Parsed) -> Result<Verdicts> {
        self.log.ingest(&self.store, caller, batch)
    }

    /// Finds out now, and not at the first photo, that the photo store cannot be written.
    pub(crate) fn check_photo_store(&self) -> Result<()> {
        match self.photos.put("probe", b"") {
            // Feeds must still be served.
            Err(StoreError::Full) => Ok(()),
            written => Ok(written.and_then(|()| self.photos.delete("probe"))?),
        }
    }
}
