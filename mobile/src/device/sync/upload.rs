//! Sending photos, one at a time.

use sizeup_shared::{PhotoId, wire::PhotoReceipt};

use super::{Awaited, HttpRequest, Trouble};
use crate::device::{Device, Error, IncidentKey, incidents::Access};

/// Refusals that are about one photo, which must not hold up the others.
const ABOUT_THE_PHOTO: [&str; 4] = ["not_an_image", "too_large", "forbidden", "invalid"];

impl Device {
    pub(super) fn prepare_upload(
        &self,
        id: PhotoId,
        access: &Access,
    ) -> Result<(Awaited, HttpRequest), Error> {
        let request = access.request("PUT", &format!("photos/{id}"), self.photo_bytes(&id)?);
        Ok((Awaited::Upload(id), request))
    }

    pub(super) fn settle_upload(
        &self,
        incident: IncidentKey,
        id: &PhotoId,
        reply: Result<PhotoReceipt, Trouble>,
    ) -> Result<(), Trouble> {
        match reply {
            Ok(receipt) if receipt.id == *id => Ok(self.end_upload(incident, id, None)?),
            Ok(_) => Err(Trouble::Intercepted),
            Err(Trouble::Refused(why)) if ABOUT_THE_PHOTO.contains(&why.code.as_str()) => {
                Ok(self.end_upload(incident, id, Some(&why.message))?)
            }
            Err(trouble) => Err(trouble),
        }
    }
}
