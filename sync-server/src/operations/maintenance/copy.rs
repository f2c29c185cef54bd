//! Backing up, restoring and moving, which are all one copy. A backup is an ordinary data folder.

use std::{fs, path::Path};

use super::{Findings, photos};
use crate::{
    model::{
        access::OPERATOR,
        error::{Error, Result},
        photo::{Size, key},
    },
    operations::{basemap, server::Server},
    store::{DATABASE_FILE, Storage},
};

/// Safe beside a running server. The folder gets its name only once it is whole.
pub(crate) fn back_up(server: &Server, folder: &Path) -> Result<Findings> {
    let failed = |cause: std::io::Error| {
        Error::Setup(format!("cannot write the backup {}: {cause}", folder.display()))
    };
    if fs::read_dir(folder).map_or(folder.exists(), |mut entries| entries.next().is_some()) {
        return Err(Error::Invalid(format!(
            "{} already holds something; name a new folder",
            folder.display()
        )));
    }
    let parent =
        folder.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    fs::create_dir_all(parent).map_err(failed)?;
    let partial =
        tempfile::Builder::new().prefix("unfinished-backup-").tempdir_in(parent).map_err(failed)?;
    let made = partial.path().join("data");
    let findings = copy(server, &Server::open(Storage::folder(&made))?, "backup")?;
    fs::rename(made, folder).map_err(failed)?;
    #[cfg(unix)]
    fs::File::open(parent).and_then(|parent| parent.sync_all()).map_err(failed)?;
    // A backup of a database that is full or read-only is a backup all the same.
    if findings.problems.is_empty() {
        let _ = server.store.write(|db| db.audit(None, OPERATOR, "backup", ""));
    }
    Ok(findings)
}

pub(crate) fn restore(server: &Server, folder: &Path) -> Result<Findings> {
    if !folder.join(DATABASE_FILE).is_file() {
        return Err(Error::Invalid(format!(
            "{} is no backup: it has no {DATABASE_FILE}",
            folder.display()
        )));
    }
    copy(&Server::open(Storage::folder(folder))?, server, "restore")
}

/// Copies one moment of `source`. Until it has all succeeded, `target`'s database stays empty.
pub(crate) fn copy(source: &Server, target: &Server, action: &str) -> Result<Findings> {
    let occupied = || {
        Error::Invalid("the database to be filled is not empty, and was left untouched. Name a new data folder or database.".into())
    };
    if !target.store.read(|db| db.is_empty())? {
        return Err(occupied());
    }
    let mut findings = Findings::default();
    source.store.read(|from| {
        // This fixes the moment. Photos are listed after it, so none that it names is missed.
        from.last_mark()?;
        photos::each(source, &mut findings, |id, bytes, _| {
            let (full, small) = (key(id, Size::Full), key(id, Size::Thumbnail));
            if let Some(thumbnail) = source.photos.get(&small)? {
                target.photos.put(&small, &thumbnail)?;
            }
            Ok(target.photos.put(&full, bytes)?)
        })?;
        for basemap in from.incidents()?.into_iter().filter_map(|incident| incident.basemap) {
            for key in (0..basemap.parts()).map(|part| basemap::key(&basemap, part)) {
                match source.photos.get(&key)? {
                    Some(bytes) => target.photos.put(&key, &bytes)?,
                    None => findings
                        .problems
                        .push(format!("{key}: it is missing; load the basemap again")),
                }
            }
        }
        target.store.write(|to| {
            if !to.is_empty()? {
                return Err(occupied());
            }
            from.copy_to(to)?;
            for incident in to.incidents()? {
                findings.reports +=
                    to.count_reports(incident.key, &Default::default(), i64::MAX)?.0 as u64;
            }
            Ok(to.audit(None, OPERATOR, action, "")?)
        })
    })?;
    Ok(findings)
}
