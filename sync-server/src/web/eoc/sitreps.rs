//! Drafting, editing, issuing and reading situation reports.

use askama::Template;
use axum::extract::{Path, State};
use jiff::Timestamp;
use sha2::{Digest, Sha256};

use super::{Acting, Done, Fields, Page, PageContext, download};
use crate::{
    formats::{display, typed},
    model::{
        clash::Saved,
        error::{Error, Result},
        mail::{Mail, MailState},
        sitrep::{Sitrep, next_period},
    },
    operations::{mail, sitreps},
    web::App,
};

#[derive(Template)]
#[template(path = "sitreps.html")]
struct ListPage {
    context: PageContext,
    sitreps: Vec<Sitrep>,
    /// The period that is offered for the next.
    next: (Timestamp, Timestamp),
}

/// The text of a draft, or nothing once it is issued.
fn saved(sitrep: Option<&Sitrep>) -> Saved {
    let draft = sitrep.filter(|sitrep| sitrep.heading.is_none());
    Saved::whole().with("narrative", "Narrative", draft.map_or("", |draft| &draft.narrative))
}

pub(super) async fn list(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let sitreps = db.sitreps(context.key())?;
            let next = next_period(
                sitreps.first(),
                context.settings.start(&context.incident),
                context.now,
            );
            Ok(ListPage { context, sitreps, next })
        })
        .await
}

pub(super) async fn draft(acting: Acting, mut fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let zone = server.store.read(|db| db.settings(acting.key()))?.zone();
            let time =
                |name, label| fields.required(name, label, |text| typed::local_time(text, &zone));
            let period = (time("starts", "The start")?, time("ends", "The end")?);
            let number = sitreps::draft(
                &server.store,
                &acting.caller.incident,
                period,
                acting.who(),
                |db| {
                    let saved = saved(db.sitreps(acting.key())?.first());
                    fields.check_against(&saved, || Ok(db.last_to(acting.key(), "sitrep.", "")?))
                },
            )?;
            Ok(Done::default().go(acting.page(format!("sitreps/{number}"))))
        })
        .await
}

#[derive(Template)]
#[template(path = "sitrep.html")]
struct SitrepPage {
    context: PageContext,
    sitrep: Sitrep,
    /// Whether the data has changed since it was drafted.
    is_behind: bool,
    has_mail: bool,
    mail: Vec<Mail>,
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Path((_, number)): Path<(String, String)>,
) -> Page {
    let has_mail = app.server().mailer.is_some();
    context
        .show(&app, move |db, context| {
            let sitrep = sitreps::find(db, &context.incident, &number)?;
            Ok(SitrepPage {
                has_mail,
                mail: mail::of_sitrep(db, &context.incident, &sitrep)?,
                is_behind: sitreps::is_behind(db, &context.incident, &sitrep)?,
                sitrep,
                context,
            })
        })
        .await
}

pub(super) async fn text(
    State(app): State<App>,
    context: PageContext,
    Path((_, number)): Path<(String, String)>,
) -> Page {
    let slug = context.incident.info.slug.clone();
    let sitrep = app.read(move |db| sitreps::find(db, &context.incident, &number)).await?;
    Ok(download(
        &format!("{slug}-sitrep-{}.txt", sitrep.number),
        "text/plain; charset=utf-8",
        sitrep.text(),
    ))
}

/// With `issue`, also freezes it.
pub(super) async fn save(
    acting: Acting,
    Path((_, number)): Path<(String, String)>,
    mut fields: Fields,
) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let incident = &acting.caller.incident;
            let draft = sitreps::find(db, incident, &number)?;
            sitreps::check_is_draft(&draft)?;
            // A page of release 0.1.0 names the draft by a hash of its text.
            if !["", &hex::encode(&Sha256::digest(&draft.narrative)[..8])].contains(&fields.text("version")) {
                return Err(Error::Invalid("Someone else has changed this draft. Copy your text, and reload to see theirs.".into()));
            }
            // The next report is compared with the stored figures, so the text must be about those.
            if !["", &draft.drafted()].contains(&fields.text("drafted")) {
                let who = db.last_to(acting.key(), "sitrep.draft", "")?.unwrap_or_default();
                return Err(Error::Invalid(format!("Nothing was saved: {who} has drafted this again from newer figures. Copy what you have added, and reload.")));
            }
            fields.check_against(&saved(Some(&draft)), || Ok(db.last_to(acting.key(), "sitrep.", "")?))?;
            let edited = sitreps::edit(db, incident, draft,
                fields.text("narrative"),
                acting.who(),
            )?;
            let said = match fields.text("issue") {
                "" => "The draft is saved.",
                _ => {
                    sitreps::issue(db, incident, edited, acting.who()).map(|()| "It is issued.")?
                }
            };
            Ok(Done::said(said).go(acting.page(format!("sitreps/{number}"))))
        })
        .await
}
