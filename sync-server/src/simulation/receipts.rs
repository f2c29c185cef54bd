//! What must be true whenever the server gives a receipt: what it names is on the disk already.
//!
//! The end of a run cannot show this. A phone finds out from the mark of a false receipt that the
//! server has lost something, and sends it again.

use std::path::Path;

use sizeup_shared::{
    PhotoId,
    wire::{Outcome, PhotoReceipt, Receipts},
};

use crate::{
    model::{
        access::ActorKind,
        error::Result,
        ids::IncidentKey,
        photo::{self, Size, Upload},
    },
    operations::incidents,
    store::{Blobs, DATABASE_FILE, Db, Store},
};

/// The server's files, read by connections of their own, which see only what has been committed.
pub(super) struct Disk {
    store: Store,
    photos: Box<dyn Blobs>,
}

impl Disk {
    pub(super) fn open(data: &Path) -> Self {
        Self {
            store: Store::sqlite(&data.join(DATABASE_FILE)).unwrap(),
            photos: <dyn Blobs>::folder(data.join("photos")),
        }
    }

    /// Checks the body of a successful reply, if the request was one that gets receipts.
    pub(super) fn check(&self, method: &str, path: &str, body: &[u8]) {
        if path.ends_with("/sync") {
            self.check_batch(&serde_json::from_slice(body).unwrap());
        } else if method != "GET" && path.contains("/photos/") {
            self.check_photo(&serde_json::from_slice(body).unwrap());
        }
    }

    fn check_batch(&self, Receipts { results, mark }: &Receipts) {
        self.read(mark, |db, incident| {
            for receipt in results.iter().filter(|receipt| receipt.status != Outcome::Rejected) {
                let id = receipt.id.as_ref().unwrap().parse().unwrap();
                assert!(db.entry(incident, id)?.is_some(), "{id} has a receipt and is not stored");
            }
            Ok(())
        });
    }

    fn check_photo(&self, PhotoReceipt { id, complete, received, mark }: &PhotoReceipt) {
        self.read(mark, |db, incident| {
            if *complete {
                let bytes = self.photos.get(&photo::key(id, Size::Full))?;
                let is_whole = bytes.is_some_and(|bytes| PhotoId::of(&bytes) == *id);
                let is_listed = db.photo_format(incident, id)?.is_some();
                assert!(is_whole && is_listed, "{id} has a receipt and is not stored");
            } else if *received > 0 {
                let mut lengths = Vec::new();
                for sender in db.members(incident, ActorKind::Device)? {
                    let parts = db.parts(&Upload { incident, photo: id, author: sender.id })?;
                    let pieces = parts.iter().flat_map(|part| self.photos.get(&part.blob).unwrap());
                    lengths.push(pieces.map(|piece| piece.len() as u32).sum());
                }
                assert!(lengths.contains(received), "{received} bytes of {id} are not stored");
            }
            Ok(())
        });
    }

    fn read(&self, mark: &str, check: impl FnOnce(&mut Db, IncidentKey) -> Result<()>) {
        let checked = self.store.read(|db| -> Result<()> {
            let incident = incidents::find(db, &super::host::slug())?.key;
            check(db, incident)?;
            assert!(db.has_mark(&mark.parse().unwrap())?, "the mark {mark} is not stored");
            Ok(())
        });
        checked.unwrap();
    }
}
