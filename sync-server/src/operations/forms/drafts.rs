//! Editing a form. An incident has one draft of each, which all of its staff share.

use jiff::Timestamp;
use sizeup_shared::{
    FormId, FormVersion,
    form::{Definition, Text},
};

use super::publish;
use crate::{
    formats::typed,
    model::{
        error::{Error, Result},
        forms::Draft,
        ids::IncidentKey,
        limits,
    },
    store::Db,
};

const FIRST_LANGUAGE: &str = "English (en)";

pub(crate) fn find(db: &mut Db, incident: IncidentKey, form: &FormId) -> Result<Draft> {
    let missing = || {
        Error::NotFound(
            "This form has no draft. Someone may have discarded it. Start one under Forms.".into(),
        )
    };
    db.form_draft(incident, form)?.ok_or_else(missing)
}

/// The newest version, as its author wrote it.
pub(crate) fn published(
    db: &mut Db,
    incident: IncidentKey,
    form: &FormId,
) -> Result<Option<(FormVersion, Definition)>> {
    Ok(db
        .forms(incident)?
        .newest(form)
        .map(|(version, own)| (version.clone(), own.definition().clone())))
}

fn newest_version(
    db: &mut Db,
    incident: IncidentKey,
    form: &FormId,
) -> Result<Option<FormVersion>> {
    Ok(db.forms(incident)?.newest(form).map(|(version, _)| version.clone()))
}

fn put(db: &mut Db, incident: IncidentKey, definition: Definition, who: &str) -> Result<()> {
    let number = db.form_draft_number(incident, &definition.id)?.unwrap_or(0) + 1;
    let based_on = newest_version(db, incident, &definition.id)?;
    let draft =
        Draft { number, definition, based_on, who: who.to_owned(), saved_at: Timestamp::now() };
    Ok(db.save_form_draft(incident, &draft)?)
}

/// Makes sure that a published form has a draft. Work that is not published is kept.
pub(crate) fn open(db: &mut Db, incident: IncidentKey, form: &FormId, who: &str) -> Result<()> {
    match (db.form_draft(incident, form)?, published(db, incident, form)?) {
        (Some(draft), Some((version, _))) if draft.based_on.as_ref() == Some(&version) => Ok(()),
        (Some(draft), _) if draft.has_changes() => Ok(()),
        (_, Some((_, definition))) => put(db, incident, definition, who),
        (_, None) => Err(Error::NotFound("This incident has no such form.".into())),
    }
}

pub(crate) fn open_upload(
    db: &mut Db,
    incident: IncidentKey,
    definition: Definition,
    who: &str,
) -> Result<()> {
    match db.form_draft(incident, &definition.id)? {
        Some(draft) if draft.has_changes() && draft.definition != definition => {
            Err(Error::Invalid(format!(
                "{} has a draft with changes by {}. Publish or discard that first.",
                draft.title(),
                draft.who
            )))
        }
        _ => put(db, incident, definition, who),
    }
}

/// Starts a new form from nothing, or as a copy of another.
pub(crate) fn start(
    db: &mut Db,
    incident: IncidentKey,
    title: &str,
    like: Option<&FormId>,
    who: &str,
) -> Result<FormId> {
    let id: FormId = format!("{:.40}", typed::slug(title))
        .parse()
        .map_err(|_| Error::Invalid("The title needs a letter or a digit.".into()))?;
    if newest_version(db, incident, &id)?.is_some()
        || db.form_draft_number(incident, &id)?.is_some()
    {
        return Err(Error::Invalid(format!(
            "A form or a draft is already named {id}. Choose another title."
        )));
    }
    let mut definition = Definition::new(id.clone(), Text::default());
    definition.languages = vec![FIRST_LANGUAGE.to_owned()];
    if let Some(like) = like {
        definition = super::newest(db, incident, like.as_str())?.definition().clone();
        // The public is never given a form that nobody chose to give it.
        (definition.id, definition.audience, definition.open_to_public) = (id.clone(), None, false);
    }
    definition.title = Text::Plain(title.to_owned());
    put(db, incident, definition, who).map(|()| id)
}

/// Saves only if the draft still has the number `seen`. Gives the draft as it then is, and whether it saved.
/// Attached files never go to the editor, so they stay as they are.
pub(crate) fn save(
    db: &mut Db,
    incident: IncidentKey,
    seen: i64,
    mut definition: Definition,
    who: &str,
) -> Result<(Draft, bool)> {
    let mut draft = find(db, incident, &definition.id)?;
    if draft.number != seen {
        return Ok((draft, false));
    }
    definition.tables = std::mem::take(&mut draft.definition.tables);
    if serde_json::to_vec(&definition).map_err(Error::internal)?.len() > limits::FORM_BYTES {
        return Err(Error::TooLarge(
            "With its choices and attached files, a form holds at most 20 MB.".into(),
        ));
    }
    let draft = Draft {
        number: seen + 1,
        definition,
        who: who.to_owned(),
        saved_at: Timestamp::now(),
        ..draft
    };
    db.save_form_draft(incident, &draft)?;
    Ok((draft, true))
}

/// What publishing was agreed to on: the draft, and the version that it was compared with.
pub(crate) fn standing(draft: &Draft, published: Option<&FormVersion>) -> String {
    format!("{} {}", draft.number, published.map_or("new", FormVersion::as_str))
}

fn as_seen(db: &mut Db, incident: IncidentKey, form: &FormId, seen: &str) -> Result<Draft> {
    let (draft, newest) = (find(db, incident, form)?, newest_version(db, incident, form)?);
    if standing(&draft, newest.as_ref()) != seen {
        return Err(Error::Invalid("Nothing was done: this form has changed since your page was drawn. Reload it to see how.".into()));
    }
    Ok(draft)
}

/// The draft stays, so that a colleague who has it open can go on. Gives its title.
pub(crate) fn publish_draft(
    db: &mut Db,
    incident: IncidentKey,
    form: &FormId,
    seen: &str,
    who: &str,
) -> Result<String> {
    let draft = as_seen(db, incident, form, seen)?;
    let compiled = draft
        .compile()
        .map_err(|flaws| Error::Invalid(format!("It cannot be published yet:\n{flaws}")))?;
    let based_on = Some(publish(db, incident, &compiled, who)?);
    db.save_form_draft(incident, &Draft { based_on, ..draft })?;
    Ok(compiled.title().to_owned())
}

pub(crate) fn discard(
    db: &mut Db,
    incident: IncidentKey,
    form: &FormId,
    seen: &str,
    who: &str,
) -> Result<()> {
    as_seen(db, incident, form, seen)?;
    db.audit(Some(incident), who, "form.discard", form.as_str())?;
    match published(db, incident, form)? {
        Some((_, definition)) => put(db, incident, definition, who),
        None => Ok(db.delete_form_draft(incident, form)?),
    }
}
