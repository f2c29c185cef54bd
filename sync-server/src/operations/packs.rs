//! Giving a team's phones its buildings, and telling them who has been to each.

use std::sync::Arc;

use sizeup_shared::wire::pack::Visits;

use super::settings;
use crate::{
    model::{
        access::{Action, Actor, Caller},
        error::{Error, Result},
        ids::{ChangeNumber, IncidentKey},
        pack::Pack,
    },
    store::Db,
};

/// The most reports that one request looks through.
const MOST_LOOKED_AT: usize = 4_000;

/// `None` if the actor gets no pack, or the incident has no building with a place.
pub(crate) fn version(db: &mut Db, incident: IncidentKey, actor: &Actor) -> Result<Option<String>> {
    if actor.may(Action::ReadPack).is_err() || db.stock_of(incident)?.placed == 0 {
        return Ok(None);
    }
    Ok(Some(db.pack_version(incident, actor.team.as_deref())?))
}

pub(crate) fn of(db: &mut Db, Caller { actor, incident }: &Caller) -> Result<Arc<Pack>> {
    actor.may(Action::ReadPack)?;
    Ok(db.pack(incident.key, actor.team.as_deref())?)
}

pub(crate) fn chunk(db: &mut Db, caller: &Caller, name: &str) -> Result<Vec<u8>> {
    of(db, caller)?.chunks.get(name).cloned().ok_or_else(|| {
        Error::NotFound("The team's pack has no such chunk. It may have just changed.".into())
    })
}

/// A cursor is an epoch, the last change that was read, and the last change there was when the reading
/// began. Any other text starts from the beginning.
fn read_cursor(cursor: &str, epoch: &str) -> Option<(ChangeNumber, ChangeNumber)> {
    let (after, first_read) = cursor.strip_prefix(epoch)?.strip_prefix('.')?.split_once('.')?;
    Some((after.parse().ok()?, first_read.parse().ok()?))
}

/// What has changed since `cursor`, with at most `limit` visits.
pub(crate) fn visits(db: &mut Db, caller: &Caller, cursor: &str, limit: usize) -> Result<Visits> {
    let (pack, incident) = (of(db, caller)?, caller.incident.key);
    let epoch = db.visits_epoch(incident, caller.actor.team.as_deref())?;
    let mut page = Visits::default();
    let (mut after, first_read) = match read_cursor(cursor, &epoch) {
        Some(known) => known,
        None => {
            page.restart = true;
            (ChangeNumber::default(), db.last_mark()?.position)
        }
    };
    let changed = db.changed_visits(incident, after, first_read, MOST_LOOKED_AT as i64)?;
    page.more = changed.len() == MOST_LOOKED_AT;
    for report in changed {
        if page.visits.len() >= limit.max(1) {
            page.more = true;
            break;
        }
        match report.visit.filter(|visit| pack.ids.contains(&visit.building)) {
            Some(visit) => page.visits.push(visit),
            // The reader cannot have been told of one that has not changed since it began.
            None if report.change > first_read => page.gone.push(report.number.0),
            None => {}
        }
        after = report.change;
    }
    if !page.more {
        after = after.max(first_read);
    }
    page.cursor = format!("{epoch}.{after}.{first_read}");
    Ok(page)
}

/// Says whether teams' phones may hold buildings' owners and values.
pub(crate) fn allow_owners(
    db: &mut Db,
    incident: IncidentKey,
    is_allowed: bool,
    who: &str,
) -> Result<()> {
    settings::change(db, incident, who, "owners-on-phones.set", |settings| {
        settings.owners_on_phones = is_allowed;
        Ok(is_allowed.to_string())
    })
}
