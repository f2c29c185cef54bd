//! The queue of reports that wait for a decision.

use askama::Template;
use axum::extract::{Path, State};
use serde::Deserialize;

use super::{Acting, Done, Fields, Page, PageContext, report};
use crate::{
    formats::{display, typed},
    model::{
        assignment::Order,
        error::{Error, Result},
        ids::Position,
        reconcile::Review,
    },
    operations::{
        assignments,
        review::{self, Decided, Queued, Viewed},
    },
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
    context: PageContext,
    decided: bool,
    skip: i64,
    has_more: bool,
    items: Vec<Queued>,
    teams: Vec<String>,
    differing: i64,
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Query(Choice { decided, skip }): Query<Choice>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let skip = i64::from(skip);
            let (items, has_more) = review::queue(db, &context.caller(), decided, skip, PER_PAGE)?;
            Ok(ReviewPage {
                teams: db.teams(context.key())?,
                differing: db.count_differing_levels(context.key())?,
                context,
                decided,
                skip,
                has_more,
                items,
            })
        })
        .await
}

/// Reads a report's id, and after it the log's position and the review that it was shown with, each
/// after an `@`.
fn viewed(text: &str) -> Result<Viewed> {
    let mut parts = text.split('@');
    Ok(Viewed {
        report: report::id(parts.next().unwrap_or_default())?,
        upto: parts.next().map_or(Position::END, |upto| upto.parse().unwrap_or_default()),
        review: parts.next().and_then(|review| review.parse().ok()),
    })
}

/// `do` is a review, or `assign`.
pub(super) async fn decide(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let reports: Vec<_> = fields.all("report").map(viewed).collect::<Result<_>>()?;
            if reports.is_empty() {
                return Err(Error::Invalid("Choose a report first.".into()));
            }
            let (mut undo, mut still_waiting) = (Vec::new(), 0);
            for &viewed in &reports {
                undo.push(if fields.text("do") == "assign" {
                    let (team, note) = (
                        fields.optional("team", "Team", typed::label)?,
                        fields.optional("note", "Note", typed::label)?,
                    );
                    let order =
                        Order { report: Some(viewed.report), team, note, ..Order::default() };
                    (
                        "assignment",
                        assignments::add(db, acting.key(), order, acting.who())?.to_string(),
                    )
                } else {
                    let Decided { viewed, before, still_waits } = review::decide_viewed(
                        db,
                        acting.key(),
                        viewed,
                        fields.parsed("do")?,
                        acting.who(),
                    )?;
                    still_waiting += i64::from(still_waits);
                    (
                        "review",
                        format!("{}@{}@{} {before}", viewed.report, viewed.upto, fields.text("do")),
                    )
                });
            }
            let what = match fields.text("do") {
                "assign" => "assigned for a visit",
                "unverified" => "put back in the queue",
                review => review,
            };
            let mut said =
                format!("{} {what}.", display::counted(reports.len() as i64, "report", "reports"));
            if still_waiting > 0 {
                said += &format!(
                    " {} a correction or a choice of values.",
                    display::counted(still_waiting, "still needs", "still need")
                );
            }
            Ok(Done::said(said).undone_by(acting.page("review/undo"), undo))
        })
        .await
}

pub(super) async fn undo(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let unreadable = || Error::Invalid("That cannot be undone.".into());
            for (report, before) in fields.all("review").filter_map(|step| step.split_once(' ')) {
                let viewed = viewed(report)?;
                let before = before.parse().map_err(|_| unreadable())?;
                review::decide_viewed(db, acting.key(), viewed, before, acting.who())?;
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
        .write(move |db, acting| {
            let id = report::id(&report)?;
            let note = fields.required("note", "The note", typed::label)?;
            let (number, team) = assignments::send_back(db, acting.key(), id, note, acting.who())?;
            Ok(Done::said(format!("It goes back to {team} at their next sync."))
                .undone_by(acting.page("review/undo"), vec![("assignment", number.to_string())]))
        })
        .await
}
