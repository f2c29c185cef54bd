//! Correcting a report, settling its conflicts, and going back to an earlier revision.

use askama::Template;
use axum::extract::{Path, State};
use sizeup_shared::{
    Content, ReportId,
    form::Filling,
    place::{Fix, Geometry},
};

use super::{
    Acting, Done, Fields, Page, PageContext, draw,
    questions::{self, Questions},
    report,
};
use crate::{
    formats::{display, typed},
    model::{access::ActorKind, error::Result, ids::Position, reconcile::Source},
    operations::{
        corrections::{self, Correction, Seen},
        incidents,
        server::Server,
    },
    web::App,
};

#[derive(Template)]
#[template(path = "correct.html")]
struct CorrectPage {
    context: PageContext,
    report: ReportId,
    name: String,
    upto: Position,
    place: Option<String>,
    is_public: bool,
    observed: String,
    /// Answers that the form has no question for.
    strays: Vec<String>,
    /// HTML.
    questions: String,
}

/// `None` for a line or an area, which a typed point must not replace, and for a place that one of
/// the questions gives.
fn place_of(content: &Content, filling: &Filling) -> Option<String> {
    match &content.geometry {
        _ if filling.place(true).is_some() => None,
        Some(point @ Geometry::Point(_)) => point.anchor().map(|at| at.to_string()),
        Some(_) => None,
        None => Some(String::new()),
    }
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Path((_, report)): Path<(String, String)>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let report = report::id(&report)?;
            let seen = Seen::read(db, &context.caller(), report, Position::END)?;
            let (filling, content) = seen.filling()?;
            // A report that came by a call has no phone to be seen on.
            let public = seen.history.iter().find(|entry| entry.sender.source == Source::Public);
            let author = public.map(|entry| db.actor(entry.sender.author)).transpose()?;
            Ok(CorrectPage {
                name: filling.report_name(),
                upto: seen.position(),
                place: place_of(&content, &filling),
                is_public: author.is_some_and(|author| author.kind != ActorKind::Account),
                observed: content.observed_at.to_string(),
                strays: filling
                    .form()
                    .strays(&content.answers)
                    .into_iter()
                    .map(|stray| stray.path)
                    .collect(),
                questions: draw(&Questions::of(&filling))?,
                context,
                report,
            })
        })
        .await
}

fn seen(server: &Server, acting: &Acting, report: &str, fields: &Fields) -> Result<Seen> {
    let (report, upto) = (report::id(report)?, fields.parsed("upto")?);
    server.store.read(|db| Seen::read(db, &acting.caller, report, upto))
}

/// Without `save`, only draws the questions afresh.
pub(super) async fn save(
    acting: Acting,
    Path((_, report)): Path<(String, String)>,
    fields: Fields,
) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let seen = seen(server, acting, &report, &fields)?;
            let (mut filling, mut content) = seen.filling()?;
            let place = place_of(&content, &filling);
            questions::apply(&mut filling, &fields);
            if fields.text("save").is_empty() {
                return Done::showing(&Questions::of(&filling));
            }
            if place.is_some_and(|place| place != fields.text("place")) {
                let area = server.store.read(|db| incidents::area(db, acting.key()))?;
                let at = fields.optional("place", "Place", |text| typed::place_near(text, area))?;
                (content.geometry, content.fix) =
                    at.map(|at| (Geometry::Point(vec![at.lon, at.lat]), Fix::by("eoc"))).unzip();
            }
            content.observed_at = fields.required("observed", "Observed", str::parse)?;
            let correction = seen.correcting(&filling, content)?;
            Ok(store(server, acting, &fields, &seen, correction, "The correction is saved.")?
                .go(acting.page(format!("reports/{report}"))))
        })
        .await
}

pub(super) async fn restore(
    acting: Acting,
    Path((_, report)): Path<(String, String)>,
    fields: Fields,
) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let seen = seen(server, acting, &report, &fields)?;
            let correction = seen.restoring(fields.parsed("revision")?)?;
            store(server, acting, &fields, &seen, correction, "Version restored.")
        })
        .await
}

pub(super) async fn settle(
    acting: Acting,
    Path((_, report)): Path<(String, String)>,
    fields: Fields,
) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let seen = seen(server, acting, &report, &fields)?;
            let correction = seen.settling(|index| fields.parsed(&format!("conflict-{index}")))?;
            store(
                server,
                acting,
                &fields,
                &seen,
                correction,
                "The conflict is settled. The other values stay in the report's history.",
            )
        })
        .await
}

fn store(
    server: &Server,
    acting: &Acting,
    fields: &Fields,
    seen: &Seen,
    correction: Correction,
    said: &str,
) -> Result<Done> {
    let held = corrections::save(server, &acting.caller, seen, correction, fields.text("over"))?;
    Ok(Done::said(
        held.map_or(said.to_owned(), |reason| format!("It is saved, and is held: {reason}.")),
    ))
}
