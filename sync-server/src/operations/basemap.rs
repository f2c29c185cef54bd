//! An incident's offline map: one PMTiles file, kept in parts that a phone fetches one by one.

use std::{
    fs::File,
    io::{Cursor, Read, Seek},
    path::Path,
};

use sha2::{Digest, Sha256};
use sizeup_shared::wire::{Basemap, Tiles};

use super::{server::Server, settings};
use crate::{
    formats::{shapes, tiles::Streets},
    model::{
        error::{Error, Result, StoreError},
        ids::IncidentKey,
        incident::Incident,
        limits,
    },
    store::Db,
};

const MAGIC: &[u8] = b"PMTiles";

pub(crate) fn key(basemap: &Basemap, part: u32) -> String {
    format!("basemaps/{}/{part}", basemap.id)
}

/// How to read a street file. A PMTiles file has its own names and credit.
#[derive(Default)]
pub(crate) struct Options {
    /// The column of names, if it is not a usual one.
    pub(crate) names: Option<String>,
    pub(crate) credit: Option<String>,
}

pub(crate) fn open(file: &Path) -> Result<File> {
    File::open(file).map_err(|why| Error::Invalid(format!("cannot read {}: {why}", file.display())))
}

/// Makes a PMTiles file or a street file the incident's basemap.
pub(crate) fn load(server: &Server, incident: IncidentKey, file: &Path, who: &str) -> Result<()> {
    load_file(server, incident, open(file)?, &Options::default(), who).map(drop)
}

/// The same for an open file. Gives sentences that say what was made of a street file.
pub(crate) fn load_file(
    server: &Server,
    incident: IncidentKey,
    mut file: impl Read + Seek,
    options: &Options,
    who: &str,
) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind().map_err(unreadable)?;
    file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    let (basemap, notes) = if bytes == MAGIC {
        (store(server, file)?, Vec::new())
    } else {
        file.take(limits::UPLOAD_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        let (archive, notes) = of_streets(&bytes, options)?;
        (store(server, Cursor::new(archive))?, notes)
    };
    server.store.write(|db| set(db, incident, Some(&basemap), who))?;
    Ok(notes.join(" "))
}

fn of_streets(bytes: &[u8], options: &Options) -> Result<(Vec<u8>, Vec<String>)> {
    if bytes.len() > limits::UPLOAD_BYTES {
        let why = "This is not a PMTiles file, and a street file holds at most 100 MB.";
        return Err(Error::TooLarge(why.into()));
    }
    if !shapes::is_one(bytes) {
        return Err(Error::Invalid(
            "This is not a PMTiles file, nor streets in a zipped Shapefile, GeoPackage, GeoJSON or KML."
                .into(),
        ));
    }
    let refused = |why| Error::Invalid(format!("No basemap can be made of this file: {why}."));
    let streets = Streets::read(bytes, options.names.as_deref()).map_err(refused)?;
    let archive =
        streets.archive(options.credit.as_deref().unwrap_or_default()).map_err(refused)?;
    Ok((archive, streets.notes))
}

fn unreadable(cause: std::io::Error) -> Error {
    Error::Invalid(format!("cannot read the basemap: {cause}"))
}

/// Puts a PMTiles file's parts in the photo store.
pub(crate) fn store(server: &Server, mut file: impl Read + Seek) -> Result<Basemap> {
    let (mut hash, mut bytes, mut promised) = (Sha256::new(), 0, None);
    each_part(&mut file, |_, part| {
        promised = promised.or_else(|| Some(promised_length(part)));
        hash.update(part);
        bytes += part.len();
        if bytes > limits::BASEMAP_BYTES {
            return Err(Error::Invalid(
                "a basemap holds at most 1 GB; extract a smaller area or fewer zoom levels".into(),
            ));
        }
        Ok(())
    })?;
    match promised.flatten() {
        None => return Err(Error::Invalid("this is not a PMTiles file of version 3".into())),
        Some(promised) if promised > bytes as u64 => {
            return Err(Error::Invalid("this PMTiles file is cut short; copy it again".into()));
        }
        Some(_) => {}
    }
    let basemap = Basemap { id: hex::encode(hash.finalize()), bytes: bytes as u32 };
    each_part(&mut file, |number, part| Ok(server.photos.put(&key(&basemap, number), part)?))?;
    Ok(basemap)
}

pub(crate) fn set(
    db: &mut Db,
    incident: IncidentKey,
    basemap: Option<&Basemap>,
    who: &str,
) -> Result<()> {
    db.set_basemap(incident, basemap)?;
    Ok(db.audit(Some(incident), who, "basemap.set", basemap.map_or("", |basemap| &basemap.id))?)
}

pub(crate) fn set_online(db: &mut Db, incident: IncidentKey, is_on: bool, who: &str) -> Result<()> {
    settings::change(db, incident, who, "online-tiles.set", |settings| {
        settings.online_tiles = is_on;
        Ok(is_on.to_string())
    })
}

/// Where an incident's maps get tiles while they are online, if anyone has asked for that.
pub(crate) fn online(server: &Server, db: &mut Db, incident: IncidentKey) -> Result<Option<Tiles>> {
    let is_on = db.settings(incident)?.online_tiles;
    Ok(if is_on { Some(server.online_tiles.clone()) } else { server.tiles.clone() })
}

pub(crate) fn is_any_online(db: &mut Db) -> Result<bool> {
    for incident in db.incidents()? {
        if db.settings(incident.key)?.online_tiles {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Where the header says that the tiles end.
fn promised_length(start: &[u8]) -> Option<u64> {
    let number = |at: usize| Some(u64::from_le_bytes(start.get(at..at + 8)?.try_into().ok()?));
    start.starts_with(b"PMTiles\x03").then(|| number(56)?.checked_add(number(64)?))?
}

fn each_part(
    file: &mut (impl Read + Seek),
    mut visit: impl FnMut(u32, &[u8]) -> Result<()>,
) -> Result<()> {
    file.rewind().map_err(unreadable)?;
    for number in 0.. {
        let mut part = Vec::new();
        if file.take(Basemap::PART_BYTES.into()).read_to_end(&mut part).map_err(unreadable)? == 0 {
            break;
        }
        visit(number, &part)?;
    }
    Ok(())
}

pub(crate) fn part(server: &Server, incident: &Incident, id: &str, part: u32) -> Result<Vec<u8>> {
    let basemap =
        incident.basemap.as_ref().filter(|basemap| basemap.id == id && part < basemap.parts());
    let key =
        key(basemap.ok_or_else(|| Error::NotFound("This incident has no such map.".into()))?, part);
    Ok(server.photos.get(&key)?.ok_or(StoreError::Lost(key))?)
}
