//! The county board, one cell of it, and the collection plan.

use askama::Template;
use axum::extract::{Path, State};
use jiff::Timestamp;
use serde::Deserialize;
use sizeup_shared::{
    CountyFips,
    eei::{Eei, Status},
};

use super::{Acting, Desk, Done, Fields, Page};
use crate::{
    formats::{format, typed},
    model::{
        board::{self, Basis, Cell, Posting, Row, Topic},
        error::{Error, Result},
        forms::catalogue,
        query::{Filter, Scope},
        settings::{Duty, hours_after},
    },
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
    desk: Desk,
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
    }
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

pub(super) async fn page(State(app): State<App>, desk: Desk, Query(choice): Query<Choice>) -> Page {
    desk.show(&app, move |_, db, desk| {
        let by_eei = choice.view == "eeis";
        let mut rows = crate::operations::board::read(db, &desk.incident, Scope::STAFF)?;
        rows.sort_by_cached_key(|row| {
            [Status::Red, Status::Yellow].map(|status| {
                -(row.cells().filter(|(_, cell)| cell.status == status).count() as i64)
            })
        });
        let mut rechecks = Vec::new();
        for eei in
            catalogue().iter().filter(|eei| eei.inspected && desk.settings.aftershock_at.is_some())
        {
            let filter = Filter {
                collection: Some(eei.id.clone()),
                until: desk.settings.aftershock_at,
                ..Filter::default()
            };
            let tallies = db.tallies(desk.key(), Scope::STAFF, &filter)?;
            rechecks.push((
                eei,
                tallies
                    .iter()
                    .filter(|tally| tally.rating.status != Status::Red)
                    .map(|tally| tally.count)
                    .sum(),
            ));
        }
        let shown = || Topic::all().filter(|topic| topic.eei().is_some() == by_eei);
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
            desk,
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
    desk: Desk,
    row: Row,
    topic: Topic,
    postings: Vec<Posting>,
}

fn county(text: &str) -> Result<CountyFips> {
    text.parse().map_err(|_| Error::NotFound("The board has no such county.".into()))
}

pub(super) async fn cell(
    State(app): State<App>,
    desk: Desk,
    Path((_, fips, topic)): Path<(String, String, String)>,
) -> Page {
    desk.show(&app, move |_, db, desk| {
        let (fips, topic) = (county(&fips)?, Topic::named(&topic)?);
        let row = crate::operations::board::read(db, &desk.incident, Scope::STAFF)?
            .into_iter()
            .find(|row| row.county == fips);
        let row = row.ok_or_else(|| {
            Error::NotFound(
                "That county is not on the board. Add it to the incident's area.".into(),
            )
        })?;
        Ok(CellPage {
            postings: db.postings_of_cell(desk.key(), &fips, topic.id())?,
            desk,
            row,
            topic,
        })
    })
    .await
}

pub(super) async fn set_cell(
    acting: Acting,
    Path((_, fips, topic)): Path<(String, String, String)>,
    fields: Fields,
) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            let view =
                if Topic::named(&topic)?.eei().is_some() { "board?view=eeis" } else { "board" };
            let posting = Posting {
                county: county(&fips)?,
                topic,
                status: fields.optional("status", "Status", str::parse)?,
                comment: fields.optional("comment", "Comment", typed::label)?.unwrap_or_default(),
                who: acting.who().to_owned(),
                at: Timestamp::now(),
            };
            crate::operations::board::post(db, acting.key(), &posting)?;
            Ok(Done::said("The board is updated.").go(acting.page(view)))
        })
        .await
}

/// With `clear`, takes it back. With no `at`, it struck just now.
pub(super) async fn aftershock(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            let mut before = None;
            crate::operations::settings::change(
                db,
                acting.key(),
                acting.who(),
                "aftershock.set",
                |settings| {
                    let typed = fields.optional("at", "Time", |text| {
                        text.parse().or_else(|_| typed::local_time(text, &settings.zone()))
                    })?;
                    if typed.is_some_and(|at| at > Timestamp::now()) {
                        return Err(Error::Invalid("That time is still to come.".into()));
                    }
                    let at = fields
                        .text("clear")
                        .is_empty()
                        .then(|| typed.unwrap_or_else(Timestamp::now));
                    before = std::mem::replace(&mut settings.aftershock_at, at);
                    Ok(at.map_or("none".to_owned(), |at| at.to_string()))
                },
            )?;
            let undo = before.map_or(("clear", "yes".to_owned()), |at| ("at", at.to_string()));
            Ok(Done::said("The board is updated.").undone_by(acting.page("aftershock"), vec![undo]))
        })
        .await
}

#[derive(Template)]
#[template(path = "plan.html")]
struct PlanPage {
    desk: Desk,
    lines: Vec<Line>,
}

struct Line {
    eei: &'static Eei,
    duty: Duty,
    due_at: Option<Timestamp>,
    /// Counties.
    overdue: usize,
    stale: usize,
}

pub(super) async fn plan(State(app): State<App>, desk: Desk) -> Page {
    desk.show(&app, |_, db, desk| {
        let rows = crate::operations::board::read(db, &desk.incident, Scope::STAFF)?;
        let lines = board::eeis().map(|eei| {
            let cells = || {
                rows.iter()
                    .flat_map(Row::cells)
                    .filter(|(topic, _)| topic.id() == eei.id)
                    .map(|(_, cell)| cell)
            };
            let duty = desk.settings.duty(eei);
            let due_at =
                duty.due_hours.map(|hours| hours_after(desk.settings.start(&desk.incident), hours));
            Line {
                eei,
                duty,
                due_at,
                overdue: cells().filter(|cell| cell.overdue).count(),
                stale: cells().filter(|cell| cell.stale).count(),
            }
        });
        Ok(PlanPage { lines: lines.collect(), desk })
    })
    .await
}

pub(super) async fn set_plan(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            let hours = |text: &str| {
                text.parse::<u16>().map(u32::from).map_err(|_| "give a whole number of hours")
            };
            crate::operations::settings::change(
                db,
                acting.key(),
                acting.who(),
                "plan.set",
                |settings| {
                    let mut changed = Vec::new();
                    for eei @ Eei { id, title, .. } in board::eeis() {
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
                        if duty != settings.duty(eei) {
                            settings.plan.insert(id.clone(), duty);
                            changed.push(id.as_str());
                        }
                    }
                    Ok(changed.join(", "))
                },
            )?;
            Ok(Done::said("The plan is saved."))
        })
        .await
}
