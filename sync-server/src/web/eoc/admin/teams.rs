//! Teams: their join links and posters, and their phones.

use askama::Template;
use axum::extract::State;
use jiff::Timestamp;
use qrcode::{QrCode, render::svg};
use sizeup_shared::{Role, wire::IncidentInfo};

use crate::{
    formats::{format, typed},
    model::{
        access::{ActorKind, JoinLink, Phone},
        error::{Error, Result},
        settings::hours_after,
    },
    operations::access::{self, join},
    web::{
        App,
        eoc::{Acting, Desk, Done, Fields, Page},
    },
};

const MOST_DEVICES: i64 = 500;

#[derive(Template)]
#[template(path = "admin/teams.html")]
struct TeamsPage {
    desk: Desk,
    teams: Vec<String>,
    links: Vec<JoinLink>,
    devices: Vec<Phone>,
    /// The server's address, if no phone can use the app there.
    insecure: Option<String>,
}

pub(super) async fn page(State(app): State<App>, desk: Desk) -> Page {
    let insecure = (!app.front.https).then(|| app.front.base.clone());
    desk.show(&app, |_, db, desk| {
        let key = desk.key();
        Ok(TeamsPage {
            teams: db.teams(key)?,
            links: db.join_links(key)?,
            devices: db.devices(key, MOST_DEVICES)?,
            desk,
            insecure,
        })
    })
    .await
}

#[derive(Template)]
#[template(path = "admin/poster.html")]
struct Poster {
    incident: IncidentInfo,
    /// `None` for the public.
    team: Option<String>,
    link: String,
    /// SVG.
    code: String,
    /// The link and its code for the native app.
    native: (String, String),
    /// The address and code of the page that makes a phone trust this server, if it must.
    trust: Option<(String, String)>,
    expires: String,
}

fn qr_code(link: &str) -> Result<String> {
    let drawn = QrCode::new(link).map_err(Error::internal)?.render::<svg::Color<'_>>().build();
    Ok(drawn[drawn.find("<svg").unwrap_or(0)..].to_owned())
}

pub(super) async fn create_link(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |server, db, acting| {
            let (role, incident) = (fields.parsed("role")?, &acting.caller.incident);
            let team = crate::model::access::team_for(
                role,
                fields.optional("team", "Team", typed::label)?.filter(|_| role == Role::Assessor),
            )?;
            let days = fields.required("days", "Days", |text| {
                text.parse::<u16>()
                    .ok()
                    .filter(|days| *days > 0)
                    .ok_or("give a whole number of days")
            })?;
            let link = join::address(
                server,
                &acting.app.front.base,
                &join::create_link(db, incident.clone(), role, team.clone(), days, acting.who())?,
            );
            let expires = format::time_in(
                hours_after(Timestamp::now(), 24 * u32::from(days)),
                &db.settings(acting.key())?.zone(),
            );
            let trust = acting
                .app
                .front
                .trust_page
                .clone()
                .map(|page| qr_code(&page).map(|code| (page, code)))
                .transpose()?;
            Done::showing(&Poster {
                incident: incident.info.clone(),
                team,
                code: qr_code(&link)?,
                native: (join::deep(&link), qr_code(&join::deep(&link))?),
                link,
                trust,
                expires,
            })
        })
        .await
}

/// Takes the number of a `link`, a `device` or a `token`.
pub(super) async fn revoke(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            if let Some(link) = db
                .join_links(acting.key())?
                .iter()
                .find(|link| link.id.to_string() == fields.text("link"))
            {
                join::revoke_link(db, link, acting.who())?;
                return Ok(Done::said(
                    "The link is revoked. Phones that joined by it stay joined.",
                ));
            }
            let kind =
                if fields.text("device").is_empty() { ActorKind::Token } else { ActorKind::Device };
            let actor = db
                .members(acting.key(), kind)?
                .into_iter()
                .find(|actor| actor.id.to_string() == fields.text(kind.as_str()));
            let actor = actor.ok_or_else(|| {
                Error::NotFound("This incident has no such link, phone or token.".into())
            })?;
            access::revoke(db, Some(&acting.caller.incident), &actor, acting.who())?;
            let advice = if kind == ActorKind::Device {
                " If it is lost, revoke its team's link too."
            } else {
                ""
            };
            Ok(Done::said(format!("{} is revoked.{advice}", actor.name)))
        })
        .await
}
