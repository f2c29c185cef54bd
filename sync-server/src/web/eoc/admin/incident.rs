//! An incident's name, time, area and boundaries, and its audit log.

use askama::Template;
use axum::extract::State;
use jiff::tz::TimeZone;

use crate::{
    formats::{display, typed},
    model::{
        audit::AuditEntry,
        clash::Saved,
        counties::{self, Counties},
        error::Result,
        hazard::Hazard,
        incident::Incident,
        settings::{Extent, Settings},
    },
    operations::{boundaries, incidents, packs, purge},
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

#[derive(Template)]
#[template(path = "admin/settings.html")]
struct SettingsPage {
    context: PageContext,
    saved: Saved,
}

/// Its counties, as they are typed.
pub(super) fn typed_area(settings: &Settings, counties: &Counties) -> String {
    // The code stands for a name that two places in a state share.
    let area = settings.area.iter().map(|fips| {
        let name = counties.name(Some(fips));
        if counties.named(&name).len() == 1 { name } else { fips.to_string() }
    });
    Vec::from_iter(area).join("\n")
}

fn saved(incident: &Incident, settings: &Settings, counties: &Counties) -> Saved {
    Saved::default()
        .with("name", "Incident name", &incident.info.name)
        .with("hazard", "Hazard", settings.hazard.map_or("", Hazard::as_str))
        .with("zone", "Time zone", settings.zone.as_deref().unwrap_or_default())
        .with(
            "starts",
            "Start",
            settings.starts_at.map(|at| settings.clock_at(at)).unwrap_or_default(),
        )
        .with("area", "Area", typed_area(settings, counties))
}

impl SettingsPage {
    fn own_counties(&self) -> i64 {
        self.context.counties.iter().filter(|county| county.is_own).count() as i64
    }
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    let saved = saved(&context.incident, &context.settings, &context.counties);
    context.show(&app, |_, context| Ok(SettingsPage { context, saved })).await
}

pub(super) fn read_extent(fields: &Fields, counties: &Counties) -> Result<Extent> {
    let zone = fields.optional("zone", "Time zone", typed::zone)?;
    let clocks = zone.as_deref().and_then(|name| TimeZone::get(name).ok()).unwrap_or(TimeZone::UTC);
    Ok(Extent {
        zone,
        starts_at: fields.optional("starts", "Start", |text| typed::local_time(text, &clocks))?,
        area: counties.area(fields.text("area"))?,
    })
}

pub(super) async fn set_zone(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let zone = fields.required("zone", "Time zone", typed::zone)?;
            incidents::set_first_zone(db, acting.key(), &zone, acting.who())?;
            Ok(Done::said(format!("Days and times are now those of {zone}."))
                .go(format!("/eoc/?incident={}", acting.caller.incident.info.slug)))
        })
        .await
}

pub(super) async fn save(acting: Acting, mut fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let key = acting.key();
            let saved = saved(&db.incident_of(key)?, &db.settings(key)?, &*db.counties(key)?);
            fields.check_against(&saved, || Ok(db.last_to(key, "incident.set", "")?))?;
            let name = fields.required("name", "The name", typed::label)?;
            let extent = read_extent(&fields, &*db.counties(acting.key())?)?;
            incidents::describe(db, acting.key(), &name, extent, acting.who())?;
            let hazard = fields.optional("hazard", "Hazard", str::parse)?;
            incidents::set_hazard(db, key, hazard, acting.who())?;
            Ok(Done::said("The settings are saved.").go(acting.page("settings")))
        })
        .await
}

pub(super) async fn close(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write_and_sweep(move |db, acting| {
            let closed = fields.parsed("closed")?;
            incidents::set_closed(db, &acting.caller.incident.info.slug, closed, acting.who())?;
            Ok(Done::said(if closed {
                "The incident is closed."
            } else {
                "The incident is open again."
            })
            .go(acting.page("settings")))
        })
        .await
}

pub(super) async fn allow_owners(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let is_allowed = fields.parsed("owners")?;
            packs::allow_owners(db, acting.key(), is_allowed, acting.who())?;
            Ok(Done::said(if is_allowed {
                "Teams' phones get owners and values when they next sync."
            } else {
                "Teams' phones delete owners and values when they next sync."
            })
            .go(acting.page("settings")))
        })
        .await
}

pub(super) async fn set_boundaries(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let outlines = fields
                .text("clear")
                .is_empty()
                .then(|| counties::read_boundaries(&fields.file()?.bytes()?))
                .transpose()?;
            let moved = boundaries::replace(
                server,
                acting.key(),
                &outlines.unwrap_or_default(),
                acting.who(),
            )?;
            Ok(Done::said(format!(
                "The boundaries are saved. {} county.",
                display::counted(moved, "report changed", "reports changed")
            )))
        })
        .await
}

#[derive(Template)]
#[template(path = "admin/audit.html")]
struct AuditPage {
    context: PageContext,
    entries: Vec<AuditEntry>,
}

pub(super) async fn audit(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            Ok(AuditPage { entries: db.latest_audit(context.key(), "")?, context })
        })
        .await
}
