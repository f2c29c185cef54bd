//! The photos and files that a report names, now or anywhere in its history.

use std::collections::BTreeMap;

use serde_json::Value;
use sizeup_shared::{
    Answers, PhotoId,
    form::{Form, Kind, files_in},
};

use super::{Attachment, Entry};
use crate::model::forms::Forms;

/// In the order of their ids.
pub(super) fn of(
    history: &[Entry],
    forms: &Forms,
    shown_form: Option<&Form>,
    shown_answers: &Answers,
) -> Vec<Attachment> {
    let shown = shown_form.map(|form| form.files(shown_answers)).unwrap_or_default();
    let mut attachments = BTreeMap::new();
    let mut note = |photo: PhotoId, private: bool, is_file: bool| {
        let attachment = attachments.entry(photo.clone()).or_insert_with(|| {
            let position = shown.iter().position(|file| file.name.id == photo).map(|at| at as i64);
            Attachment { photo, position, private, is_file }
        });
        attachment.private |= private;
        attachment.is_file |= is_file;
    };
    for entry in history {
        let answers = &entry.revision.answers;
        match entry.form(forms) {
            Ok(form) => form
                .files(answers)
                .into_iter()
                .for_each(|file| note(file.name.id, file.private, file.kind != Kind::Image)),
            // With no form to ask, anything that looks like a file is one, and is private.
            Err(_) => {
                let named =
                    answers.values().flat_map(leaves).flat_map(|value| files_in(Some(value)));
                named.for_each(|name| note(name.id.clone(), true, !name.extension().is_empty()));
            }
        }
    }
    attachments.into_values().collect()
}

fn leaves(value: &Value) -> Vec<&Value> {
    match value {
        Value::Array(items) => items.iter().flat_map(leaves).collect(),
        Value::Object(members) => members.values().flat_map(leaves).collect(),
        leaf => vec![leaf],
    }
}
