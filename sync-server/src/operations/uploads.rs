//! Uploads that go on where they stopped, on whichever server the next piece reaches.

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::{
    PhotoId, Role,
    photo::{MAX_BYTES, PhotoError},
    wire::PhotoReceipt,
};

use super::{photos, server::Server};
use crate::{
    model::{
        access::{Caller, Secret},
        error::{Error, Result},
        limits,
        mark::Mark,
        photo::{Part, Size, Upload, key},
    },
    store::Db,
};

const ABANDONED_AFTER: SignedDuration = SignedDuration::from_hours(30 * 24);

/// Bytes `offset..` of a photo of `size` bytes. With no bytes it only asks how far the upload is.
pub(crate) struct Piece<'a> {
    pub(crate) offset: u32,
    pub(crate) size: u32,
    pub(crate) bytes: &'a [u8],
}

pub(crate) fn complete(id: &PhotoId, mark: &Mark) -> PhotoReceipt {
    PhotoReceipt { id: id.clone(), complete: true, received: 0, mark: mark.to_string() }
}

/// A piece that does not start where the last one ended is dropped, and the receipt says where that is.
pub(crate) fn append(
    server: &Server,
    caller: &Caller,
    id: &PhotoId,
    piece: &Piece<'_>,
) -> Result<PhotoReceipt> {
    let end = piece.offset as usize + piece.bytes.len();
    if piece.size as usize > MAX_BYTES {
        return Err(PhotoError::TooLarge.into());
    }
    if end > piece.size as usize {
        return Err(Error::Invalid("This piece runs past the size given for its photo.".into()));
    }
    let upload = Upload { incident: caller.incident.key, photo: id, author: caller.actor.id };
    let (has_arrived, parts, mark) = server.store.read(|db| -> Result<_> {
        Ok((has_arrived(db, caller, id)?, db.parts(&upload)?, db.last_mark()?))
    })?;
    if has_arrived && server.photos.has(&key(id, Size::Full))? {
        return Ok(complete(id, &mark));
    }
    let received = if piece.bytes.is_empty() || received(&parts) != piece.offset {
        received(&parts)
    } else if end < piece.size as usize {
        keep(server, &upload, piece, parts.len())?
    } else {
        return finish(server, caller, &upload, &parts, piece.bytes)
            .map(|mark| complete(id, &mark));
    };
    Ok(PhotoReceipt { id: id.clone(), complete: false, received, mark: mark.to_string() })
}

/// The public is not told which photos others have sent.
fn has_arrived(db: &mut Db, Caller { actor, incident }: &Caller, id: &PhotoId) -> Result<bool> {
    Ok(match actor.role {
        Role::Public => db.has_sent_photo(incident.key, id, actor.id)?,
        _ => db.photo_format(incident.key, id)?.is_some(),
    })
}

fn received(parts: &[Part]) -> u32 {
    parts.last().map_or(0, |part| (part.start + part.length) as u32)
}

fn keep(server: &Server, upload: &Upload<'_>, piece: &Piece<'_>, kept: usize) -> Result<u32> {
    if kept >= limits::PHOTO_PARTS {
        return Err(Error::Invalid(format!("A photo comes in at most {kept} pieces.")));
    }
    // A name of its own, so that two copies of a piece in a race cannot overwrite each other.
    let blob = format!("parts/{}", Secret::generate()?.reveal());
    server.photos.put(&blob, piece.bytes)?;
    let part = Part { start: piece.offset.into(), length: piece.bytes.len() as i64, blob };
    let before = server.store.write(|db| -> Result<_> {
        let before = received(&db.parts(upload)?);
        if before == piece.offset {
            db.insert_part(upload, &part, Timestamp::now())?;
        }
        Ok(before)
    })?;
    if before != piece.offset {
        server.photos.delete(&part.blob)?;
        return Ok(before);
    }
    Ok(received(&[part]))
}

fn finish(
    server: &Server,
    caller: &Caller,
    upload: &Upload<'_>,
    parts: &[Part],
    last: &[u8],
) -> Result<Mark> {
    let mut bytes = Vec::new();
    for part in parts {
        // A lost piece fails the hash below, which starts the upload afresh.
        bytes.extend(server.photos.get(&part.blob)?.unwrap_or_default());
    }
    bytes.extend_from_slice(last);
    let stored = photos::store(server, caller, upload.photo, &bytes);
    // If only the server's storage failed, the pieces are still good.
    if !parts.is_empty() && !matches!(stored, Err(Error::Store(_))) {
        let blobs =
            server.store.write(|db| db.delete_parts(upload, Timestamp::now() - ABANDONED_AFTER))?;
        blobs.iter().try_for_each(|blob| server.photos.delete(blob))?;
    }
    stored
}
