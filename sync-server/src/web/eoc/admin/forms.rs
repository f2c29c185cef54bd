//! An incident's forms: checking a file, trying it, publishing it and choosing who is offered it.

use askama::Template;
use axum::extract::{Path, State};
use sizeup_shared::{FormVersion, Role, form::Form};

use crate::{
    formats::{display, form_file::Loaded},
    model::{
        clash::Saved,
        error::Result,
        forms::{Draft, Offer},
    },
    operations::forms::{self, drafts, newest},
    web::{
        App,
        eoc::{
            Acting, Done, Fields, Page, PageContext, draw, editor,
            questions::{self, Questions},
        },
    },
};

#[derive(Template)]
#[template(path = "admin/forms.html")]
struct FormsPage {
    context: PageContext,
    forms: Vec<(FormVersion, Form)>,
    offers: Vec<Offer>,
    /// The built-in forms of which this release has a newer version.
    outdated: Vec<&'static Form>,
    /// Those with work that is not published.
    drafts: Vec<Draft>,
}

impl FormsPage {
    fn is_outdated(&self, form: &Form) -> bool {
        self.outdated.iter().any(|newer| newer.id() == form.id())
    }

    fn is_offered(&self, form: &Form, role: &str) -> bool {
        self.offers
            .iter()
            .any(|offer| offer.stands && offer.form == *form.id() && offer.role.as_str() == role)
    }
}

fn saved_offers(offers: &[Offer], form: &Form) -> Saved {
    let standing = offers.iter().filter(|offer| offer.stands && offer.form == *form.id());
    let roles = Vec::from_iter(standing.map(|offer| offer.role.as_str()));
    Saved::whole().with("role", format!("Who is offered {}", form.title()), roles.join(", "))
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let published = db.forms(context.key())?;
            let forms = published
                .current()
                .into_iter()
                .map(|(version, form)| (version.clone(), form.clone()))
                .collect();
            let outdated = forms::outdated(db, context.key())?;
            let drafts =
                db.form_drafts(context.key())?.into_iter().filter(Draft::has_changes).collect();
            Ok(FormsPage { forms, drafts, offers: db.offers(context.key())?, outdated, context })
        })
        .await
}

fn tried(form: &Form, fields: &Fields) -> Questions {
    Questions::of(&questions::tried(form, fields)).without_errors()
}

#[derive(Template)]
#[template(path = "admin/checked.html")]
struct Checked {
    loaded: Loaded,
    replaces: bool,
    /// HTML.
    questions: String,
}

/// Without `publish` or `edit`, only checks it and draws it.
pub(super) async fn upload(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let file = fields.file()?;
            let attached: Vec<_> = fields
                .files("attached")
                .map(|file| Ok((&file.name, file.bytes()?)))
                .collect::<Result<_>>()?;
            let attach = |name: &str| {
                attached.iter().find(|(own, _)| *own == name).map(|(_, bytes)| bytes.clone())
            };
            let stem = file.name.rsplit_once('.').map_or(file.name.as_str(), |(stem, _)| stem);
            let loaded = forms::load(&file.bytes()?, &file.name, stem, &attach)?;
            if !fields.text("edit").is_empty() {
                let definition = loaded.form.definition().clone();
                server
                    .store
                    .write(|db| drafts::open_upload(db, acting.key(), definition, acting.who()))?;
                return Ok(Done::default().go(acting.page(editor::address(loaded.form.id()))));
            }
            if fields.text("publish").is_empty() {
                let replaces = server
                    .store
                    .read(|db| db.forms(acting.key()))?
                    .newest(loaded.form.id())
                    .is_some();
                return Done::showing(&Checked {
                    questions: draw(&tried(&loaded.form, &fields))?,
                    loaded,
                    replaces,
                });
            }
            server.write_and_sweep(|db| {
                forms::publish(db, acting.key(), &loaded.form, acting.who())
            })?;
            Ok(Done::said(format!(
                "{} is published. Phones get it at their next sync.",
                loaded.form.title()
            ))
            .go(acting.page("forms")))
        })
        .await
}

#[derive(Template)]
#[template(path = "admin/preview.html")]
struct PreviewPage {
    context: PageContext,
    form: Form,
    /// HTML.
    questions: String,
}

pub(super) async fn preview_page(
    State(app): State<App>,
    context: PageContext,
    Path((_, id)): Path<(String, String)>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let form = newest(db, context.key(), &id)?;
            Ok(PreviewPage { questions: draw(&tried(&form, &Fields::default()))?, context, form })
        })
        .await
}

pub(super) async fn preview(
    acting: Acting,
    Path((_, id)): Path<(String, String)>,
    fields: Fields,
) -> Result<Done> {
    acting
        .run(move |server, acting| {
            Done::showing(&tried(&server.store.read(|db| newest(db, acting.key(), &id))?, &fields))
        })
        .await
}

pub(super) async fn offer(
    acting: Acting,
    Path((_, id)): Path<(String, String)>,
    mut fields: Fields,
) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let form = newest(db, acting.key(), &id)?;
            let saved = saved_offers(&db.offers(acting.key())?, &form);
            fields.check_against(&saved, || Ok(db.last_to(acting.key(), "form.offer", &id)?))?;
            let roles: Vec<_> = [Role::Assessor, Role::Public]
                .into_iter()
                .filter(|role| fields.all("role").any(|own| own == role.as_str()))
                .collect();
            forms::offer(db, acting.key(), form.id(), &roles, acting.who())?;
            Ok(Done::said(format!("Saved who is offered {}.", form.title())))
        })
        .await
}

pub(super) async fn update(acting: Acting) -> Result<Done> {
    acting
        .write_and_sweep(|db, acting| {
            let updated = forms::update(db, acting.key(), acting.who())?;
            Ok(Done::said(match updated.len() as i64 {
                0 => "No form needs updating.".to_owned(),
                count => format!(
                    "Updated {}, which phones get at their next sync.",
                    display::counted(count, "form", "forms")
                ),
            }))
        })
        .await
}
