//! What every page of an incident is drawn with.

use std::sync::Arc;

use askama::Template;
use axum::{
    extract::{FromRequestParts, State},
    http::request::Parts,
};
use jiff::Timestamp;
use sizeup_shared::CountyFips;

use super::{Page, PageError, SignedIn, Staff, acting::slug, render};
use crate::{
    model::{
        access::{Action, Caller},
        counties::Counties,
        error::Result,
        exercise,
        ids::IncidentKey,
        incident::Incident,
        query::Waiting,
        settings::Settings,
    },
    operations::access,
    store::Db,
    web::App,
};

pub(super) struct PageContext {
    pub(super) staff: Staff,
    pub(super) incident: Incident,
    pub(super) others: Vec<Incident>,
    pub(super) settings: Settings,
    pub(super) counties: Arc<Counties>,
    pub(super) waiting: Waiting,
    /// How many of the reader's notices are new.
    pub(super) unseen: i64,
    /// Whether it has hubs or EDXL messages.
    pub(super) uses_exchange: bool,
    /// What the addresses of the incident's pages start with.
    pub(super) base: String,
    pub(super) pulse: String,
    pub(super) now: Timestamp,
}

impl PageContext {
    pub(super) fn open(db: &mut Db, staff: Staff, slug: &str) -> Result<Self> {
        access::refuse_call_taker(&staff.actor)?;
        staff.actor.may(Action::Watch)?;
        let incident = access::enter(db, staff.actor.clone(), slug)?.incident;
        let mut others = access::incidents_of(db, &staff.actor)?;
        others.retain(|other| other.key != incident.key);
        Ok(Self {
            settings: db.settings(incident.key)?,
            counties: db.counties(incident.key)?,
            waiting: db.count_waiting(incident.key)?,
            unseen: db.count_unseen(incident.key, staff.actor.id)?,
            uses_exchange: db.uses_exchange(incident.key)?,
            base: base(&incident),
            pulse: read_pulse(db)?,
            now: Timestamp::now(),
            staff,
            incident,
            others,
        })
    }

    /// Draws the page that `read` makes from one state of the database.
    pub(super) async fn show<T: Template + Send + 'static>(
        self,
        app: &App,
        read: impl FnOnce(&mut Db, Self) -> Result<T> + Send + 'static,
    ) -> Page {
        render(&app.read(move |db| read(db, self)).await?)
    }

    pub(super) fn key(&self) -> IncidentKey {
        self.incident.key
    }

    pub(super) fn caller(&self) -> Caller {
        Caller { actor: self.staff.actor.clone(), incident: self.incident.clone() }
    }

    pub(super) fn may_set_targets(&self) -> bool {
        self.staff.actor.may(Action::SetTargets).is_ok()
    }

    /// Whether the reader has anything to do on the exercise's page.
    pub(super) fn runs_exercise(&self) -> bool {
        let actor = &self.staff.actor;
        self.incident.info.exercise
            && (actor.runs_server() || exercise::may_control(&self.settings, actor).is_ok())
    }

    pub(super) fn county(&self, fips: &Option<CountyFips>) -> String {
        self.counties.name(fips.as_ref())
    }

    /// As the value of a `datetime-local` field.
    pub(super) fn clock(&self, time: &Timestamp) -> String {
        self.settings.clock_at(*time)
    }

    /// The overview's address, to which filters can be added.
    pub(super) fn overview(&self) -> String {
        format!("/eoc/?incident={}", self.incident.info.slug)
    }

    /// The zone in which times are typed.
    pub(super) fn zone_name(&self) -> &str {
        self.settings.zone.as_deref().unwrap_or("UTC")
    }
}

pub(super) fn base(incident: &Incident) -> String {
    format!("/eoc/incidents/{}", incident.info.slug)
}

impl FromRequestParts<App> for PageContext {
    type Rejection = PageError;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, PageError> {
        let (staff, slug) = (Staff::from_request_parts(parts, app).await?, slug(parts, app).await?);
        Ok(app.read(move |db| Self::open(db, staff, &slug)).await?)
    }
}

/// The context of a page that a viewer may see too, and that therefore has nothing private.
pub(super) struct Watching(pub(super) PageContext);

impl FromRequestParts<App> for Watching {
    type Rejection = PageError;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, PageError> {
        let (SignedIn(staff), slug) =
            (SignedIn::from_request_parts(parts, app).await?, slug(parts, app).await?);
        Ok(Self(app.read(move |db| PageContext::open(db, staff, &slug)).await?))
    }
}

/// Changes whenever a page might, so that an open page costs almost nothing until then. Cells grow
/// stale and phones call with no other change, so it also changes each minute.
fn read_pulse(db: &mut Db) -> Result<String> {
    Ok(format!(
        "{}.{}.{}.{}.{}.{}",
        db.last_mark()?.position,
        db.last_audit_id()?,
        db.last_notice()?,
        db.inventory_pulse()?,
        db.last_fetch_change()?,
        Timestamp::now().as_second() / 60
    ))
}

pub(super) async fn pulse(State(app): State<App>, caller: Caller) -> Result<String> {
    caller.actor.may(Action::Watch)?;
    app.look_up(read_pulse).await
}
