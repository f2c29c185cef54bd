//! Sending photos, one piece at a time.

use sizeup_shared::{Message, PhotoId, wire::PhotoReceipt};

use super::{Sending, Trouble};
use crate::device::{Device, Error, IncidentKey, incidents::Access, uploads::Upload};

/// Refusals that are about one photo, which must not hold up the others.
const ABOUT_THE_PHOTO: [&str; 3] = ["not_an_image", "forbidden", "invalid"];

impl Device {
    pub(super) fn prepare_upload(
        &self,
        upload: &Upload,
        access: &Access,
        budget: usize,
    ) -> Result<Sending, Error> {
        let bytes = upload
            .received
            .map(|_| self.photo_bytes(&upload.photo))
            .transpose()?
            .flatten()
            .unwrap_or_default();
        let offset = bytes.len().min(upload.received.unwrap_or(0) as usize);
        let piece = bytes[offset..bytes.len().min(offset + budget)].to_vec();
        let route = format!("photos/{}?offset={offset}&size={}", upload.photo, bytes.len());
        let size = piece.len();
        Ok((access.request("PATCH", &route, piece), size))
    }

    pub(super) fn settle_upload(
        &self,
        incident: IncidentKey,
        Upload { photo, received }: &Upload,
        reply: Result<PhotoReceipt, Trouble>,
    ) -> Result<(), Trouble> {
        let give_up = |why: Message| Ok(self.end_upload(incident, photo, Some(&why))?);
        match reply {
            Ok(receipt) if receipt.id != *photo => Err(Trouble::Intercepted),
            Ok(receipt) if receipt.complete => Ok(self.transaction(|| {
                self.end_upload(incident, photo, None)?;
                self.save_mark(incident, &receipt.mark)
            })?),
            Ok(_) if self.photo_bytes(photo)?.is_none() => give_up(Message::new(
                "photo_gone",
                "the server no longer has this photo, and it was cleared from this phone",
            )),
            // With no progress, asking again at once would never end.
            Ok(receipt) if Some(receipt.received) == *received => Err(Trouble::Intercepted),
            Ok(receipt) => Ok(self.advance_upload(incident, photo, receipt.received)?),
            Err(trouble) if trouble.code() == Some("photo_mismatch") => {
                if self.photo_bytes(photo)?.is_none_or(|bytes| PhotoId::of(&bytes) != *photo) {
                    return give_up(Message::new(
                        "photo_damaged",
                        "this phone's copy of the photo is damaged",
                    ));
                }
                self.advance_upload(incident, photo, 0)?;
                Err(trouble)
            }
            Err(trouble) if trouble.code().is_some_and(|code| ABOUT_THE_PHOTO.contains(&code)) => {
                give_up(trouble.message())
            }
            Err(trouble) => Err(trouble),
        }
    }
}
