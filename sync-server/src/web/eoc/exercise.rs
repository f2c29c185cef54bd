//! An exercise's script, on a timeline and a map, and how its players did.

use askama::Template;
use axum::{
    Json, Router,
    extract::State,
    routing::{get, post},
};
use jiff::Timestamp;
use serde_json::{Value, json};

use super::{Acting, Done, Fields, Page, PageContext, download};
use crate::{
    exchange::{
        exercise::{self, script},
        feeds::export::csv_line,
    },
    formats::display,
    model::{
        access::{Actor, Caller, Refusal},
        error::{Error, Result},
        exercise::{Inject, may_control},
        notices::collection_title,
    },
    web::App,
};

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/exercise", get(page).post(control))
        .route("/exercise/script", post(import))
        .route("/exercise/controllers", post(appoint))
        .route("/exercise/after-action.csv", get(after_action))
        .route("/injects.geojson", get(places))
}

#[derive(Template)]
#[template(path = "exercise.html")]
struct ExercisePage {
    context: PageContext,
    /// `None` for an administrator who is no controller.
    injects: Option<Vec<Inject>>,
    /// Empty for whoever may not appoint.
    accounts: Vec<Actor>,
}

/// As in `1:05`.
fn hours(seconds: &i64) -> String {
    format!("{}:{:02}", seconds / 3_600, seconds / 60 % 60)
}

impl Inject {
    /// From its release, in minutes to one decimal place.
    fn minutes_to(&self, later: &Option<Timestamp>) -> Option<f64> {
        Some((later.as_ref()?.duration_since(self.released_at?).as_secs_f64() / 6.0).round() / 10.0)
    }

    fn players(&self) -> String {
        if self.event.players.is_empty() {
            "Any team".to_owned()
        } else {
            self.event.players.join(", ")
        }
    }
}

async fn page(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let appoints = context.runs_exercise() && context.staff.actor.runs_server();
            let injects = match script(db, &context.caller()) {
                Err(Error::Refused(_)) if appoints => None,
                script => Some(script?),
            };
            let accounts = db
                .accounts()?
                .into_iter()
                .filter(|account| appoints && account.is_staff() && !account.revoked)
                .collect();
            Ok(ExercisePage { context, injects, accounts })
        })
        .await
}

async fn places(State(app): State<App>, caller: Caller) -> Result<Json<Value>> {
    let injects = app.read(move |db| script(db, &caller)).await?;
    let features = injects.iter().filter_map(|Inject { event, released_at, .. }| {
        let properties = json!({"label": format!("{}: {}", event.number, event.synopsis), "text": event.number, "page": format!("exercise#inject-{}", event.row), "past": released_at.is_some()});
        Some(json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": [event.at?.lon, event.at?.lat]}, "properties": properties}))
    });
    Ok(Json(json!({"type": "FeatureCollection", "features": Vec::from_iter(features)})))
}

async fn after_action(State(app): State<App>, context: PageContext) -> Page {
    let caller = context.caller();
    let header = [
        "exercise",
        "number",
        "synopsis",
        "player",
        "expected_action",
        "eei",
        "released_at",
        "minutes_to_report",
        "minutes_to_review",
    ];
    let rows = app.read(move |db| script(db, &caller)).await?.into_iter().map(|inject| {
        let (event, [report, review]) = (
            &inject.event,
            [&inject.reported_at, &inject.reviewed_at].map(|at| json!(inject.minutes_to(at))),
        );
        [
            json!(true),
            json!(event.number),
            json!(event.synopsis),
            json!(inject.players()),
            json!(event.action),
            json!(event.eei),
            json!(inject.released_at),
            report,
            review,
        ]
    });
    let csv = String::from_iter(
        [header.map(Value::from)].into_iter().chain(rows).map(|row| csv_line(&row)),
    );
    Ok(download(
        &format!("EXERCISE-{}-after-action.csv", context.incident.info.slug),
        "text/csv; charset=utf-8",
        format!("\u{FEFF}{csv}"),
    ))
}

/// Takes the number of an event to `release`, or `clock` as `run` or `pause`.
async fn control(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            may_control(&db.settings(acting.key())?, &acting.caller.actor)?;
            match fields.text("release") {
                "" => exercise::run_clock(
                    db,
                    &acting.caller.incident,
                    fields.text("clock") == "run",
                    acting.who(),
                )
                .map(|()| Done::default()),
                number => exercise::release(db, acting.key(), number, acting.who())
                    .map(|()| Done::said("Phones get it at their next sync.")),
            }
        })
        .await
}

async fn import(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            may_control(&db.settings(acting.key())?, &acting.caller.actor)?;
            exercise::import(db, &acting.caller.incident, &fields.file()?.bytes()?, acting.who())
                .map(Done::said)
        })
        .await
}

async fn appoint(acting: Acting, fields: Fields) -> Result<Done> {
    if !acting.caller.actor.runs_server() {
        return Err(Refusal::Forbidden("Only an administrator appoints controllers.").into());
    }
    acting
        .write(move |db, acting| {
            exercise::appoint(
                db,
                &acting.caller.incident,
                fields.text("account"),
                fields.text("remove").is_empty(),
                acting.who(),
            )?;
            Ok(Done::said("Saved.").go(acting.page("exercise")))
        })
        .await
}
