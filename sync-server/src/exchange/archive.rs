//! One incident in one zip: a database that holds only it, with its photos and basemap. The database
//! is opened by the ordinary migrations, so a later release reads it too.

use std::{
    collections::VecDeque,
    fs::File,
    io::{self, Read, Seek},
};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use sizeup_shared::{PhotoId, Slug, photo::thumbnail};
use tempfile::TempDir;
use zip::{ZipArchive, result::ZipError};

use super::Download;
use crate::{
    formats::{display::counted, zip_stream::ZipStream},
    log::derive,
    model::{
        error::{Error, Result, StoreError},
        incident::Incident,
        limits,
        photo::{Size, key},
    },
    operations::{basemap, server::Server},
    store::{DATABASE_FILE, Db, Store},
};

const MANIFEST: &str = "sizeup-archive.json";
const VERSION: u32 = 1;
const PIECE_BYTES: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    /// For whoever looks inside.
    name: String,
    made_at: jiff::Timestamp,
    /// The keys that the photo store had already lost.
    lost: Vec<String>,
}

/// Beside the data, which may be the only large disk, and is as private.
fn scratch(server: &Server) -> Result<TempDir> {
    Ok(tempfile::Builder::new()
        .prefix("unfinished-archive-")
        .tempdir_in(&server.storage.data)
        .map_err(StoreError::from)?)
}

fn basemap_keys(incident: &Incident) -> Vec<String> {
    incident
        .basemap
        .iter()
        .flat_map(|own| (0..own.parts()).map(|part| basemap::key(own, part)))
        .collect()
}

pub(crate) struct Archive {
    zip: ZipStream,
    /// Until it has all been sent.
    database: Option<(File, TempDir)>,
    keys: VecDeque<String>,
    /// It comes last, to name what could not be read.
    manifest: Option<Manifest>,
}

impl Archive {
    /// It is of one moment, and the server may be taking reports.
    pub(crate) fn start(server: &Server, incident: &Incident, who: &str) -> Result<Self> {
        server.store.write(|db| db.audit(Some(incident.key), who, "incident.archive", ""))?;
        let folder = scratch(server)?;
        let path = folder.path().join(DATABASE_FILE);
        let copy = Store::sqlite(&path)?;
        let (copied, photos) = server.store.read(|from| {
            copy.write(|to| -> Result<_> {
                let key = from.transfer(incident.key, to, &incident.info.slug)?;
                Ok((to.incident_of(key)?, to.photos_of_incident(key, false)?))
            })
        })?;
        copy.scrub()?;
        drop(copy);
        let made_at = jiff::Timestamp::now();
        let mut zip = ZipStream::new(jiff::tz::TimeZone::UTC.to_datetime(made_at));
        let file = File::open(path)
            .and_then(|file| zip.start(DATABASE_FILE, file.metadata()?.len()).map(|()| file));
        Ok(Self {
            database: Some((file.map_err(StoreError::from)?, folder)),
            keys: photos
                .iter()
                .map(|id| key(id, Size::Full))
                .chain(basemap_keys(&copied))
                .collect(),
            manifest: Some(Manifest {
                version: VERSION,
                name: copied.info.name,
                made_at,
                lost: Vec::new(),
            }),
            zip,
        })
    }

    fn add_next(&mut self, server: &Server) -> Result<bool, StoreError> {
        if let Some((file, _)) = &mut self.database {
            let mut piece = Vec::new();
            if file.take(PIECE_BYTES).read_to_end(&mut piece)? == 0 {
                self.database = None;
            }
            self.zip.write(&piece)?;
        } else if let Some(key) = self.keys.pop_front() {
            match server.photos.get(&key)? {
                Some(bytes) => self.zip.add(&key, &bytes)?,
                None => self.manifest.iter_mut().for_each(|own| own.lost.push(key.clone())),
            }
        } else if let Some(manifest) = self.manifest.take() {
            self.zip
                .add(MANIFEST, &serde_json::to_vec_pretty(&manifest).map_err(io::Error::from)?)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}

impl Download for Archive {
    fn next_piece(&mut self, server: &Server) -> Result<Option<Vec<u8>>> {
        if self.add_next(server)? {
            return Ok(Some(self.zip.take()));
        }
        Ok(self.zip.end().map_err(StoreError::from)?)
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!(
        "This archive is damaged, and nothing was opened: {cause}. Copy it again."
    ))
}

fn entry(zip: &mut ZipArchive<impl Read + Seek>, name: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = zip.by_name(name).map_err(|_| damaged(format!("it lacks {name}")))?;
    file.take(limits::UPLOAD_BYTES as u64).read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

fn manifest(zip: &mut ZipArchive<impl Read + Seek>) -> Result<Manifest> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    if matches!(zip.by_name(MANIFEST), Err(ZipError::FileNotFound)) {
        return Err(Error::Invalid(
            "This zip is not an incident's archive. Make one under its Settings.".into(),
        ));
    }
    let bytes = entry(zip, MANIFEST)?;
    if serde_json::from_slice::<Versioned>(&bytes).map_err(damaged)?.version > VERSION {
        return Err(Error::Invalid(
            "This archive is from a newer Sizeup. Upgrade this server to open it.".into(),
        ));
    }
    serde_json::from_slice(&bytes).map_err(damaged)
}

/// Each is checked against its name, so that no archive can replace another incident's photo or map.
fn store_files(
    server: &Server,
    zip: &mut ZipArchive<impl Read + Seek>,
    incident: &Incident,
    photos: &[PhotoId],
    lost: &[String],
) -> Result<()> {
    for id in photos.iter().filter(|id| !lost.contains(&key(id, Size::Full))) {
        let bytes = entry(zip, &key(id, Size::Full))?;
        if PhotoId::of(&bytes) != *id {
            return Err(damaged(format!("photo {id} has changed")));
        }
        if let Ok(Some(small)) = thumbnail(&bytes) {
            server.photos.put(&key(id, Size::Thumbnail), &small)?;
        }
        server.photos.put(&key(id, Size::Full), &bytes)?;
    }
    let (parts, mut hash) = (basemap_keys(incident), Sha256::new());
    let Some(basemap) =
        incident.basemap.as_ref().filter(|_| !parts.iter().any(|own| lost.contains(own)))
    else {
        return Ok(());
    };
    parts.iter().try_for_each(|part| entry(zip, part).map(|bytes| hash.update(bytes)))?;
    if hex::encode(hash.finalize()) != basemap.id {
        return Err(damaged("its basemap has changed"));
    }
    parts.iter().try_for_each(|part| Ok(server.photos.put(part, &entry(zip, part)?)?))
}

fn check_room(db: &mut Db, slug: &Slug) -> Result<()> {
    if db.incident(slug)?.is_some() {
        return Err(Error::Invalid(format!(
            "An incident named {slug} is already here. Give the archive another short name."
        )));
    }
    if !db.unfinished_rolls()?.is_empty() {
        return Err(Error::Invalid(
            "The inventory is being changed. Try again when that has ended.".into(),
        ));
    }
    Ok(())
}

/// Adds an archive's incident, closed, under `slug` or else its own. Gives it, and what to say of it.
pub(crate) fn open(
    server: &Server,
    file: impl Read + Seek,
    slug: Option<Slug>,
    who: &str,
) -> Result<(Incident, String)> {
    let mut zip = ZipArchive::new(file).map_err(|_| {
        Error::Invalid("This is not an incident's archive, or it is cut short.".into())
    })?;
    let (Manifest { lost, .. }, folder) = (manifest(&mut zip)?, scratch(server)?);
    let path = folder.path().join(DATABASE_FILE);
    let mut unpacked = File::create(&path).map_err(StoreError::from)?;
    io::copy(&mut zip.by_name(DATABASE_FILE).map_err(damaged)?, &mut unpacked).map_err(
        |cause| match cause.kind() {
            io::ErrorKind::StorageFull => StoreError::Full.into(),
            _ => damaged(cause),
        },
    )?;
    let source = Store::sqlite(&path).map_err(|cause| match cause {
        StoreError::TooNew { .. } => {
            Error::Invalid(format!("This archive cannot be opened: {cause}"))
        }
        cause => damaged(cause),
    })?;
    let (incident, photos) = source.read(|db| -> Result<_> {
        let incident = db.incidents()?.pop().ok_or_else(|| damaged("it holds no incident"))?;
        Ok((incident.clone(), db.photos_of_incident(incident.key, false)?))
    })?;
    let slug = slug.unwrap_or_else(|| incident.info.slug.clone());
    server.store.read(|db| check_room(db, &slug))?;
    store_files(server, &mut zip, &incident, &photos, &lost)?;
    let opened = source.read(|from| {
        server.store.write(|to| -> Result<_> {
            check_room(to, &slug)?;
            let key = from.transfer(incident.key, to, &slug)?;
            to.audit(Some(key), who, "incident.unarchive", incident.info.slug.as_str())?;
            Ok(to.incident_of(key)?)
        })
    })?;
    derive::stale(&server.store, |_| ())?;
    let (reports, _) =
        server.store.read(|db| db.count_reports(opened.key, &Default::default(), i64::MAX))?;
    let mut said = format!(
        "{} is here, closed, with {} and {}. Staff must be let into it again.",
        opened.info.name,
        counted(reports, "report", "reports"),
        counted(photos.len() as i64, "photo", "photos")
    );
    if !lost.is_empty() {
        said += &format!(
            " {} when it was archived.",
            counted(lost.len() as i64, "file was already lost", "files were already lost")
        );
    }
    Ok((opened, said))
}
