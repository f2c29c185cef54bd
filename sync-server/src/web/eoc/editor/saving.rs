//! The draft as JSON, for the editor's script.

use axum::{Json, extract::State};
use serde::Deserialize;
use serde_json::{Value, json};
use sizeup_shared::{FormId, form::Flaws};

use crate::{
    model::{
        access::{Action, Caller},
        error::{Error, Result},
        forms::{Draft, cautions},
        ids::IncidentKey,
    },
    operations::{forms::drafts, server::Server},
    web::{
        App, Query, Workload,
        eoc::{Acting, Fields},
    },
};

/// Its number and what is wrong with it, and its definition unless the editor `has_it`.
fn state(
    server: &Server,
    incident: IncidentKey,
    mut draft: Draft,
    has_it: bool,
) -> Result<Json<Value>> {
    let forms = server.store.read(|db| db.forms(incident))?;
    let (flaws, is_fatal) = match draft.compile() {
        Ok(form) => (form.warnings().to_vec(), false),
        Err(Flaws(flaws)) => (flaws, true),
    };
    let faults = flaws.into_iter().map(|flaw| {
        json!({"question": flaw.question.map(|(number, _)| number - 1), "column": flaw.column, "message": flaw.message, "isFatal": is_fatal})
    });
    let published = forms.newest(&draft.definition.id).map(|(_, own)| own.definition());
    let cautions = cautions(published.unwrap_or(&draft.definition), &draft.definition);
    draft.definition.tables.clear();
    Ok(Json(json!({
        "number": draft.number,
        "who": draft.who,
        "faults": Vec::from_iter(faults),
        "cautions": cautions,
        "definition": (!has_it).then_some(draft.definition),
    })))
}

#[derive(Deserialize)]
pub(super) struct Known {
    form: FormId,
    number: Option<i64>,
}

/// Gives null if the draft still has the `number` that the editor knows.
pub(super) async fn read(
    State(app): State<App>,
    caller: Caller,
    Query(Known { form, number }): Query<Known>,
) -> Result<Json<Value>> {
    caller.actor.may(Action::UseEoc)?;
    app.run_admitted(Workload::Read(crate::store::Lane::Staff), move |server| {
        let key = caller.incident.key;
        if number.is_some() && server.store.read(|db| db.form_draft_number(key, &form))? == number {
            return Ok(Json(Value::Null));
        }
        state(server, key, server.store.read(|db| drafts::find(db, key, &form))?, false)
    })
    .await
}

/// A reply with a definition says that a colleague saved first, and that nothing was stored.
pub(super) async fn save(acting: Acting, fields: Fields) -> Result<Json<Value>> {
    let app = acting.app.clone();
    app.run(move |server| {
        let definition = serde_json::from_slice(&fields.file()?.bytes()?)
            .map_err(|why| Error::Invalid(format!("This is no form: {why}.")))?;
        let (key, seen) = (acting.key(), fields.parsed("number")?);
        let (draft, is_saved) =
            server.store.write(|db| drafts::save(db, key, seen, definition, acting.who()))?;
        state(server, key, draft, is_saved)
    })
    .await
}
