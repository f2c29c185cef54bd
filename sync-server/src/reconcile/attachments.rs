//! The photos that a report names, now or anywhere in its history.

use std::collections::BTreeMap;

use sizeup_shared::{
    Answers,
    form::{Form, photos_in},
};

use super::{Attachment, Entry};
use crate::library::Forms;

/// In the order of their ids.
pub(super) fn of(
    history: &[Entry],
    forms: &Forms,
    shown_form: Option<&Form>,
    shown_answers: &Answers,
) -> Vec<Attachment> {
    let mut private_by_photo = BTreeMap::new();
    for entry in history {
        let answers = &entry.revision.answers;
        let named: Vec<_> = match entry.form(forms) {
            Ok(form) => {
                let photos = form.photos(answers).into_iter();
                photos.map(|(question, photo)| (photo, form.is_private(question))).collect()
            }
            // With no form to ask, anything that looks like a photo is one, and is private.
            Err(_) => {
                answers.values().flat_map(|v| photos_in(Some(v))).map(|p| (p, true)).collect()
            }
        };
        for (photo, private) in named {
            *private_by_photo.entry(photo).or_default() |= private;
        }
    }
    let shown = shown_form.map(|form| form.photos(shown_answers)).unwrap_or_default();
    let attachments = private_by_photo.into_iter().map(|(photo, private)| {
        let position = shown.iter().position(|(_, shown)| *shown == photo).map(|at| at as i64);
        Attachment { photo, position, private }
    });
    attachments.collect()
}
