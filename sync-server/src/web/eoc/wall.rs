//! The wall display: the incident's figures and map, with nothing to press and nothing private.

use askama::Template;
use axum::{
    extract::State,
    response::{IntoResponse, Redirect},
};
use sizeup_shared::eei::DAMAGE;

use super::{Page, PageContext, Watching, context};
use crate::{
    formats::display,
    model::{
        access::Actor,
        areas::Progress,
        error::Error,
        query::{Filter, Scope},
    },
    operations::{
        access,
        areas::progress,
        overview::{self, Duplicates, Overview},
    },
    web::App,
};

/// With no report for this long, the wall says so.
const QUIET_HOURS: i64 = 2;

#[derive(Template)]
#[template(path = "wall.html")]
struct WallPage {
    context: PageContext,
    overview: Overview,
    progress: Progress,
}

impl WallPage {
    fn quiet_hours(&self) -> Option<i64> {
        let hours = self.context.now.duration_since(self.overview.received_at?).as_hours();
        Some(hours).filter(|hours| *hours >= QUIET_HOURS && !self.context.incident.closed)
    }
}

pub(super) async fn page(State(app): State<App>, Watching(context): Watching) -> Page {
    context
        .show(&app, |db, context| {
            let filter = Filter { collection: Some(DAMAGE.to_owned()), ..Filter::default() };
            let mut overview = overview::read(db, &context.incident, filter, None)?;
            let progress = match overview.progress.take() {
                Some(counted) => counted,
                None => progress::read(db, context.key(), Scope::STAFF)?,
            };
            Ok(WallPage { overview, progress, context })
        })
        .await
}

/// A viewer's first page is the wall of the incident that is `wanted`, or else of the newest that is open.
pub(super) async fn start(app: &App, actor: Actor, wanted: Option<String>) -> Page {
    let incidents = app.read(move |db| access::incidents_of(db, &actor)).await?;
    let first = incidents
        .iter()
        .min_by_key(|own| (wanted.as_deref() != Some(own.info.slug.as_str()), own.closed));
    let incident = first.ok_or_else(|| {
        Error::NotFound("You are in no incident yet. Ask an administrator to let you in.".into())
    })?;
    Ok(Redirect::to(&format!("{}/wall", context::base(incident))).into_response())
}
