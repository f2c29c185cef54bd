//! What every command and request works on. All state that matters is in the two stores.

use std::{fs, path::Path};

use crate::{
    error::{Error, Result},
    library::FormCache,
    store::{Blobs, Store},
};

pub(crate) struct Server {
    pub(crate) store: Store,
    pub(crate) photos: Blobs,
    pub(crate) forms: FormCache,
    /// Where uploads wait while they arrive.
    pub(crate) spool: std::path::PathBuf,
}

impl Server {
    pub(crate) fn open(data: &Path) -> Result<Self> {
        prepare_folder(data)?;
        Ok(Self {
            store: Store::sqlite(&data.join("sizeup.db"))?,
            photos: Blobs::folder(data.join("photos")),
            forms: FormCache::default(),
            spool: data.to_owned(),
        })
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
