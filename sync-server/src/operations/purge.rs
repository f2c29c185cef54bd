//! Deleting a closed incident's private answers and photos, for good. One that is cut off is finished by
//! running it again.

use jiff::Timestamp;
use sizeup_shared::ReportId;

use super::{server::Server, settings};
use crate::{
    formats::display::counted,
    log::derive,
    model::{
        error::{Error, Result},
        ids::{IncidentKey, ReportNumber},
        photo::{Size, key},
    },
    store::Db,
};

pub(crate) const WHAT_GOES: &str = "It deletes every private answer, in each report's history too, and the names of those who held the phones. Insurance is private, so net costs and the Small Business Administration test will change: download the package first.";
pub(crate) const OUT_OF_REACH: &str = "A purge cannot reach phones, backups, archives, packages, exports, or servers that the incident was forwarded to. It leaves addresses, open notes, EDXL messages and the inventory's owners.";
const OF_POSTGRES: &str =
    "PostgreSQL keeps deleted rows in its files and logs until its administrator clears them.";

const REPORTS_IN_A_PAGE: i64 = 100;
const PHOTOS_IN_A_PAGE: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Photos {
    Private,
    All,
}

/// A photo's bytes go before its row, so that none is ever left with nothing to find it by.
fn purge_photos(server: &Server, incident: IncidentKey, which: Photos) -> Result<usize> {
    let all = server.store.read(|db| db.photos_of_incident(incident, which == Photos::Private))?;
    for page in all.chunks(PHOTOS_IN_A_PAGE) {
        server.store.write_page(|db| -> Result<()> {
            for id in page {
                if !db.delete_photo(incident, id)? {
                    [Size::Thumbnail, Size::Full]
                        .iter()
                        .try_for_each(|size| server.photos.delete(&key(id, *size)))?;
                }
            }
            Ok(())
        })?;
    }
    server.store.write(|db| {
        db.delete_uploads(incident)?.iter().try_for_each(|blob| server.photos.delete(blob))
    })?;
    Ok(all.len())
}

/// Says whether it had anything to lose.
fn purge_report(
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
    photos: Photos,
) -> Result<bool> {
    let (forms, mut has_changed) = (db.forms(incident)?, false);
    for mut entry in db.history(incident, report)? {
        let open = entry.revision.abridged(entry.form(&forms).ok(), photos == Photos::Private);
        if open != entry.revision {
            (entry.revision, has_changed) = (open, true);
            db.complete(&entry)?;
        }
    }
    Ok(has_changed)
}

/// `confirmation` must be the incident's slug. Gives sentences that say what was done, and what was not.
pub(crate) fn purge(
    server: &Server,
    incident: IncidentKey,
    confirmation: &str,
    photos: Photos,
    who: &str,
) -> Result<String> {
    server.store.write(|db| {
        let found = db.incident_of(incident)?;
        if !found.closed {
            return Err(Error::Invalid("Close the incident first. Nothing was deleted.".into()));
        }
        if confirmation != found.info.slug.as_str() {
            return Err(Error::Invalid(format!(
                "Type {} to confirm. Nothing was deleted.",
                found.info.slug
            )));
        }
        db.forget_holders(incident)?;
        db.forget_receipts(incident)?;
        settings::change(db, incident, who, "incident.purge", |settings| {
            settings.purged_at = Some(Timestamp::now());
            Ok(format!(
                "private answers and {} photos",
                if photos == Photos::All { "all" } else { "private" }
            ))
        })
    })?;
    // A question that was just made private must be so in every report before its photos are looked for.
    crate::log::sweep::finish(&server.store)?;
    let files = purge_photos(server, incident, photos)?;
    let (mut after, mut reports) = (Some(ReportNumber::default()), 0);
    while let Some(last) = after {
        after = server.store.write_page(|db| -> Result<_> {
            let (page, mut changed) =
                (db.reports_after(incident, last, REPORTS_IN_A_PAGE)?, Vec::new());
            for &(_, id) in &page {
                changed.extend(purge_report(db, incident, id, photos)?.then_some(id));
            }
            reports += changed.len() as i64;
            derive::rederive(db, incident, changed)?;
            Ok(page.last().map(|(number, _)| *number))
        })?;
    }
    let of_engine = if server.store.scrub()? { String::new() } else { format!(" {OF_POSTGRES}") };
    Ok(format!(
        "Purged {}, and deleted {}. {OUT_OF_REACH}{of_engine}",
        counted(reports, "report", "reports"),
        counted(files as i64, "photo or file", "photos and files")
    ))
}
