//! Teams: their join links and posters, and their phones.

use askama::Template;
use axum::extract::State;
use jiff::Timestamp;
use sizeup_shared::{Role, wire::IncidentInfo};

use crate::{
    formats::{display, qr, typed},
    model::{
        access::{ActorKind, JoinLink, Phone, team_for},
        error::{Error, Result},
        settings::hours_after,
    },
    operations::{
        access::{self, join},
        sequel,
    },
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

const MOST_DEVICES: i64 = 500;

#[derive(Template)]
#[template(path = "admin/teams.html")]
struct TeamsPage {
    context: PageContext,
    teams: Vec<String>,
    links: Vec<JoinLink>,
    devices: Vec<Phone>,
    /// The server's address, if no phone can use the app there.
    insecure: Option<String>,
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    let insecure = (!app.frontend.https).then(|| app.frontend.base.clone());
    context
        .show(&app, |db, context| {
            let key = context.key();
            Ok(TeamsPage {
                teams: db.teams(key)?,
                links: db.join_links(key)?,
                devices: db.devices(key, MOST_DEVICES)?,
                context,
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
    qr::svg(link).map_err(Error::internal)
}

pub(super) async fn create_link(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let (role, incident) = (fields.parsed("role")?, &acting.caller.incident);
            let team = team_for(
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
                acting.app.server(),
                &acting.app.frontend.base,
                &join::create_link(db, incident.clone(), role, team.clone(), days, acting.who())?,
            );
            let expires = display::time_in(
                hours_after(Timestamp::now(), 24 * u32::from(days)),
                &db.settings(acting.key())?.zone(),
            );
            let trust = acting
                .app
                .frontend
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

pub(super) async fn set_standing(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let (team, is_standing) = (fields.text("team"), !fields.text("standing").is_empty());
            if !db.teams(acting.key())?.iter().any(|own| own == team) {
                return Err(Error::NotFound("This incident has no such team.".into()));
            }
            sequel::set_standing(db, acting.key(), team, is_standing, acting.who())?;
            Ok(Done::said(format!(
                "{team} is {} a standing team.",
                if is_standing { "now" } else { "no longer" }
            )))
        })
        .await
}

/// Takes the number of a `link`, a `device` or a `token`.
pub(super) async fn revoke(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let missing =
                || Error::NotFound("This incident has no such link, phone or token.".into());
            if let Ok(link) = fields.text("link").parse() {
                let found = join::revoke_link(db, acting.key(), link, acting.who())?;
                let said = "The link is revoked. Phones that joined by it stay joined.";
                return found.then(|| Done::said(said)).ok_or_else(missing);
            }
            let (kind, advice) = match fields.text("device") {
                "" => (ActorKind::Token, ""),
                _ => (ActorKind::Device, " If it is lost, revoke its team's link too."),
            };
            let id = fields.text(kind.as_str()).parse().map_err(|_| missing())?;
            let actor = access::revoke_member(db, &acting.caller.incident, kind, id, acting.who())?;
            Ok(Done::said(format!("{} is revoked.{advice}", actor.ok_or_else(missing)?.name)))
        })
        .await
}
