//! The EOC's decisions about reports.

use sizeup_shared::ReportId;

use super::{
    corrections::Seen,
    history::{self, Dispute},
};
use crate::{
    log::derive::rederive,
    model::{
        access::Caller,
        error::{Error, Result},
        ids::{IncidentKey, Position},
        query::Listed,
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
    rederive(db, incident, [report])?;
    db.audit(Some(incident), who, "report.review", &format!("{report} {review}"))?;
    Ok(before)
}

/// Fails if the public has changed the report since the log's position `seen`, so that nobody
/// vouches for words that they have not read. Gives the report's last position.
fn check_seen(
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
    seen: Position,
) -> Result<Position> {
    let history = db.history(incident, report)?;
    if history.iter().any(|entry| entry.position > seen && entry.sender.source == Source::Public) {
        let name =
            db.derived(incident, report)?.map(|derived| derived.report.name).unwrap_or_default();
        return Err(Error::Invalid(format!(
            "Nothing was decided: \"{name}\" has just been changed by its sender. Read it again."
        )));
    }
    Ok(history.last().map(|entry| entry.position).unwrap_or_default())
}

pub(crate) struct Queued {
    pub(crate) listed: Listed,
    pub(crate) is_assigned: bool,
    /// The answers, on one line.
    pub(crate) gist: String,
    pub(crate) dispute: Dispute,
}

/// A report, and the position in the log up to which its reviewer has seen it.
#[derive(Clone, Copy)]
pub(crate) struct Viewed {
    pub(crate) report: ReportId,
    pub(crate) upto: Position,
    /// What had been decided about it then.
    pub(crate) review: Option<Review>,
}

/// A decision that was made, with what it takes to undo it.
pub(crate) struct Decided {
    pub(crate) viewed: Viewed,
    pub(crate) before: Review,
    /// Whether it was verified and still needs a correction or a choice of values.
    pub(crate) still_waits: bool,
}

/// Decides on a report as it was viewed. It is verified only if its reviewer has read all of it.
pub(crate) fn decide_viewed(
    db: &mut Db,
    incident: IncidentKey,
    Viewed { report, upto, review: seen }: Viewed,
    review: Review,
    who: &str,
) -> Result<Decided> {
    let vouches = review == Review::Verified;
    let upto = check_seen(db, incident, report, if vouches { upto } else { Position::END })?;
    if let Some(now) = db.derived(incident, report)?.map(|derived| derived.report)
        && seen.is_some_and(|seen| ![seen, review].contains(&now.review))
    {
        let colleague = db.last_to(incident, "report.review", &report.to_string())?;
        return Err(Error::Invalid(format!(
            "Nothing was decided: \"{}\" has just been marked {} by {}. Look at it again.",
            now.name,
            now.review,
            colleague.as_deref().unwrap_or("someone else")
        )));
    }
    let before = decide(db, incident, report, review, who)?;
    let waits = db
        .derived(incident, report)?
        .is_some_and(|derived| derived.report.held.is_some() || derived.report.conflict);
    Ok(Decided {
        viewed: Viewed { report, upto, review: Some(review) },
        before,
        still_waits: waits && vouches,
    })
}

/// A page of the reports that wait, or of those that were `decided`, and whether there are more.
pub(crate) fn queue(
    db: &mut Db,
    caller: &Caller,
    decided: bool,
    skip: i64,
    limit: i64,
) -> Result<(Vec<Queued>, bool)> {
    let incident = caller.incident.key;
    let found = if decided {
        db.decided(incident, skip, limit + 1)?.into_iter().map(|listed| (listed, false)).collect()
    } else {
        db.queue(incident, skip, limit + 1)?
    };
    let has_more = found.len() as i64 > limit;
    let page = found.into_iter().take(limit as usize).map(|(listed, is_assigned)| {
        let seen = Seen::read(db, caller, listed.report.id, Position::END)?;
        let gist = gist(&seen, &listed.report.name)?;
        Ok(Queued { dispute: history::dispute(db, &seen)?, listed, is_assigned, gist })
    });
    Ok((page.collect::<Result<_>>()?, has_more))
}

fn gist(seen: &Seen, name: &str) -> Result<String> {
    let answers = seen.state()?.filling.map(|filling| filling.described()).unwrap_or_default();
    let shown = answers.into_iter().filter(|answer| {
        !answer.kind.is_file() && answer.kind.is_shown() && !answer.private && answer.text != name
    });
    // A bare Yes, No or number says nothing without its question.
    let words = shown.map(|answer| {
        if answer.text.chars().filter(|c| c.is_alphabetic()).count() <= 3 {
            format!("{} {}", answer.label, answer.text)
        } else {
            answer.text
        }
    });
    Ok(Vec::from_iter(words).join(" · ").chars().take(300).collect())
}
