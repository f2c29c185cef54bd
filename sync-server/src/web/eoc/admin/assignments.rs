//! The sites that teams are asked to assess.

use askama::Template;
use axum::extract::State;

use crate::{
    formats::{display, typed},
    model::{
        assignment::{Assigned, Order},
        error::Result,
    },
    operations::{assignments, incidents},
    web::{
        App, Query,
        eoc::{Acting, Done, Fields, Page, PageContext, review::Choice},
    },
};

const PER_PAGE: i64 = 200;

#[derive(Template)]
#[template(path = "admin/assignments.html")]
struct AssignmentsPage {
    context: PageContext,
    teams: Vec<String>,
    open: i64,
    total: i64,
    skip: i64,
    /// The open ones first, and within each the newest.
    assignments: Vec<Assigned>,
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Query(choice): Query<Choice>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let mut all = db.assignments(context.key(), None)?;
            all.sort_by_key(|assigned| {
                (assigned.done || assigned.cancelled, std::cmp::Reverse(assigned.number))
            });
            let (open, total) = (
                all.partition_point(|assigned| !assigned.done && !assigned.cancelled) as i64,
                all.len() as i64,
            );
            let assignments =
                all.into_iter().skip(choice.skip as usize).take(PER_PAGE as usize).collect();
            Ok(AssignmentsPage {
                teams: db.teams(context.key())?,
                context,
                open,
                total,
                skip: choice.skip.into(),
                assignments,
            })
        })
        .await
}

pub(super) async fn add(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let area = incidents::area(db, acting.key())?;
            let order = Order {
                name: Some(fields.required("name", "The address or name", typed::label)?),
                at: fields.optional("at", "Place", |text| typed::place_near(text, area))?,
                team: fields.optional("team", "Team", typed::label)?,
                note: fields.optional("note", "Note", typed::label)?,
                report: None,
            };
            let number = assignments::add(db, acting.key(), order, acting.who())?;
            Ok(Done::said("Phones get it at their next sync.")
                .undone_by(acting.page("review/undo"), vec![("assignment", number.to_string())]))
        })
        .await
}
