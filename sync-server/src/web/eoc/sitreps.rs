//! Drafting, editing, issuing and reading situation reports.

use askama::Template;
use axum::extract::{Path, State};
use jiff::Timestamp;

use super::{Acting, Done, Fields, Page, PageContext, download};
use crate::{
    formats::{display, typed},
    model::{
        error::Result,
        sitrep::{Sitrep, next_period},
    },
    operations::sitreps,
    web::App,
};

#[derive(Template)]
#[template(path = "sitreps.html")]
struct ListPage {
    context: PageContext,
    sitreps: Vec<Sitrep>,
    /// The period that is offered for the next.
    next: (Timestamp, Timestamp),
}

pub(super) async fn list(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let sitreps = db.sitreps(context.key())?;
            let next = next_period(sitreps.first(), context.settings.start(&context.incident));
            Ok(ListPage { context, sitreps, next })
        })
        .await
}

pub(super) async fn draft(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let zone = db.settings(acting.key())?.zone();
            let time =
                |name, label| fields.required(name, label, |text| typed::local_time(text, &zone));
            let number = sitreps::draft(
                db,
                &acting.caller.incident,
                time("starts", "The start")?,
                time("ends", "The end")?,
                acting.who(),
            )?;
            Ok(Done::default().go(acting.page(format!("sitreps/{number}"))))
        })
        .await
}

#[derive(Template)]
#[template(path = "sitrep.html")]
struct SitrepPage {
    context: PageContext,
    sitrep: Sitrep,
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Path((_, number)): Path<(String, String)>,
) -> Page {
    context
        .show(&app, move |db, context| {
            Ok(SitrepPage { sitrep: sitreps::find(db, &context.incident, &number)?, context })
        })
        .await
}

pub(super) async fn text(
    State(app): State<App>,
    context: PageContext,
    Path((_, number)): Path<(String, String)>,
) -> Page {
    let slug = context.incident.info.slug.clone();
    let sitrep = app.read(move |db| sitreps::find(db, &context.incident, &number)).await?;
    Ok(download(
        &format!("{slug}-sitrep-{}.txt", sitrep.number),
        "text/plain; charset=utf-8",
        sitrep.text().into(),
    ))
}

/// With `issue`, also freezes it.
pub(super) async fn save(
    acting: Acting,
    Path((_, number)): Path<(String, String)>,
    fields: Fields,
) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let incident = &acting.caller.incident;
            let draft = sitreps::find(db, incident, &number)?;
            let edited = sitreps::edit(
                db,
                incident,
                draft,
                fields.text("version"),
                fields.text("narrative"),
                acting.who(),
            )?;
            let said = match fields.text("issue") {
                "" => "The draft is saved.",
                _ => {
                    sitreps::issue(db, incident, edited, acting.who()).map(|()| "It is issued.")?
                }
            };
            Ok(Done::said(said).go(acting.page(format!("sitreps/{number}"))))
        })
        .await
}
