//! What becomes of a draft: it is published once its changes have been shown, discarded, or downloaded.

use askama::Template;
use axum::extract::State;
use sizeup_shared::form::Definition;

use super::Which;
use crate::{
    exchange::feeds::export::Format,
    formats::{display, typed, xlsform},
    model::{
        error::{Error, Result},
        forms::{Changes, Draft},
    },
    operations::forms::drafts,
    web::{
        App, Query,
        eoc::{self, Acting, Done, Fields, Page, PageContext},
    },
};

#[derive(Template)]
#[template(path = "editor/changes.html")]
struct ChangesPage {
    context: PageContext,
    draft: Draft,
    changes: Changes,
    faults: Vec<String>,
    warnings: Vec<String>,
    standing: String,
    is_new: bool,
    is_same: bool,
    /// Whether another version was published after the draft was started.
    is_overtaken: bool,
    is_offered: bool,
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Query(Which { form }): Query<Which>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let (key, draft) = (context.key(), drafts::find(db, context.key(), &form)?);
            let (version, before) = drafts::published(db, key, &form)?.unzip();
            let before = before.unwrap_or_else(|| {
                let mut empty = Definition::new(form.clone(), draft.definition.title.clone());
                empty.languages.clone_from(&draft.definition.languages);
                empty
            });
            let compiled = draft.compile();
            Ok(ChangesPage {
                changes: Changes::between(
                    &before,
                    &draft.definition,
                    db.count_reports_on(key, &form)?,
                ),
                faults: compiled
                    .as_ref()
                    .err()
                    .iter()
                    .flat_map(|own| &own.0)
                    .map(ToString::to_string)
                    .collect(),
                warnings: compiled
                    .iter()
                    .flat_map(|own| own.warnings())
                    .map(ToString::to_string)
                    .collect(),
                standing: drafts::standing(&draft, version.as_ref()),
                is_new: version.is_none(),
                is_same: version.is_some() && before == draft.definition,
                is_overtaken: version != draft.based_on,
                is_offered: match version {
                    Some(_) => db.offers(key)?.iter().any(|own| own.form == form && own.stands),
                    None => !draft.definition.audience().is_empty(),
                },
                draft,
                context,
            })
        })
        .await
}

/// `do` is `publish` or `discard`.
pub(super) async fn decide(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write_and_sweep(move |db, acting| {
            let (key, form, seen) = (acting.key(), fields.parsed("form")?, fields.text("standing"));
            let said = match fields.text("do") {
                "publish" => {
                    let title = drafts::publish_draft(db, key, &form, seen, acting.who())?;
                    format!("{title} is published. Phones that are offered it get it at their next sync.")
                }
                "discard" => drafts::discard(db, key, &form, seen, acting.who()).map(|()| "The draft is discarded.".to_owned())?,
                _ => return Err(Error::Invalid("Choose publish or discard.".into())),
            };
            Ok(Done::said(said).go(acting.page("forms")))
        })
        .await
}

/// An XLSForm, in a zip with its attached files if it has any.
pub(super) async fn download(
    State(app): State<App>,
    context: PageContext,
    Query(Which { form }): Query<Which>,
) -> Page {
    let stem = format!("form-{:.40}", typed::slug(form.as_str()));
    let file = app.read(move |db| {
        let definition = drafts::find(db, context.key(), &form)?.definition;
        let refused =
            |why: String| Error::Invalid(format!("This form does not fit in a workbook: {why}."));
        let book = xlsform::write(&definition).map_err(|why| refused(why.to_string()))?;
        if definition.tables.is_empty() {
            return Ok(eoc::download(&format!("{stem}.xlsx"), Format::Xlsx.media_type(), book));
        }
        let zip = xlsform::with_attachments(&format!("{stem}.xlsx"), &book, &definition)
            .map_err(|why| refused(why.to_string()))?;
        Ok(eoc::download(&format!("{stem}.zip"), Format::Zip.media_type(), zip))
    });
    Ok(file.await?)
}
