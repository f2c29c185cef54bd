//! A county's roads as an incident's basemap, together with those of its other fetched counties.

use std::{
    fs::{self, File},
    io::{BufReader, Write},
    path::PathBuf,
};

use tempfile::NamedTempFile;
use zip::{ZipArchive, ZipWriter, result::ZipResult};

use super::worker::Work;
use crate::{
    model::{
        counties,
        error::{Error, Result, StoreError},
        fetch::{Fetch, FetchStage},
        ids::IncidentKey,
    },
    operations::basemap,
    store::Db,
};

const KEPT: &str = "The incident already has a basemap, which was kept.";

/// Gives the stage that it ends in, and what to say of it.
pub(super) fn get(work: &mut Work<'_>) -> Result<(FetchStage, String)> {
    let (server, own) = (work.server, work.fetch.clone());
    let incident = own.incident.ok_or_else(|| Error::internal("streets for no incident"))?;
    let Some(others) = server.store.read(|db| companions(db, &own, incident))? else {
        return Ok((FetchStage::Skipped, KEPT.to_owned()));
    };
    let all = || others.iter().chain([&own]);
    let files: Vec<_> = all().map(|fetch| work.download(&fetch.address)).collect::<Result<_>>()?;
    work.start_loading()?;
    let joined = NamedTempFile::new_in(&work.folder).map_err(StoreError::from)?;
    let is_joined = match &files[..] {
        [only] => Ok(fs::copy(only, joined.path()).map(drop).map_err(StoreError::from)?),
        several => join(several, joined.as_file()),
    };
    files.iter().try_for_each(fs::remove_file).map_err(StoreError::from)?;
    is_joined
        .map_err(|why| Error::Invalid(format!("The counties' roads cannot be joined: {why}.")))?;
    // A colleague may have loaded one during the download.
    if server.store.read(|db| companions(db, &own, incident))?.is_none() {
        return Ok((FetchStage::Skipped, KEPT.to_owned()));
    }
    basemap::load(server, incident, joined.path(), &own.who)?;
    work.fetch.basemap = server.store.write(|db| -> Result<_> {
        let made = db.incident_of(incident)?.basemap.map(|map| map.id);
        for saved in db.fetches()? {
            if saved.incident == own.incident && all().any(|fetch| fetch.county == saved.county) {
                db.save_fetch(&Fetch { basemap: made.clone(), ..saved })?;
            }
        }
        Ok(made)
    })?;
    let names = Vec::from_iter(all().map(|fetch| counties::built_in().name(Some(&fetch.county))));
    Ok((FetchStage::Done, format!("The basemap was made of the streets of {}.", names.join("; "))))
}

/// The other counties whose streets are in the incident's basemap, and so must be in the next.
/// `None` if that came from elsewhere, and is to be kept.
fn companions(db: &mut Db, own: &Fetch, incident: IncidentKey) -> Result<Option<Vec<Fetch>>> {
    let Some(current) = db.incident_of(incident)?.basemap else { return Ok(Some(Vec::new())) };
    let mut within = db.fetches()?;
    within.retain(|fetch| {
        fetch.incident == own.incident && fetch.basemap.as_ref() == Some(&current.id)
    });
    let may_replace = own.may_replace || !within.is_empty();
    within.retain(|fetch| fetch.county != own.county);
    Ok(may_replace.then_some(within))
}

/// Puts the files of each zip in a folder of one zip.
fn join(zips: &[PathBuf], to: &File) -> ZipResult<()> {
    let mut joined = ZipWriter::new(to);
    for (number, path) in zips.iter().enumerate() {
        let mut zip = ZipArchive::new(BufReader::new(File::open(path)?))?;
        for index in 0..zip.len() {
            let file = zip.by_index_raw(index)?;
            let name = format!("{number}/{}", file.name()?);
            joined.raw_copy_file_rename(file, name)?;
        }
    }
    Ok(joined.finish()?.flush()?)
}
