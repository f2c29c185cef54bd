//! The form editor. Its page holds the draft and changes it; the server stores, checks and runs it.

mod publishing;
mod saving;

use askama::Template;
use axum::{
    Router,
    extract::State,
    routing::{get, post},
};
use serde::Deserialize;
use serde_json::{Value, json};
use sizeup_shared::{FormId, form::Filling};

use super::{
    Acting, Done, Fields, Page, PageContext, draw,
    questions::{self, Questions},
};
use crate::{
    formats::{display, typed},
    model::{
        error::Result,
        forms::{Draft, NEEDED, catalogue},
    },
    operations::forms::drafts,
    web::{App, Query},
};

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/editor", get(page).post(open))
        .route("/editor/draft", get(saving::read).post(saving::save))
        .route("/editor/preview", post(preview))
        .route("/editor/changes", get(publishing::page).post(publishing::decide))
        .route("/editor/download", get(publishing::download))
}

#[derive(Deserialize)]
struct Which {
    form: FormId,
}

/// The editor's page for a form, below the incident's address.
pub(super) fn address(form: &FormId) -> String {
    format!("editor?form={}", display::path_part(form.as_str()))
}

/// With a `title` it starts a new form, which is a copy of any `form`.
async fn open(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let form = match fields.optional("title", "Title", typed::label)? {
                Some(title) => {
                    let like = fields.optional("form", "Form", str::parse)?;
                    drafts::start(db, acting.key(), &title, like.as_ref(), acting.who())?
                }
                None => {
                    let form = fields.required("form", "A title", str::parse)?;
                    drafts::open(db, acting.key(), &form, acting.who()).map(|()| form)?
                }
            };
            Ok(Done::default().go(acting.page(address(&form))))
        })
        .await
}

#[derive(Template)]
#[template(path = "editor/page.html")]
struct EditorPage {
    context: PageContext,
    draft: Draft,
}

/// The collections that a form can feed, for the editor's menus.
fn collections() -> Value {
    let each = catalogue().iter().map(|eei| {
        let needed = NEEDED.iter().filter(|(collection, ..)| *collection == eei.id);
        json!({
            "id": eei.id,
            "title": eei.title,
            "attributes": Vec::from_iter(eei.attributes.iter().map(|own| &own.name)),
            "meanings": {"red": eei.meanings.red, "yellow": eei.meanings.yellow, "green": eei.meanings.green},
            "needed": Value::from_iter(needed.map(|(_, member, words)| (*member, *words))),
        })
    });
    each.collect()
}

async fn page(
    State(app): State<App>,
    context: PageContext,
    Query(Which { form }): Query<Which>,
) -> Page {
    context
        .show(&app, move |db, context| {
            Ok(EditorPage { draft: drafts::find(db, context.key(), &form)?, context })
        })
        .await
}

#[derive(Template, Default)]
#[template(path = "editor/preview.html")]
struct Preview {
    title: String,
    /// HTML. It is empty while the form cannot run.
    questions: String,
    /// What a report with these answers would count as.
    results: Vec<String>,
}

fn results(filling: &Filling) -> Vec<String> {
    let missing = filling.errors().len() as i64;
    let mut said = Vec::from_iter((missing > 0).then(|| {
        format!(
            "{} attention before it can be saved.",
            display::counted(missing, "answer needs", "answers need")
        )
    }));
    match filling.findings(catalogue()) {
        Ok(findings) => said.extend(findings.iter().map(|own| {
            let title = catalogue().get(&own.collection).map_or("", |eei| &eei.title);
            let loss =
                own.loss_cents.map(|cents| format!(", with a loss of {}", display::money(cents)));
            format!("In {title} it counts as {}{}.", own.rating.label(), loss.unwrap_or_default())
        })),
        Err(fault) if missing == 0 => said.push(format!("It would be held: {}.", fault.message)),
        Err(_) => {}
    }
    said
}

async fn preview(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let draft =
                server.store.read(|db| drafts::find(db, acting.key(), &fields.parsed("form")?))?;
            let Ok(form) = draft.compile() else { return Done::showing(&Preview::default()) };
            let filling = questions::tried(&form, &fields);
            Done::showing(&Preview {
                title: filling.title().to_owned(),
                questions: draw(&Questions::as_on_a_phone(&filling).without_errors())?,
                results: results(&filling),
            })
        })
        .await
}
