//! What every command and request works on. All state that matters is in the two stores.

use std::{
    fs,
    path::{Path, PathBuf},
};

use ipnet::IpNet;
use sizeup_shared::wire::Tiles;

use crate::{
    log::{Commits, Rulebooks, derive as rederive},
    model::{
        error::{Error, Result, StoreError},
        forms::FormCache,
        query::Tally,
        sites::Suggestion,
    },
    store::{Blobs, DATABASE_FILE, Store, cache::Memo},
};

/// Where the two stores are. Each is in the data folder unless it is given an address.
#[derive(Clone)]
pub(crate) struct Storage {
    pub(crate) data: PathBuf,
    pub(crate) database: Option<String>,
    pub(crate) photos: Option<String>,
}

impl Storage {
    pub(crate) fn folder(data: &Path) -> Self {
        Self { data: data.to_owned(), database: None, photos: None }
    }
}

pub(crate) struct Server {
    pub(crate) store: Store,
    pub(crate) photos: Box<dyn Blobs>,
    pub(crate) forms: FormCache,
    pub(crate) rulebooks: Rulebooks,
    pub(crate) commits: Commits,
    pub(crate) suggestions: Memo<Vec<Suggestion>>,
    pub(crate) public_tallies: Memo<Vec<Tally>>,
    pub(crate) storage: Storage,
    /// Where maps get their tiles while they are online.
    pub(crate) tiles: Option<Tiles>,
    /// The private networks that the operator lets webhooks and hubs be on.
    pub(crate) allowed_targets: Vec<IpNet>,
}

impl Server {
    pub(crate) fn open(storage: Storage) -> Result<Self> {
        prepare_folder(&storage.data)?;
        // An address may hold a password, so no message repeats it.
        let store = match storage.database.as_deref() {
            None => Store::sqlite(&storage.data.join(DATABASE_FILE))?,
            Some(url) if url.starts_with("postgres") => Store::postgres(url)?,
            Some(_) => {
                return Err(Error::Setup("a database's address starts with postgres://".into()));
            }
        };
        let photos = match storage.photos.as_deref() {
            None => <dyn Blobs>::folder(storage.data.join("photos")),
            Some(url) if url.starts_with("s3://") => <dyn Blobs>::s3(url)?,
            Some(url) if url.contains("://") => {
                return Err(Error::Setup(
                    "photos are kept in a folder or at s3://BUCKET/PREFIX".into(),
                ));
            }
            Some(folder) => <dyn Blobs>::folder(folder.into()),
        };
        let server = Self::on(store, photos, storage);
        rederive::stale(&server)?;
        Ok(server)
    }

    pub(crate) fn on(store: Store, photos: Box<dyn Blobs>, storage: Storage) -> Self {
        Self {
            store,
            photos,
            forms: FormCache::default(),
            rulebooks: Rulebooks::default(),
            commits: Commits::default(),
            suggestions: Memo::default(),
            public_tallies: Memo::default(),
            storage,
            tiles: None,
            allowed_targets: Vec::new(),
        }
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

/// Finds out now, and not at the first report, that a folder cannot be written.
fn prepare_folder(folder: &Path) -> Result<()> {
    let mut builder = fs::DirBuilder::new();
    // It holds names and phone numbers.
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let probe = builder.recursive(true).create(folder).and_then(|()| tempfile::tempfile_in(folder));
    probe.map(drop).map_err(|cause| {
        let cause = if folder.is_file() { "it is a file".to_owned() } else { cause.to_string() };
        Error::Setup(format!(
            "cannot write to the data folder {}: {cause}. Choose another with --data.",
            folder.display()
        ))
    })
}
