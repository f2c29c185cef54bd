//! Photos: the gallery, and one site's on the map.

use std::collections::BTreeSet;

use askama::Template;
use axum::extract::State;
use serde::Deserialize;
use sizeup_shared::{
    CountyFips, PhotoId, ReportId,
    eei::{DamageLevel, Status},
};

use super::{
    Page, PageContext, Watching,
    filters::{Filters, SPANS},
};
use crate::{
    formats::display,
    model::{
        forms::catalogue,
        ids::ReportNumber,
        query::Listed,
        reconcile::{Review, Source},
    },
    operations::glance::{self, Glance},
    web::{App, Query},
};

const REPORTS_PER_PAGE: usize = 48;

#[derive(Deserialize)]
pub(super) struct Choice {
    before: Option<ReportNumber>,
}

#[derive(Template)]
#[template(path = "gallery.html")]
struct GalleryPage {
    context: PageContext,
    filters: Filters,
    counties: BTreeSet<CountyFips>,
    reports: Vec<(Listed, Vec<PhotoId>)>,
    is_first_page: bool,
    /// The `before` of the next page.
    older: Option<ReportNumber>,
}

pub(super) async fn gallery(
    State(app): State<App>,
    Watching(context): Watching,
    Query(Choice { before }): Query<Choice>,
    Query(filters): Query<Filters>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let (key, actor) = (context.key(), &context.staff.actor);
            let filters = filters.open_to(actor);
            let (filter, last) =
                (filters.read(&context.settings)?, before.unwrap_or(ReportNumber::END));
            let mut reports =
                db.gallery(key, &filter, !actor.is_staff(), last, REPORTS_PER_PAGE as i64 + 1)?;
            let has_older = reports.len() > REPORTS_PER_PAGE;
            reports.truncate(REPORTS_PER_PAGE);
            let forms = db.forms(key)?;
            for (Listed { report, .. }, _) in &mut reports {
                report.name = glance::name_for(actor, report, &forms);
            }
            Ok(GalleryPage {
                counties: db.counties_with_reports(key)?.into_iter().chain(filter.county).collect(),
                older: reports.last().map(|(own, _)| own.report.number).filter(|_| has_older),
                is_first_page: before.is_none(),
                reports,
                filters,
                context,
            })
        })
        .await
}

#[derive(Deserialize)]
pub(super) struct Subject {
    report: Option<ReportId>,
    #[serde(default)]
    building: String,
}

#[derive(Template)]
#[template(path = "glance.html")]
struct GlancePart {
    context: PageContext,
    glance: Glance,
}

pub(super) async fn glance(
    State(app): State<App>,
    Watching(context): Watching,
    Query(subject): Query<Subject>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let glance = match subject.report {
                Some(report) => glance::at_report(db, &context.caller(), report)?,
                None => glance::at_building(db, &context.caller(), &subject.building)?,
            };
            Ok(GlancePart { context, glance })
        })
        .await
}
