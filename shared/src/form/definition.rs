//! A form as its author writes it, and as it is stored and sent.
//!
//! A version is the hash of this structure's JSON, so a new member must be left out of that JSON
//! while it has its default value. Unknown members are refused: logic that cannot be run must not
//! be skipped silently.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{FormId, Role, eei::Status};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    pub id: FormId,
    pub title: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// The field roles that may fill it. EOC staff may fill any form.
    #[serde(default = "assessors")]
    pub audience: Vec<Role>,
    /// An expression for the report's name in lists.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub report_name: Option<String>,
    pub questions: Vec<Question>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub feeds: Vec<Feed>,
}

fn assessors() -> Vec<Role> {
    vec![Role::Assessor]
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub label: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
    /// Reaches only EOC staff and the team that collected it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub private: bool,
    /// Words that adjust the widget, as in XLSForm.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub appearance: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<Choice>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub relevant: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub constraint: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub constraint_message: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calculation: Option<String>,
    /// For photos: the longest edge that they are shrunk to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_pixels: Option<u32>,
}

impl Question {
    pub fn has_appearance(&self, word: &str) -> bool {
        self.appearance.iter().flat_map(|words| words.split_whitespace()).any(|w| w == word)
    }

    pub(super) fn choice(&self, name: &str) -> Option<&Choice> {
        self.choices.iter().find(|choice| choice.name == name)
    }
}

crate::words! {
    /// A question's type, under its XLSForm name.
    pub enum Kind {
        Text = "text",
        Integer = "integer",
        Decimal = "decimal",
        SelectOne = "select_one",
        SelectMultiple = "select_multiple",
        /// Any number of photos.
        Image = "image",
        Note = "note",
        Calculate = "calculate",
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Choice {
    pub name: String,
    pub label: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// Draws this status's symbol beside the label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub symbol: Option<Status>,
}

/// How reports on a form become features of one EEI. All but `collection` are expressions.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Feed {
    pub collection: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub when: Option<String>,
    /// Defaults to the colour of the damage level.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub status: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub damage: Option<String>,
    /// In dollars.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loss: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub attributes: BTreeMap<String, String>,
}
