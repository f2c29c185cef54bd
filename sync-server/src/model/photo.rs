//! Where photos are kept, and the pieces of those that are still arriving.

use sizeup_shared::PhotoId;

use super::ids::{ActorId, IncidentKey};

/// One sender's attempt at one photo. Nobody can add to another's.
pub(crate) struct Upload<'a> {
    pub(crate) incident: IncidentKey,
    pub(crate) photo: &'a PhotoId,
    pub(crate) author: ActorId,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) start: i64,
    pub(crate) length: i64,
    /// Its key in the photo store.
    pub(crate) blob: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    Full,
    Thumbnail,
}

/// Where a photo is in the photo store. The fan-out keeps folders small.
pub(crate) fn key(id: &PhotoId, size: Size) -> String {
    let folder = if size == Size::Full { "full" } else { "thumbnails" };
    format!("{folder}/{}/{id}", &id.as_str()[..2])
}
