//! What every command and request works on. All state that matters is in the two stores.

use ipnet::IpNet;
use sizeup_shared::wire::Tiles;

use crate::{
    log::{self, Log, Parsed, Verdicts},
    model::{
        access::Caller,
        error::{Result, StoreError},
    },
    store::{Blobs, Storage, Store},
};

pub(crate) struct Server {
    pub(crate) store: Store,
    pub(crate) photos: Box<dyn Blobs>,
    log: Log,
    pub(crate) storage: Storage,
    /// Where maps get their tiles while they are online.
    pub(crate) tiles: Option<Tiles>,
    /// The private networks that the operator lets webhooks and hubs be on.
    pub(crate) allowed_targets: Vec<IpNet>,
}

impl Server {
    pub(crate) fn open(storage: Storage) -> Result<Self> {
        let server = Self::on(storage.database()?, storage.photos()?, storage);
        log::derive::stale(&server.store)?;
        Ok(server)
    }

    pub(crate) fn on(store: Store, photos: Box<dyn Blobs>, storage: Storage) -> Self {
        Self {
            store,
            photos,
            log: Log::default(),
            storage,
            tiles: None,
            allowed_targets: Vec::new(),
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
