//! An incident's name, time, area and maps, and its audit log.

use askama::Template;
use axum::extract::State;
use jiff::tz::TimeZone;

use crate::{
    formats::{display, typed},
    model::{
        audit::AuditEntry,
        counties::{self, Counties},
        error::Result,
        settings::Extent,
    },
    operations::{basemap, boundaries, incidents},
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

#[derive(Template)]
#[template(path = "admin/settings.html")]
struct SettingsPage {
    context: PageContext,
}

impl SettingsPage {
    /// One on each line. The code stands for a name that two places in a state share.
    fn area(&self) -> String {
        let lines = self.context.settings.area.iter().map(|fips| {
            let name = self.context.counties.name(Some(fips));
            if self.context.counties.named(&name).len() == 1 { name } else { fips.to_string() }
        });
        lines.collect::<Vec<_>>().join("\n")
    }

    fn own_counties(&self) -> i64 {
        self.context.counties.iter().filter(|county| county.is_own).count() as i64
    }
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    context.show(&app, |_, context| Ok(SettingsPage { context })).await
}

pub(super) fn read_extent(fields: &Fields, counties: &Counties) -> Result<Extent> {
    let zone = fields.optional("zone", "Time zone", |name| {
        let known = TimeZone::get(name).ok().filter(|zone| zone.iana_name().is_some());
        known.ok_or("give a zone's name, such as America/Chicago")
    })?;
    let clocks = zone.clone().unwrap_or(TimeZone::UTC);
    Ok(Extent {
        zone: zone.and_then(|zone| zone.iana_name().map(str::to_owned)),
        starts_at: fields.optional("starts", "Start", |text| typed::local_time(text, &clocks))?,
        area: counties.area(fields.text("area"))?,
    })
}

pub(super) async fn save(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let name = fields.required("name", "The name", typed::label)?;
            let extent = read_extent(&fields, &*db.counties(acting.key())?)?;
            incidents::describe(db, acting.key(), &name, extent, acting.who())?;
            Ok(Done::said("The settings are saved.").go(acting.page("settings")))
        })
        .await
}

pub(super) async fn close(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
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

pub(super) async fn set_basemap(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let map = fields
                .text("clear")
                .is_empty()
                .then(|| basemap::store(server, &fields.file()?.file))
                .transpose()?;
            server.store.write(|db| basemap::set(db, acting.key(), map.as_ref(), acting.who()))?;
            Ok(Done::said(if map.is_some() {
                "Phones are offered the basemap at their next sync."
            } else {
                "The basemap is removed."
            }))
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
            let moved = server.store.write(|db| {
                boundaries::replace(db, acting.key(), &outlines.unwrap_or_default(), acting.who())
            })?;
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
