//! An incident's name, time, area and maps, and its audit log.

use askama::Template;
use axum::extract::State;
use jiff::tz::TimeZone;
use sizeup_shared::suggestion;

use crate::{
    formats::{format, typed},
    model::{
        audit::AuditEntry,
        counties::{self, Counties},
        error::{Error, Result},
        settings::Settings,
    },
    operations::{basemap, boundaries, incidents},
    web::{
        App,
        eoc::{Acting, Desk, Done, Fields, Page},
    },
};

#[derive(Template)]
#[template(path = "admin/settings.html")]
struct SettingsPage {
    desk: Desk,
}

impl SettingsPage {
    /// One on each line. The code stands for a name that two places in a state share.
    fn area(&self) -> String {
        let lines = self.desk.settings.area.iter().map(|fips| {
            let name = self.desk.counties.name(Some(fips));
            if self.desk.counties.named(&name).len() == 1 { name } else { fips.to_string() }
        });
        lines.collect::<Vec<_>>().join("\n")
    }

    fn own_counties(&self) -> i64 {
        self.desk.counties.iter().filter(|county| county.is_own).count() as i64
    }
}

pub(super) async fn page(State(app): State<App>, desk: Desk) -> Page {
    desk.show(&app, |_, _, desk| Ok(SettingsPage { desk })).await
}

/// Gives what the audit log is to say.
pub(super) fn read_settings(
    settings: &mut Settings,
    fields: &Fields,
    known: &Counties,
) -> Result<String> {
    let zone = |name: &str| {
        TimeZone::get(name)
            .ok()
            .and_then(|zone| zone.iana_name().map(str::to_owned))
            .ok_or("give a zone's name, such as America/Chicago")
    };
    settings.zone = fields.optional("zone", "Time zone", zone)?;
    settings.starts_at =
        fields.optional("starts", "Start", |text| typed::local_time(text, &settings.zone()))?;
    settings.area.clear();
    for line in
        fields.text("area").split(['\n', ';']).map(str::trim).filter(|line| !line.is_empty())
    {
        let found = known.named(line);
        let is_state =
            found.iter().all(|county| counties::plain(&county.state) == counties::plain(line));
        if found.is_empty() {
            let names: Vec<_> = known.iter().map(|county| known.name(Some(&county.fips))).collect();
            let nearest = suggestion(line, names.iter().map(String::as_str));
            return Err(Error::Invalid(format!(
                "Area: no county or state is named {line}{nearest}\nWrite a county as \"Shelby, Tennessee\", or by its FIPS code."
            )));
        }
        if found.len() > 1 && !is_state {
            let choices: Vec<_> =
                found.iter().map(|county| format!("{} ({})", county.fips, county.state)).collect();
            return Err(Error::Invalid(format!(
                "Area: several counties are named {line}. Add its state, or give its code: {}.",
                choices.join(", ")
            )));
        }
        settings.area.extend(found.iter().map(|county| county.fips.clone()));
    }
    Ok(format!(
        "{} {} {}",
        fields.text("starts"),
        fields.text("zone"),
        format::counted(settings.area.len() as i64, "county", "counties")
    ))
}

pub(super) async fn save(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            let (name, known) = (
                fields.required("name", "The name", typed::label)?,
                counties::of(db, acting.key())?,
            );
            db.rename_incident(acting.key(), &name)?;
            crate::operations::settings::change(
                db,
                acting.key(),
                acting.who(),
                "incident.set",
                |settings| Ok(format!("{name}: {}", read_settings(settings, &fields, &known)?)),
            )?;
            Ok(Done::said("The settings are saved.").go(acting.page("settings")))
        })
        .await
}

pub(super) async fn close(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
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
                boundaries::replace(
                    server,
                    db,
                    acting.key(),
                    &outlines.unwrap_or_default(),
                    acting.who(),
                )
            })?;
            Ok(Done::said(format!(
                "The boundaries are saved. {} county.",
                format::counted(moved, "report changed", "reports changed")
            )))
        })
        .await
}

#[derive(Template)]
#[template(path = "admin/audit.html")]
struct AuditPage {
    desk: Desk,
    entries: Vec<AuditEntry>,
}

pub(super) async fn audit(State(app): State<App>, desk: Desk) -> Page {
    desk.show(&app, |_, db, desk| Ok(AuditPage { entries: db.latest_audit(desk.key(), "")?, desk }))
        .await
}
