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
        mail::{Mail, MailState},
    },
    operations::{
        access::{self, accounts},
        incidents,
        jobs::{Job, JobState},
        mail, sequel,
    },
    web::{
        App,
        eoc::{Done, Fields, Page, Staff, acting, context, render},
    },
};

const MAIL_SHOWN: i64 = 20;

pub(in crate::web::eoc) fn check(actor: &Actor) -> Result<(), Refusal> {
    actor
        .runs_server()
        .then_some(())
        .ok_or(Refusal::Forbidden("Only an administrator may manage incidents and accounts."))
}

/// An administrator whose own page sent this request.
pub(in crate::web::eoc) struct Admin(pub(in crate::web::eoc) Actor);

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
    /// The area and the time zone of each.
    starts: Vec<(String, String)>,
    /// Each with the incidents that it may enter, and its e-mail address.
    accounts: Vec<(Actor, Vec<Slug>, String)>,
    jobs: Vec<(Job, JobState)>,
    /// Who mail is from, if there is a mail server.
    sender: Option<String>,
    mail: Vec<Mail>,
    has_provider: bool,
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
    let sender = app.server().mailer.as_ref().map(|own| own.from.to_string());
    let has_provider = app.frontend.provider.is_some();
    let page = app.read(move |db| {
        let (incidents, accounts, mail) =
            (db.incidents()?, accounts::list(db)?, db.latest_mail(MAIL_SHOWN)?);
        let starts = incidents.iter().map(|own| {
            let settings = db.settings(own.key)?;
            Ok((
                incident::typed_area(&settings, counties::built_in()),
                settings.zone.unwrap_or_default(),
            ))
        });
        let starts = starts.collect::<Result<_>>()?;
        Ok(ServerPage { staff, incidents, starts, accounts, jobs, sender, mail, has_provider })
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
        let from = fields.optional("from", "Start from", str::parse)?;
        let from = from.map(|slug| incidents::find(db, &slug)).transpose()?;
        let made = incidents::create_within(db, &info, extent, &admin.name)?;
        from.iter().try_for_each(|from| sequel::start_from(db, from, made.key, &admin.name))?;
        let hazard = fields.optional("hazard", "Hazard", str::parse)?;
        incidents::set_hazard(db, made.key, hazard, &admin.name)?;
        Ok(Done::said("The incident is made. This page says what it still needs.")
            .go(format!("{}/ready", context::base(&made))))
    })
    .await
}

/// `do` is `create`, `reset`, `revoke`, `grant` or `email`.
pub(super) async fn change_account(
    State(app): State<App>,
    Admin(admin): Admin,
    mut fields: Fields,
) -> Result<Done> {
    let (base, has_mail) = (app.frontend.base.clone(), app.server().mailer.is_some());
    let provider = app.frontend.provider.as_ref().map(|own| own.name.clone());
    app.write(move |db| {
        let name = fields.required("name", "The name", typed::label)?;
        let who = &admin.name;
        let is_ticked = |incident: &Incident| {
            fields.all("incident").any(|slug| slug == incident.info.slug.as_str())
        };
        let mut ticked = Vec::from_iter(
            db.incidents()?.into_iter().filter(is_ticked).map(|incident| incident.key),
        );
        let email = fields.optional("email", "E-mail address", typed::email);
        if fields.text("do") == "email" {
            let account = accounts::find(db, &name)?;
            let (old, email) = (db.email(account.id)?, email?);
            accounts::set_email(db, &account, email.as_deref(), who)?;
            let ended = match old.is_some() && old != email {
                true => " Their earlier links no longer work. New sign-in link also clears any password that was chosen by one.",
                false => "",
            };
            return Ok(Done::said(format!("The address of {name} is saved.{ended}")));
        }
        let secret = if fields.text("do") == "create" {
            let role = fields.parsed("role")?;
            ticked.retain(|_| role != AccountRole::Admin);
            accounts::invite(db, &base, &name, role, email?.as_deref(), &ticked, who)?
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
        let account = accounts::find(db, &name)?;
        let is_mailed =
            has_mail && mail::send_link(db, &account, &secret, who, provider.as_deref())?;
        Done::showing(&Revealed {
            label: format!("Sign-in link for {name}"),
            secret,
            advice: match is_mailed {
                true => "It is being mailed to them too. It works once, within a day.",
                false => "It works once, within a day. They then choose a password.",
            },
        })
    })
    .await
}
