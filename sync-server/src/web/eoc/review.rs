//! The queue of reports that wait for a decision.

use askama::Template;
use axum::extract::{Path, State};
use serde::Deserialize;
use sizeup_shared::ReportId;

use super::{
    Acting, Desk, Done, Fields, Page,
    history::{self, Dispute},
    report,
};
use crate::{
    formats::{format, typed},
    model::{
        assignment::Order,
        error::{Error, Result},
        query::Listed,
        reconcile::Review,
    },
    operations::{assignments, corrections::Seen, review},
    web::{App, Query},
};

pub(super) const PER_PAGE: i64 = 50;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Choice {
    decided: bool,
    pub(super) skip: u32,
}

#[derive(Template)]
#[template(path = "review.html")]
struct ReviewPage {
    desk: Desk,
    decided: bool,
    skip: i64,
    has_more: bool,
    items: Vec<Item>,
    teams: Vec<String>,
}

struct Item {
    listed: Listed,
    is_assigned: bool,
    /// The answers, on one line.
    gist: String,
    dispute: Dispute,
}

pub(super) async fn page(
    State(app): State<App>,
    desk: Desk,
    Query(Choice { decided, skip }): Query<Choice>,
) -> Page {
    desk.show(&app, move |server, db, desk| {
        let (key, skip) = (desk.key(), i64::from(skip));
        let found = match decided {
            true => db
                .decided(key, skip, PER_PAGE + 1)?
                .into_iter()
                .map(|listed| (listed, false))
                .collect(),
            false => db.queue(key, skip, PER_PAGE + 1)?,
        };
        let (has_more, mut items) = (found.len() as i64 > PER_PAGE, Vec::new());
        for (listed, is_assigned) in found.into_iter().take(PER_PAGE as usize) {
            let seen = Seen::read(server, db, &desk.caller(), listed.report.id, i64::MAX)?;
            let answers =
                seen.state()?.filling.map(|filling| filling.described()).unwrap_or_default();
            let answers = answers.into_iter().filter(|answer| {
                !answer.kind.is_file()
                    && answer.kind.is_shown()
                    && !answer.private
                    && answer.text != listed.report.name
            });
            let gist = answers
                .map(|answer| answer.text)
                .collect::<Vec<_>>()
                .join(" · ")
                .chars()
                .take(300)
                .collect();
            items.push(Item { dispute: history::dispute(db, &seen)?, listed, is_assigned, gist });
        }
        Ok(ReviewPage { teams: db.teams(key)?, desk, decided, skip, has_more, items })
    })
    .await
}

/// Reads a report's id, with the log's position at which it was shown after an `@`.
fn as_seen(text: &str) -> Result<(ReportId, i64)> {
    match text.split_once('@') {
        Some((id, seen)) => Ok((report::id(id)?, seen.parse().unwrap_or(0))),
        None => Ok((report::id(text)?, i64::MAX)),
    }
}

/// `do` is a review, or `assign`.
pub(super) async fn decide(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |server, db, acting| {
            let reports: Vec<_> = fields.all("report").map(as_seen).collect::<Result<_>>()?;
            if reports.is_empty() {
                return Err(Error::Invalid("Choose a report first.".into()));
            }
            let (mut undo, mut still_waiting) = (Vec::new(), 0);
            for &(id, seen) in &reports {
                undo.push(if fields.text("do") == "assign" {
                    let (team, note) = (
                        fields.optional("team", "Team", typed::label)?,
                        fields.optional("note", "Note", typed::label)?,
                    );
                    let order = Order { report: Some(id), team, note, ..Order::default() };
                    (
                        "assignment",
                        assignments::add(db, acting.key(), order, acting.who())?.to_string(),
                    )
                } else {
                    let decision = fields.parsed("do")?;
                    let vouched = if decision == Review::Verified { seen } else { i64::MAX };
                    let position = review::check_seen(db, acting.key(), id, vouched)?;
                    let before =
                        review::decide(server, db, acting.key(), id, decision, acting.who())?;
                    let waits = db.derived(acting.key(), id)?.is_some_and(|derived| {
                        derived.report.held.is_some() || derived.report.conflict
                    });
                    still_waiting += i64::from(waits && decision == Review::Verified);
                    ("review", format!("{id}@{position} {before}"))
                });
            }
            let what = match fields.text("do") {
                "assign" => "assigned for a visit",
                "unverified" => "put back in the queue",
                review => review,
            };
            let mut said =
                format!("{} {what}.", format::counted(reports.len() as i64, "report", "reports"));
            if still_waiting > 0 {
                said += &format!(
                    " {} a correction or a choice of values.",
                    format::counted(still_waiting, "still needs", "still need")
                );
            }
            Ok(Done::said(said).undone_by(acting.page("review/undo"), undo))
        })
        .await
}

pub(super) async fn undo(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |server, db, acting| {
            let unreadable = || Error::Invalid("That cannot be undone.".into());
            for (report, before) in fields.all("review").filter_map(|step| step.split_once(' ')) {
                let ((id, seen), before) =
                    (as_seen(report)?, before.parse().map_err(|_| unreadable())?);
                if before == Review::Verified {
                    review::check_seen(db, acting.key(), id, seen)?;
                }
                review::decide(server, db, acting.key(), id, before, acting.who())?;
            }
            for number in fields.all("assignment") {
                assignments::cancel(
                    db,
                    acting.key(),
                    number.parse().map_err(|_| unreadable())?,
                    acting.who(),
                )?;
            }
            Ok(Done::said("Undone."))
        })
        .await
}

/// Puts the report on its own team's list, with a note.
pub(super) async fn send_back(
    acting: Acting,
    Path((_, report)): Path<(String, String)>,
    fields: Fields,
) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            let id = report::id(&report)?;
            let team = db.derived(acting.key(), id)?.and_then(|derived| derived.report.owner.team);
            let team = team.ok_or_else(|| {
                Error::Invalid("No team made this report. Assign it for a visit instead.".into())
            })?;
            let said = format!("It goes back to {team} at their next sync.");
            let note = Some(fields.required("note", "The note", typed::label)?);
            let number = assignments::add(
                db,
                acting.key(),
                Order { report: Some(id), team: Some(team), note, ..Order::default() },
                acting.who(),
            )?;
            Ok(Done::said(said)
                .undone_by(acting.page("review/undo"), vec![("assignment", number.to_string())]))
        })
        .await
}
