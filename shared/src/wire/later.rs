//! Members that stand beside those of a released reply. A reader that lacks them loses nothing
//! that it had.

use std::collections::BTreeMap;

use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{Deserialize, Serialize};

use crate::{
    Answers, AssignmentId, FormId, Message, ReportId, Slug,
    place::{Bounds, Geometry},
    revision::person,
};

/// With a slug after it, this stands for a join link's code.
pub const FOLLOW: &str = "follow:";

/// With `GET ~/changes` a phone says who holds it, as UTF-8 in base64. Empty means nobody named.
pub const HOLDER_HEADER: &str = "sizeup-holder";

pub fn holder_to_header(name: &str) -> String {
    BASE64_STANDARD.encode(person(name).unwrap_or_default())
}

pub fn holder_from_header(value: &str) -> Option<String> {
    person(&String::from_utf8(BASE64_STANDARD.decode(value).ok()?).ok()?)
}

/// Beside [`Receipts`](super::Receipts).
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Causes {
    /// Why each rejected revision was rejected, by its id.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub causes: BTreeMap<String, Message>,
}

/// Beside [`Changes`](super::Changes), for assessors.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Replaced {
    /// The page's reports whose site now shows a later one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub replaced: Vec<ReportId>,
}

/// Beside a [`Briefing`](super::Briefing).
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Surroundings {
    /// Whether a revision may have `by`. An older server would take it for other content than the
    /// copy that came by radio, which names nobody.
    pub takes_names: bool,
    /// Roughly where the incident is, once anything says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<Bounds>,
    /// The reports that the assignments in this reply ask to have checked.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub checks: BTreeMap<AssignmentId, Check>,
    /// The version of the caller's pack of buildings, if the server has one for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pack: Option<String>,
    /// By form, what its `last-saved` answers are until the phone has saved its own.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub first_answers: BTreeMap<FormId, Answers>,
    /// The incidents that the phone may join by [`FOLLOW`], as its team is a standing one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub next: Vec<Slug>,
}

/// What a report that is to be checked says, less its private answers and its files.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    pub form: FormId,
    pub answers: Answers,
    /// What it gives its EEI, by which a check on another form starts from the same facts.
    pub attributes: Answers,
    pub geometry: Option<Geometry>,
}

impl Check {
    pub fn new(
        form: FormId,
        answers: Answers,
        attributes: Answers,
        geometry: Option<Geometry>,
    ) -> Self {
        Self { form, answers, attributes, geometry }
    }
}
