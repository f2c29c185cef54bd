//! The whole server's incidents and accounts, which only its administrators see.

use askama::Template;
use axum::{
    extract::{FromRequestParts, State},
    http::request::Parts,
};
use sizeup_shared::{Role, Slug, wire::IncidentInfo};

use super::{Revealed, incident};
use crate::{
    formats::typed,
    model::{
        access::{Actor, Refusal},
        error::{Error, Result},
        incident::Incident,
    },
    operations::{
        access::{self, accounts, sessions},
        incidents,
    },
    web::{
        App,
        eoc::{Done, Fields, Page, Staff, acting, context as desk, render},
    },
};

fn check(actor: &Actor) -> Result<(), Refusal> {
    actor
        .runs_server()
        .then_some(())
        .ok_or(Refusal::Forbidden("Only an administrator may manage incidents and accounts."))
}

/// An administrator whose own page sent this request.
pub(super) struct Admin(Actor);

impl FromRequestParts<App> for Admin {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let actor = acting::sender(parts, app).await?;
        check(&actor)?;
        Ok(Self(actor))
    }
}

#[derive(Template)]
#[template(path = "admin/server.html")]
struct ServerPage {
    staff: Staff,
    incidents: Vec<Incident>,
    /// Each with the incidents that it may enter.
    accounts: Vec<(Actor, Vec<Slug>)>,
}

impl ServerPage {
    fn newest(&self) -> Vec<Slug> {
        self.incidents.iter().take(1).map(|incident| incident.info.slug.clone()).collect()
    }
}

pub(super) async fn page(State(app): State<App>, staff: Staff) -> Page {
    check(&staff.actor)?;
    let page = app.read(move |_, db| {
        let (incidents, mut accounts) = (db.incidents()?, Vec::new());
        for account in db.accounts()? {
            let memberships = access::incidents_of(db, &account)?
                .into_iter()
                .map(|incident| incident.info.slug)
                .collect();
            accounts.push((account, memberships));
        }
        Ok(ServerPage { staff, incidents, accounts })
    });
    render(&page.await?)
}

fn slug_of(name: &str) -> Result<Slug> {
    let plain = deunicode::deunicode(name).to_lowercase();
    let words: Vec<_> =
        plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let slug = format!("{:.40}", words.join("-")).trim_end_matches('-').parse();
    slug.map_err(|_| Error::Invalid("The name needs a letter or a digit.".into()))
}

pub(super) async fn create_incident(
    State(app): State<App>,
    Admin(admin): Admin,
    fields: Fields,
) -> Result<Done> {
    app.write(move |db| {
        let name = fields.required("name", "The name", typed::label)?;
        let info = IncidentInfo {
            slug: slug_of(&name)?,
            name,
            exercise: !fields.text("exercise").is_empty(),
        };
        let made = incidents::create(db, &info, &admin.name)?;
        crate::operations::settings::change(
            db,
            made.key,
            &admin.name,
            "incident.set",
            |settings| {
                incident::read_settings(settings, &fields, crate::model::counties::built_in())
            },
        )?;
        Ok(Done::said("The incident is ready. Make a link for its first team.")
            .go(format!("{}/teams", desk::base(&made))))
    })
    .await
}

/// `do` is `create`, `reset`, `revoke` or `grant`.
pub(super) async fn change_account(
    State(app): State<App>,
    Admin(admin): Admin,
    fields: Fields,
) -> Result<Done> {
    let base = app.front.base.clone();
    app.write(move |db| {
        let (who, name, verb) =
            (&admin.name, fields.required("name", "The name", typed::label)?, fields.text("do"));
        let account = match verb {
            "create" => accounts::create(db, &name, fields.parsed("role")?, who)?,
            _ if name == admin.name => {
                return Err(Error::Invalid(
                    "Another administrator must do that to your own account.".into(),
                ));
            }
            _ => accounts::find(db, &name)?,
        };
        if matches!(verb, "create" | "grant") && account.role == Role::Eoc {
            for incident in db.incidents()? {
                let is_ticked =
                    fields.all("incident").any(|slug| slug == incident.info.slug.as_str());
                if is_ticked != db.is_member(account.id, incident.key)? {
                    accounts::grant(db, &account, incident.key, is_ticked, who)?;
                }
            }
        }
        let secret = match verb {
            "create" => sessions::create_link(db, &base, &account, who)?,
            "reset" => accounts::reset(db, &base, &account, who)?,
            "revoke" => {
                return access::revoke(db, None, &account, who)
                    .map(|()| Done::said(format!("{name} is shut out.")));
            }
            _ => return Ok(Done::said(format!("The incidents of {name} are saved."))),
        };
        Done::showing(&Revealed {
            label: format!("Sign-in link for {name}"),
            secret,
            advice: "It works once, within a day. They then choose a password.",
        })
    })
    .await
}
