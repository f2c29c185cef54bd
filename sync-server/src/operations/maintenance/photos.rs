//! Checks that each photo that was acknowledged is in the photo store, whole.

use sizeup_shared::{PhotoId, photo::thumbnail};

use super::{Findings, Mode};
use crate::{
    model::{
        error::Result,
        photo::{Size, key},
    },
    operations::server::Server,
};

/// Hands each sound photo to `visit`, and notes the others.
pub(super) fn each(
    server: &Server,
    findings: &mut Findings,
    mut visit: impl FnMut(&PhotoId, &[u8], &mut Findings) -> Result<()>,
) -> Result<()> {
    let mut after = None;
    loop {
        let page = server.store.read(|db| db.photo_ids(after.as_ref()))?;
        for id in &page {
            findings.photos += 1;
            match server.photos.get(&key(id, Size::Full))? {
                None => findings.problems.push(format!("photo {id}: it is missing")),
                Some(bytes) if PhotoId::of(&bytes) != *id => {
                    findings.problems.push(format!("photo {id}: it is damaged"))
                }
                Some(bytes) => visit(id, &bytes, findings)?,
            }
        }
        after = page.into_iter().next_back();
        if after.is_none() {
            return Ok(());
        }
    }
}

pub(super) fn check(server: &Server, mode: Mode, findings: &mut Findings) -> Result<()> {
    each(server, findings, |id, bytes, findings| {
        let small = key(id, Size::Thumbnail);
        if server.photos.has(&small)? {
            return Ok(());
        }
        let Ok(Some(thumbnail)) = thumbnail(bytes) else { return Ok(()) };
        if mode == Mode::Verify {
            findings.problems.push(format!("photo {id}: it has no thumbnail; run sizeup rebuild"));
        } else {
            server.photos.put(&small, &thumbnail)?;
            findings.repaired += 1;
        }
        Ok(())
    })
}
