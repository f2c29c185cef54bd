//! The county's papers: the list, each as a page or a workbook, and the package for the state.

use askama::Template;
use axum::{
    Router,
    extract::{Path, State},
    response::{IntoResponse, Redirect},
    routing::{get, post},
};
use serde::Deserialize;

use super::{
    Acting, Done, Fields, Page, PageContext, PageError, download, render, report, sign_in,
};
use crate::{
    exchange::{
        feeds::export::Format,
        papers::{Package, body, workbook},
    },
    formats::{display, typed},
    model::{
        clash::Saved,
        error::{Error, Result},
        overlay::Overlay,
        papers::{Coverage, Paper, PaperData, PaperKind, Thresholds},
        settings::Settings,
    },
    operations::papers,
    store::Lane,
    web::{App, Query, Workload},
};

const SHEETS_ON_A_PAGE: i64 = 50;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/papers", get(list))
        .route("/papers.zip", get(package))
        .route("/papers/{paper}", get(one))
        .route("/thresholds", post(set_thresholds))
        .route("/posted/{report}", get(posted))
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Choice {
    #[serde(rename = "for")]
    coverage: String,
    skip: u32,
}

impl Choice {
    fn coverage(&self) -> Result<Coverage> {
        self.coverage.parse().map_err(|why: &str| Error::Invalid(why.into()))
    }
}

/// What follows the address of a paper for this coverage.
fn query(coverage: &Coverage) -> String {
    format!("?for={}", display::path_part(&coverage.to_string()))
}

/// It holds nothing that anyone typed freely.
fn file_name(data: &PaperData, what: &str) -> String {
    let place = if data.coverage == Coverage::Incident {
        String::new()
    } else {
        format!("-{:.40}", typed::slug(&data.place))
    };
    let time = data.settings.zone().to_datetime(data.as_of).strftime("%Y-%m-%d-%H%M");
    format!("{}{place}-{time}-{what}", data.incident.info.slug)
}

#[derive(Template)]
#[template(path = "papers/list.html")]
struct ListPage {
    context: PageContext,
    coverage: Coverage,
    choices: Vec<(Coverage, String)>,
    papers: Vec<Paper>,
    /// Why there are none.
    obstacle: Option<String>,
    /// The counties that have no population.
    unpeopled: Vec<String>,
    /// The damaged sites that have no photo.
    unpictured: i64,
    overlays: Vec<Overlay>,
}

impl ListPage {
    /// What the summary leaves out, which is what any paper does.
    fn gaps(&self) -> &[String] {
        self.papers.first().map_or(&[], |summary| &summary.left_out)
    }
}

fn saved(settings: &Settings) -> Saved {
    let own = settings.thresholds();
    Saved::default()
        .with("sba_sites", "Homes and businesses", own.sba_sites.to_string())
        .with("sba_percent", "Uninsured loss", own.sba_percent.to_string())
        .with("substantial", "Substantial damage", own.substantial_percent.to_string())
        .with("near", "Near", own.near_percent.to_string())
}

async fn list(State(app): State<App>, context: PageContext, Query(choice): Query<Choice>) -> Page {
    context
        .show(&app, move |db, context| {
            let coverage = choice.coverage()?;
            let (data, obstacle) = match papers::read(db, &context.incident, coverage.clone()) {
                Err(Error::Invalid(why)) => (None, Some(why)),
                read => (Some(read?), None),
            };
            let declared = data.iter().flat_map(|own| &own.declared);
            let mut overlays = db.overlays(context.key())?;
            overlays.retain(|own| own.areas > 0);
            Ok(ListPage {
                choices: papers::choices(db, context.key(), data.as_ref())?,
                papers: data
                    .iter()
                    .flat_map(|own| PaperKind::ALL.iter().map(|kind| own.paper(*kind)))
                    .collect(),
                unpeopled: declared
                    .filter(|area| area.population.is_none())
                    .map(|area| area.name.clone())
                    .collect(),
                unpictured: data
                    .iter()
                    .flat_map(|own| own.sheet_sites(PaperKind::Copies))
                    .filter(|site| site.photos.is_empty())
                    .count() as i64,
                obstacle,
                overlays,
                coverage,
                context,
            })
        })
        .await
}

#[derive(Template)]
#[template(path = "papers/paper.html")]
struct PaperPage {
    context: PageContext,
    kind: PaperKind,
    coverage: Coverage,
    body: String,
    skip: i64,
    /// How many sheets it has on all its pages.
    sheets: i64,
}

async fn one(
    State(app): State<App>,
    context: PageContext,
    Path((_, name)): Path<(String, String)>,
    Query(choice): Query<Choice>,
) -> Page {
    let (stem, is_workbook) =
        name.strip_suffix(".xlsx").map_or((&*name, false), |stem| (stem, true));
    let kind: PaperKind =
        stem.parse().map_err(|_| Error::NotFound("There is no such paper.".into()))?;
    let (coverage, base) = (choice.coverage()?, app.frontend.base.clone());
    let workload = if is_workbook { Workload::Export } else { Workload::Read(Lane::Staff) };
    let page = app.run_admitted(workload, move |server| {
        let data = server.store.read(|db| papers::read(db, &context.incident, coverage.clone()))?;
        let (paper, sites) = (data.paper(kind), data.sheet_sites(kind));
        let is_listed = is_workbook && !matches!(coverage, Coverage::Site(_));
        let shown = sites.iter().copied().skip(choice.skip as usize);
        let shown =
            Vec::from_iter(shown.take(if is_listed { 0 } else { SHEETS_ON_A_PAGE as usize }));
        let sheets = papers::sheets(server, &data, kind, &shown, &base)?;
        if is_workbook {
            let name = file_name(&data, &format!("{kind}.xlsx"));
            return Ok(Ok(download(
                &name,
                Format::Xlsx.media_type(),
                workbook(&data, &paper, &sheets)?,
            )));
        }
        let (body, skip) = (body(&data, &paper, &sheets)?, choice.skip.into());
        Ok(render(&PaperPage { context, kind, coverage, body, skip, sheets: sites.len() as i64 }))
    });
    page.await?
}

async fn package(
    State(app): State<App>,
    context: PageContext,
    Query(choice): Query<Choice>,
) -> Page {
    let (coverage, base) = (choice.coverage()?, app.frontend.base.clone());
    let data = app.run_admitted(Workload::Export, move |server| {
        let who = &context.staff.actor.name;
        server.store.write(|db| papers::note_package(db, context.key(), &coverage, who))?;
        server.store.read(|db| papers::read(db, &context.incident, coverage))
    });
    let data = data.await?;
    let name = file_name(&data, "papers.zip");
    Ok(download(
        &name,
        Format::Zip.media_type(),
        app.stream(|_| Ok(Package::new(data, base))).await?,
    ))
}

async fn set_thresholds(acting: Acting, mut fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let key = acting.key();
            fields.check_against(&saved(&db.settings(key)?), || {
                Ok(db.last_to(key, "thresholds.set", "")?)
            })?;
            let own = Thresholds {
                sba_sites: fields.required(
                    "sba_sites",
                    "Homes and businesses",
                    typed::whole_number,
                )?,
                sba_percent: fields.required("sba_percent", "Uninsured loss", typed::percent)?,
                substantial_percent: fields.required(
                    "substantial",
                    "Substantial damage",
                    typed::percent,
                )?,
                near_percent: fields.required("near", "Near", typed::percent)?,
            };
            papers::set_rules(
                db,
                key,
                own,
                fields.all("flood").map(str::to_owned).collect(),
                acting.who(),
            )?;
            let coverage = fields.text("for").parse().unwrap_or_default();
            Ok(Done::said("The thresholds are saved.")
                .go(acting.page(format!("papers{}", query(&coverage)))))
        })
        .await
}

/// Where a placard's QR code leads: to its building as that now stands, or else to its report.
async fn posted(
    State(app): State<App>,
    context: Result<PageContext, PageError>,
    Path((slug, id)): Path<(String, String)>,
) -> Page {
    let context = match context {
        Err(error) if error.is_signed_out() => {
            let id = report::id(&id)?;
            return Ok(sign_in::first(&format!(
                "/eoc/incidents/{}/posted/{id}",
                display::path_part(&slug)
            )));
        }
        context => context?,
    };
    let (key, id) = (context.key(), report::id(&id)?);
    let page = match app.read(move |db| papers::building_of(db, key, id)).await? {
        Some(building) => format!("buildings/{}", display::path_part(&building)),
        None => format!("reports/{id}"),
    };
    Ok(Redirect::to(&format!("{}/{page}", context.base)).into_response())
}
