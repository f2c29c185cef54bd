//! The EOC's decisions about reports.

use sizeup_shared::ReportId;

use super::server::Server;
use crate::{
    log::derive::rederive,
    model::{
        error::{Error, Result},
        incident::IncidentKey,
        reconcile::{Review, Source},
    },
    store::Db,
};

/// By its id, or by the receipt code that its author was given.
pub(crate) fn find_report(db: &mut Db, incident: IncidentKey, named: &str) -> Result<ReportId> {
    let code = named.replace(['-', ' '], "").to_ascii_lowercase();
    let found = match named.parse() {
        Ok(id) => Vec::from_iter(db.derived(incident, id)?.map(|_| id)),
        Err(_) if code.len() == 8 && code.bytes().all(|b| b.is_ascii_hexdigit()) => {
            db.reports_ending(incident, &code)?
        }
        Err(_) => {
            return Err(Error::Invalid(format!(
                "{named:?} is neither a report's id nor a receipt code such as 4F2A-9C01"
            )));
        }
    };
    match found[..] {
        [] => Err(Error::NotFound(format!(
            "this incident has no report {named}; its phone may not have sent it yet"
        ))),
        [only] => Ok(only),
        _ => {
            let ids: Vec<_> = found.iter().map(ReportId::to_string).collect();
            Err(Error::Invalid(format!(
                "several reports have that code; give one of their ids: {}",
                ids.join(", ")
            )))
        }
    }
}

/// Gives what the report was before.
pub(crate) fn decide(
    server: &Server,
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
    review: Review,
    who: &str,
) -> Result<Review> {
    let missing = || Error::NotFound("There is no such report.".into());
    let before = db.derived(incident, report)?.ok_or_else(missing)?.report.review;
    let latest = db.history(incident, report)?.pop().ok_or_else(missing)?;
    db.add_review(&latest, review, jiff::Timestamp::now())?;
    rederive(server, db, incident, [report])?;
    db.audit(Some(incident), who, "report.review", &format!("{report} {review}"))?;
    Ok(before)
}

/// Fails if the public has changed the report since the log's position `seen`, so that nobody
/// vouches for words that they have not read. Gives the report's last position.
pub(crate) fn check_seen(
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
    seen: i64,
) -> Result<i64> {
    let history = db.history(incident, report)?;
    if history.iter().any(|entry| entry.position > seen && entry.sender.source == Source::Public) {
        let name =
            db.derived(incident, report)?.map(|derived| derived.report.name).unwrap_or_default();
        return Err(Error::Invalid(format!(
            "Nothing was decided: \"{name}\" has just been changed by its sender. Read it again."
        )));
    }
    Ok(history.last().map_or(0, |entry| entry.position))
}
