//! The whole server's incidents and accounts, which only its administrators see.

use askama::Template;
use axum::{
    extract::{FromRequestParts, State},
    http::request::Parts,
};
use sizeup_shared::{Slug, wire::IncidentInfo};

use super::{Revealed, incident};
use crate::{
    formats::{display, typed},
    model::{
        access::{AccountRole, Actor, Refusal},
        clash::Saved,
        counties,
        error::{Error, Result},
        hazard::Hazard,
        incident::{Incident, slug_of},
    },
    operations::{
        access::{self, accounts},
        incidents,
        jobs::{Job, JobState},
    },
    web::{
        App,
        eoc::{Done, Fields, Page, Staff, acting, context, render},
    },
};

pub(super) fn check(actor: &Actor) -> Result<(), Refusal> {
    actor
        .runs_server()
        .then_some(())
        .ok_or(Refusal::Forbidden("Only an administrator may manage incidents and accounts."))
}

/// An administrator whose own page sent this request.
pub(super) struct Admin(pub(super) Actor);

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
    jobs: Vec<(Job, JobState)>,
}

impl ServerPage {
    fn newest(&self) -> Vec<Slug> {
        self.incidents.iter().take(1).map(|incident| incident.info.slug.clone()).collect()
    }
}

fn saved_incidents(slugs: &[Slug]) -> Saved {
    Saved::whole().with(
        "incident",
        "Incidents",
        Vec::from_iter(slugs.iter().map(Slug::as_str)).join(", "),
    )
}

pub(super) async fn page(State(app): State<App>, staff: Staff) -> Page {
    check(&staff.actor)?;
    let jobs = app.server().jobs.all();
    let page = app.read(move |db| {
        Ok(ServerPage { staff, incidents: db.incidents()?, accounts: accounts::list(db)?, jobs })
    });
    render(&page.await?)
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
        let extent = incident::read_extent(&fields, counties::built_in())?;
        let made = incidents::create_within(db, &info, extent, &admin.name)?;
        let hazard = fields.optional("hazard", "Hazard", str::parse)?;
        incidents::set_hazard(db, made.key, hazard, &admin.name)?;
        Ok(Done::said("The incident is ready. Make a link for its first team.")
            .go(format!("{}/teams", context::base(&made))))
    })
    .await
}

/// `do` is `create`, `reset`, `revoke` or `grant`.
pub(super) async fn change_account(
    State(app): State<App>,
    Admin(admin): Admin,
    mut fields: Fields,
) -> Result<Done> {
    let base = app.frontend.base.clone();
    app.write(move |db| {
        let name = fields.required("name", "The name", typed::label)?;
        let who = &admin.name;
        let is_ticked = |incident: &Incident| {
            fields.all("incident").any(|slug| slug == incident.info.slug.as_str())
        };
        let mut ticked = Vec::from_iter(
            db.incidents()?.into_iter().filter(is_ticked).map(|incident| incident.key),
        );
        let secret = if fields.text("do") == "create" {
            let role = fields.parsed("role")?;
            ticked.retain(|_| role != AccountRole::Admin);
            accounts::invite(db, &base, &name, role, &ticked, who)?
        } else {
            let account = accounts::find_other(db, &admin, &name)?;
            match fields.text("do") {
                "reset" => accounts::reset(db, &base, &account, who)?,
                "revoke" => return accounts::shut_out(db, &account, who).map(Done::said),
                "grant" => {
                    let own = access::incidents_of(db, &account)?
                        .into_iter()
                        .map(|incident| incident.info.slug);
                    fields.check_against(&saved_incidents(&Vec::from_iter(own)), || Ok(None))?;
                    accounts::set_incidents(db, &account, &ticked, who)?;
                    return Ok(Done::said(format!("The incidents of {name} are saved.")));
                }
                _ => return Err(Error::Invalid("Choose create, reset, revoke or grant.".into())),
            }
        };
        Done::showing(&Revealed {
            label: format!("Sign-in link for {name}"),
            secret,
            advice: "It works once, within a day. They then choose a password.",
        })
    })
    .await
}
