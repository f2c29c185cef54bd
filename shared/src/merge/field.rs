//! The unit of merging, and how people are told of one.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Content, Revision, form::Form};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Field {
    ObservedAt,
    /// The geometry, which its fix follows.
    Place,
    Answer(String),
}

impl Field {
    /// The fields in which two revisions differ.
    pub fn changed(before: &Revision, after: &Revision) -> Vec<Self> {
        let names: BTreeSet<_> = before.answers.keys().chain(after.answers.keys()).collect();
        let fields = [Self::ObservedAt, Self::Place]
            .into_iter()
            .chain(names.into_iter().cloned().map(Self::Answer));
        fields.filter(|field| !field.is_same_in(before, after)).collect()
    }

    pub fn label(&self, form: Option<&Form>) -> String {
        match self {
            Self::ObservedAt => "Observed".to_owned(),
            Self::Place => "Location".to_owned(),
            Self::Answer(name) => form.map_or_else(|| name.clone(), |form| form.label(name)),
        }
    }

    /// Its value in one revision.
    pub fn describe(&self, revision: &Revision, form: Option<&Form>) -> String {
        let words = match self {
            Self::ObservedAt => Some(revision.observed_at.wall_clock()),
            Self::Place => {
                revision.geometry.as_ref().and_then(|shape| shape.anchor()).map(|at| at.to_string())
            }
            Self::Answer(name) => answer(revision, name).map(|value| {
                form.map_or_else(|| value.to_string(), |form| form.describe(name, value))
            }),
        };
        words.unwrap_or_else(|| "(nothing)".to_owned())
    }

    /// Gives this field of `content` the value that it has in a revision.
    pub fn copy(&self, from: &Revision, content: &mut Content) {
        match self {
            Self::ObservedAt => content.observed_at = from.observed_at.clone(),
            Self::Place => {
                (content.geometry, content.fix) = (from.geometry.clone(), from.fix.clone())
            }
            Self::Answer(name) => match answer(from, name) {
                Some(value) => _ = content.answers.insert(name.clone(), value.clone()),
                None => _ = content.answers.remove(name),
            },
        }
    }

    pub(super) fn is_same_in(&self, a: &Revision, b: &Revision) -> bool {
        match self {
            Self::ObservedAt => a.observed_at == b.observed_at,
            Self::Place => a.geometry == b.geometry,
            Self::Answer(name) => match (answer(a, name), answer(b, name)) {
                (Some(Value::Number(a)), Some(Value::Number(b))) => a.as_f64() == b.as_f64(),
                (a, b) => a == b,
            },
        }
    }

    pub(super) fn is_blank_in(&self, revision: &Revision) -> bool {
        match self {
            Self::ObservedAt => false,
            Self::Place => revision.geometry.is_none(),
            Self::Answer(name) => answer(revision, name).is_none(),
        }
    }
}

pub(super) fn answer<'a>(revision: &'a Revision, name: &str) -> Option<&'a Value> {
    revision.answers.get(name).filter(|value| !value.is_null())
}
