//! Where the database and the photos are, and opening them.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{DATABASE_FILE, Store, blobs::Blobs};
use crate::model::error::{Error, Result};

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

    /// Opens the database, and makes the data folder if need be. An address may hold a password,
    /// so no message repeats it.
    pub(crate) fn database(&self) -> Result<Store> {
        prepare_folder(&self.data)?;
        match self.database.as_deref() {
            None => Ok(Store::sqlite(&self.data.join(DATABASE_FILE))?),
            Some(url) if url.starts_with("postgres") => Ok(Store::postgres(url)?),
            Some(_) => Err(Error::Setup("a database's address starts with postgres://".into())),
        }
    }

    pub(crate) fn photos(&self) -> Result<Box<dyn Blobs>> {
        match self.photos.as_deref() {
            None => Ok(<dyn Blobs>::folder(self.data.join("photos"))),
            Some(url) if url.starts_with("s3://") => Ok(<dyn Blobs>::s3(url)?),
            Some(url) if url.contains("://") => {
                Err(Error::Setup("photos are kept in a folder or at s3://BUCKET/PREFIX".into()))
            }
            Some(folder) => Ok(<dyn Blobs>::folder(folder.into())),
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
