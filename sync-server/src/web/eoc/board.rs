//! The county board, one cell of it, and the collection plan.

use askama::Template;
use axum::extract::{Path, State};
use jiff::Timestamp;
use serde::Deserialize;
use sizeup_shared::{
    CountyFips,
    eei::{Eei, Status},
};

use super::{Acting, Done, Fields, Page, PageContext};
use crate::{
    formats::{display, typed},
    model::{
        board::{Basis, Cell, Line, Posting, Row, Topic, eeis, plan as plan_lines},
        clash::Saved,
        error::{Error, Result},
        reconcile::to_millisecond,
        settings::{Duty, Settings},
    },
    operations::board,
    web::{App, Query},
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Choice {
    /// `eeis`, or else the lifelines.
    view: String,
    /// The column that the map shows.
    map: String,
}

#[derive(Template)]
#[template(path = "board.html")]
struct BoardPage {
    context: PageContext,
    by_eei: bool,
    mapped: Topic,
    /// Those with the most red, then yellow, first.
    rows: Vec<Row>,
    /// What was inspected before the aftershock, and how much of it.
    rechecks: Vec<(&'static Eei, i64)>,
}

impl BoardPage {
    fn shows(&self, topic: &Topic) -> bool {
        topic.eei().is_some() == self.by_eei
            && is_watched(topic, &self.context.settings, &self.rows)
    }
}

/// An EEI that has little to do with the hazard has no column until it has news.
fn is_watched(topic: &Topic, settings: &Settings, rows: &[Row]) -> bool {
    let mut cells = rows.iter().flat_map(Row::cells);
    topic.eei().is_none_or(|eei| !settings.is_quiet(eei))
        || cells.any(|(own, cell)| own.id() == topic.id() && cell.basis != Basis::Nothing)
}

/// All that a cell's colour and marks say.
fn describe(cell: &Cell) -> String {
    let basis = match cell.basis {
        Basis::Nothing => "no news",
        Basis::Reports => "from field reports",
        Basis::Hand => "set by hand",
        Basis::Eeis => "from its EEIs",
    };
    let marks = [
        (true, basis),
        (cell.overdue, "overdue"),
        (cell.stale, "stale"),
        (cell.recheck, "needs another look"),
    ];
    marks
        .iter()
        .filter(|(is, _)| *is)
        .fold(cell.status.label().to_owned(), |text, (_, mark)| format!("{text}, {mark}"))
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Query(choice): Query<Choice>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let by_eei = choice.view == "eeis";
            let mut rows = board::read(db, &context.incident)?;
            rows.sort_by_cached_key(|row| {
                [Status::Red, Status::Yellow].map(|status| {
                    -(row.cells().filter(|(_, cell)| cell.status == status).count() as i64)
                })
            });
            let rechecks = match context.settings.aftershock_at {
                Some(at) => board::rechecks(db, context.key(), at)?,
                None => Vec::new(),
            };
            let shown = || {
                Topic::all().filter(|topic| {
                    topic.eei().is_some() == by_eei && is_watched(topic, &context.settings, &rows)
                })
            };
            let known = |topic: &Topic| {
                rows.iter()
                    .flat_map(Row::cells)
                    .any(|(own, cell)| own.id() == topic.id() && cell.status != Status::Unknown)
            };
            let mapped = shown()
                .find(|topic| topic.id() == choice.map)
                .or_else(|| shown().find(known))
                .or(shown().next());
            Ok(BoardPage {
                mapped: mapped.ok_or_else(|| Error::internal("the board has no columns"))?,
                context,
                by_eei,
                rows,
                rechecks,
            })
        })
        .await
}

#[derive(Template)]
#[template(path = "cell.html")]
struct CellPage {
    context: PageContext,
    row: Row,
    topic: Topic,
    /// Newest first.
    postings: Vec<Posting>,
}

/// A cell's form, as its last posting filled it.
fn saved_cell(postings: &[Posting]) -> Saved {
    let last = postings.first();
    Saved::whole()
        .with("status", "Status", last.and_then(|last| last.status).map_or("", Status::as_str))
        .with("comment", "Comment", last.map_or("", |last| &last.comment))
}

fn saved_plan(settings: &Settings) -> Saved {
    eeis().fold(Saved::default(), |saved, eei @ Eei { id, title, .. }| {
        let Duty { owner, due_hours, stale_hours } = settings.duty(eei);
        saved
            .with(format!("owner:{id}"), format!("Owner of {title}"), owner)
            .with(
                format!("due:{id}"),
                format!("Hours until {title} is due"),
                due_hours.map(|hours| hours.to_string()).unwrap_or_default(),
            )
            .with(
                format!("stale:{id}"),
                format!("Hours until {title} is stale"),
                stale_hours.to_string(),
            )
    })
}

fn county(text: &str) -> Result<CountyFips> {
    text.parse().map_err(|_| Error::NotFound("The board has no such county.".into()))
}

pub(super) async fn cell(
    State(app): State<App>,
    context: PageContext,
    Path((_, fips, topic)): Path<(String, String, String)>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let (fips, topic) = (county(&fips)?, Topic::named(&topic)?);
            let row =
                board::read(db, &context.incident)?.into_iter().find(|row| row.county == fips);
            let row = row.ok_or_else(|| {
                Error::NotFound(
                    "That county is not on the board. Add it to the incident's area.".into(),
                )
            })?;
            Ok(CellPage {
                postings: db.postings_of_cell(context.key(), &fips, topic.id())?,
                context,
                row,
                topic,
            })
        })
        .await
}

pub(super) async fn set_cell(
    acting: Acting,
    Path((_, fips, topic)): Path<(String, String, String)>,
    mut fields: Fields,
) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let postings = db.postings_of_cell(acting.key(), &county(&fips)?, &topic)?;
            fields.check_against(&saved_cell(&postings), || {
                Ok(postings.first().map(|last| last.who.clone()))
            })?;
            let view =
                if Topic::named(&topic)?.eei().is_some() { "board?view=eeis" } else { "board" };
            let posting = Posting {
                county: county(&fips)?,
                topic,
                status: fields.optional("status", "Status", str::parse)?,
                comment: fields.optional("comment", "Comment", typed::label)?.unwrap_or_default(),
                staff_only: fields.text("readers") == "staff",
                who: acting.who().to_owned(),
                at: Timestamp::now(),
            };
            board::post(db, acting.key(), &posting)?;
            Ok(Done::said("The board is updated.").go(acting.page(view)))
        })
        .await
}

/// `clear` is the time of one to take back, or `yes` for the latest. With no `at`, one struck just now.
pub(super) async fn aftershock(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write_and_sweep(move |db, acting| {
            let settings = db.settings(acting.key())?;
            let time =
                |text: &str| text.parse().or_else(|_| typed::local_time(text, &settings.zone()));
            let has_struck = fields.text("clear").is_empty();
            let at = match fields.text("clear") {
                "" => fields
                    .optional("at", "Time", time)?
                    .unwrap_or_else(|| to_millisecond(Timestamp::now())),
                "yes" => settings
                    .aftershock_at
                    .ok_or_else(|| Error::Invalid("No aftershock is recorded.".into()))?,
                _ => fields.required("clear", "Time", time)?,
            };
            board::set_aftershock(db, acting.key(), at, has_struck, acting.who())?;
            let undo = (if has_struck { "clear" } else { "at" }, at.to_string());
            Ok(Done::said("The board, the map and the feeds are updated.")
                .undone_by(acting.page("aftershock"), vec![undo]))
        })
        .await
}

#[derive(Template)]
#[template(path = "plan.html")]
struct PlanPage {
    context: PageContext,
    lines: Vec<Line>,
}

pub(super) async fn plan(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let rows = board::read(db, &context.incident)?;
            Ok(PlanPage { lines: plan_lines(&context.incident, &context.settings, &rows), context })
        })
        .await
}

pub(super) async fn set_plan(acting: Acting, mut fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let saved = saved_plan(&db.settings(acting.key())?);
            fields.check_against(&saved, || Ok(db.last_to(acting.key(), "plan.set", "")?))?;
            let hours = |text: &str| {
                text.parse::<u16>().map(u32::from).map_err(|_| "give a whole number of hours")
            };
            let mut duties = Vec::new();
            for eei @ Eei { id, title, .. } in eeis() {
                let duty = Duty {
                    owner: fields.required(
                        &format!("owner:{id}"),
                        &format!("The owner of {title}"),
                        typed::label,
                    )?,
                    due_hours: fields.optional(
                        &format!("due:{id}"),
                        &format!("When {title} is due"),
                        hours,
                    )?,
                    stale_hours: fields.required(
                        &format!("stale:{id}"),
                        &format!("When {title} is stale"),
                        hours,
                    )?,
                };
                duties.push((eei, duty));
            }
            board::set_plan(db, acting.key(), duties, acting.who())?;
            Ok(Done::said("The plan is saved.").go(acting.page("plan")))
        })
        .await
}
