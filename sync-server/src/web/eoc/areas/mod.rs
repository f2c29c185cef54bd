//! Areas and progress: the map and its figures, the streets, and each area's sheet.

mod changes;

use askama::Template;
use axum::{
    Json, Router,
    extract::{Path, State},
    routing::get,
};
use serde_json::{Value, json};

use super::{Page, PageContext, Watching};
use crate::{
    formats::display,
    model::{
        access::{Action, Caller},
        areas::{Figures, Progress},
        error::{Error, Result},
        ids::AreaId,
        inventory::Building,
        overlay::Overlay,
        query::Scope,
    },
    operations::areas::progress::{self, Line},
    web::App,
};

const MOST_MISSING: usize = 50;
/// About a hundred pages.
const MOST_ON_A_SHEET: i64 = 5_000;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/areas", get(page).post(changes::add))
        .route("/areas.geojson", get(outlines))
        .route("/streets", get(streets))
        .route("/areas/{area}", get(sheet).post(changes::change))
}

#[derive(Template)]
#[template(path = "areas/areas.html")]
struct AreasPage {
    context: PageContext,
    progress: Progress,
    /// Those that have a link or a phone.
    teams: Vec<String>,
    overlays: Vec<Overlay>,
    missing: Vec<Building>,
    /// How many buildings have no place.
    unplaced: i64,
    /// The sites to which teams have given different levels.
    differing: i64,
}

async fn page(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let key = context.key();
            let mut overlays = db.overlays(key)?;
            overlays.retain(|own| own.areas > 0);
            let stock = db.stock_of(key)?;
            Ok(AreasPage {
                unplaced: stock.buildings - stock.placed,
                differing: db.count_differing_levels(key)?,
                progress: progress::read(db, key, Scope::STAFF)?,
                teams: db.teams(key)?,
                missing: progress::missing(db, key, MOST_MISSING)?,
                overlays,
                context,
            })
        })
        .await
}

/// Each has the number of its team among the teams, for a colour.
async fn outlines(State(app): State<App>, caller: Caller) -> Result<Json<Value>> {
    caller.actor.may(Action::UseEoc)?;
    app.read(move |db| {
        let areas = db.areas(caller.incident.key)?;
        let teams = std::collections::BTreeSet::from_iter(areas.iter().filter_map(|own| own.team.as_ref()));
        let features = areas.iter().map(|area| {
            let colour = teams.iter().position(|team| Some(*team) == area.team.as_ref());
            let properties = json!({"id": area.id, "name": area.name, "team": area.team, "colour": colour.map_or(-1, |own| own as i64), "label": area.middle()});
            json!({"type": "Feature", "bbox": area.bounds(), "geometry": area.geometry(), "properties": properties})
        });
        Ok(Json(json!({"type": "FeatureCollection", "features": Value::from_iter(features)})))
    })
    .await
}

#[derive(Template)]
#[template(path = "areas/streets.html")]
struct StreetsPage {
    context: PageContext,
    progress: Progress,
    teams: Vec<String>,
}

async fn streets(State(app): State<App>, Watching(context): Watching) -> Page {
    context
        .show(&app, |db, context| {
            let key = context.key();
            Ok(StreetsPage {
                progress: progress::read(db, key, Scope::STAFF)?,
                teams: db.teams(key)?,
                context,
            })
        })
        .await
}

#[derive(Template)]
#[template(path = "areas/sheet.html")]
struct SheetPage {
    context: PageContext,
    /// `None` for the buildings that are in no area.
    id: Option<AreaId>,
    name: String,
    team: Option<String>,
    figures: Figures,
    streets: Vec<(String, Vec<Line>)>,
}

fn id_in(text: &str) -> Result<AreaId> {
    text.parse().map_err(|_| Error::NotFound("This incident has no such area.".into()))
}

async fn sheet(
    State(app): State<App>,
    context: PageContext,
    Path((_, id)): Path<(String, String)>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let id = (id != "none").then(|| id_in(&id)).transpose()?;
            let progress = progress::read(db, context.key(), Scope::STAFF)?;
            let found = progress.by_area().into_iter().find(|(area, _)| Some(area.id) == id);
            let (name, team, figures) = match found {
                Some((area, figures)) => (area.name.clone(), area.team.clone(), figures),
                None if id.is_none() => ("In no area".to_owned(), None, progress.in_no_area()),
                None => {
                    let why = "This incident has no such area. It may have been split.";
                    return Err(Error::NotFound(why.into()));
                }
            };
            let streets = if figures.buildings > MOST_ON_A_SHEET {
                Vec::new()
            } else {
                progress::sheet(db, context.key(), id)?
            };
            Ok(SheetPage { id, name, team, figures, streets, context })
        })
        .await
}
