//! The page on which calls and paper forms are entered. It is the only one open to a call-taker.

mod entry;

use askama::Template;
use axum::{
    Router,
    extract::{Path, State},
    response::{IntoResponse, Redirect},
    routing::get,
};
use jiff::{Timestamp, tz::TimeZone};
use serde::Deserialize;
use sizeup_shared::{FormId, ReportId};

use super::{Fields, Page, PageContext, SignedIn, Staff, context, draw, render};
use crate::{
    formats::display,
    model::{
        access::Actor,
        error::{Error, Result},
        incident::Incident,
        reconcile::Source,
    },
    operations::{
        access,
        addresses::{self, Found},
        calls::{self, OpenForm, Saved},
    },
    web::{App, Query},
};

pub(super) fn routes() -> Router<App> {
    Router::new().route("/calls", get(page).post(entry::save)).route("/calls/addresses", get(find))
}

fn address(incident: &Incident) -> String {
    format!("{}/calls", context::base(incident))
}

/// Sends a call-taker to their newest incident that is open.
pub(super) async fn start(app: &App, actor: Actor) -> Page {
    let incidents = app.read(move |db| access::incidents_of(db, &actor)).await?;
    let incident = incidents.iter().min_by_key(|incident| incident.closed).ok_or_else(|| {
        Error::NotFound("You are in no incident yet. Ask an administrator to let you in.".into())
    })?;
    Ok(Redirect::to(&address(incident)).into_response())
}

#[derive(Deserialize)]
struct Choice {
    form: Option<FormId>,
    /// The report that has just been entered.
    saved: Option<ReportId>,
}

#[derive(Template)]
#[template(path = "calls/page.html")]
struct CallsPage {
    staff: Staff,
    /// Only staff have the rest of the EOC.
    eoc: Option<PageContext>,
    incident: Incident,
    others: Vec<Incident>,
    zone: String,
    forms: Vec<OpenForm>,
    /// `None` if no form is open to the reader.
    chosen: Option<OpenForm>,
    /// HTML.
    questions: String,
    /// The id that the report will have, so that sending it twice makes one.
    report: ReportId,
    saved: Option<Saved>,
}

async fn page(
    State(app): State<App>,
    SignedIn(staff): SignedIn,
    Path(slug): Path<String>,
    Query(choice): Query<Choice>,
) -> Page {
    let page = app.read(move |db| {
        let caller = access::enter(db, staff.actor.clone(), &slug)?;
        let forms = calls::forms(db, &caller)?;
        let chosen = match &choice.form {
            Some(id) => Some(calls::form(db, &caller, id)?),
            None => forms.first().cloned(),
        };
        let report = uuid::Uuid::now_v7().into();
        let settings = db.settings(caller.incident.key)?;
        let blank = chosen.as_ref().map(|open| {
            let now = entry::moment(Timestamp::now(), &settings.zone());
            let (_, questions) =
                entry::fill(&open.form, report, now, &settings, &Fields::default());
            draw(&questions.without_errors())
        });
        let mut others = access::incidents_of(db, &staff.actor)?;
        others.retain(|other| other.key != caller.incident.key);
        let eoc = staff.actor.is_staff().then(|| PageContext::open(db, staff.clone(), &slug));
        Ok(CallsPage {
            eoc: eoc.transpose()?,
            saved: choice.saved.map(|id| calls::saved(db, &caller, id)).transpose()?.flatten(),
            questions: blank.transpose()?.unwrap_or_default(),
            zone: settings.zone.unwrap_or_else(|| "UTC".to_owned()),
            incident: caller.incident,
            staff,
            others,
            forms,
            chosen,
            report,
        })
    });
    render(&page.await?)
}

/// A receipt code in words that cannot be misheard.
fn spoken(code: &str) -> String {
    const LETTERS: [&str; 6] = ["Alfa", "Bravo", "Charlie", "Delta", "Echo", "Foxtrot"];
    let word = |c: char| {
        LETTERS.iter().find(|word| word.starts_with(c)).map_or(c.to_string(), |own| (*own).into())
    };
    let half = |half: &str| Vec::from_iter(half.chars().map(word)).join(" ");
    Vec::from_iter(code.split('-').map(half)).join(", ")
}

#[derive(Deserialize)]
struct Typed {
    #[serde(default)]
    q: String,
}

#[derive(Template)]
#[template(path = "calls/found.html")]
struct FoundParts {
    found: Option<Found>,
    zone: TimeZone,
}

impl FoundParts {
    fn time(&self, at: &Timestamp) -> String {
        display::time_in(*at, &self.zone)
    }
}

async fn find(
    State(app): State<App>,
    SignedIn(staff): SignedIn,
    Path(slug): Path<String>,
    Query(Typed { q }): Query<Typed>,
) -> Page {
    let parts = app.look_up(move |db| -> Result<_> {
        let caller = access::enter(db, staff.actor, &slug)?;
        let zone = db.settings(caller.incident.key)?.zone();
        Ok(FoundParts { found: addresses::for_call(db, &caller, &q)?, zone })
    });
    render(&parts.await?)
}
