//! A form as its author writes it, and as it is stored and sent. Members have XLSForm's names.
//!
//! A version is the hash of this structure's JSON, so a new member must be left out of that JSON
//! while it has its default value. Unknown members are refused: logic that cannot be run must not
//! be skipped silently.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Kind, Table, Text};
use crate::{FormId, Role, eei::Status};

/// Declares a structure whose members after the `;` are optional.
macro_rules! sparse {
    ($(#[$meta:meta])* $name:ident {
        $($(#[$needed_meta:meta])* $needed:ident: $needed_type:ty),+;
        $($(#[$optional_meta:meta])* $optional:ident: $optional_type:ty,)+
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$needed_meta])* pub $needed: $needed_type,)+
            $($(#[$optional_meta])* #[serde(default, skip_serializing_if = "is_default")]
            pub $optional: $optional_type,)+
        }

        impl $name {
            pub fn new($($needed: $needed_type),+) -> Self {
                Self { $($needed,)+ $($optional: Default::default(),)+ }
            }
        }
    };
}

/// Whether an `appearance` has a word.
pub(super) fn has_word(appearance: &str, word: &str) -> bool {
    appearance.split_whitespace().any(|given| given.eq_ignore_ascii_case(word))
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

sparse! {
    Definition {
        id: FormId,
        title: Text;
        description: Text,
        /// The author's own mark for this version.
        version: Option<String>,
        /// The field roles to which it is offered when it is first published; assessors if `None`.
        audience: Option<Vec<Role>>,
        /// Whether the public may send it although their phones do not list it, as a web page might.
        open_to_public: bool,
        /// The first is the one that the EOC reads.
        languages: Vec<String>,
        /// An expression for the report's name in lists.
        report_name: Option<String>,
        questions: Vec<Question>,
        lists: BTreeMap<String, Vec<Choice>>,
        /// Attached files, by their names.
        tables: BTreeMap<String, Table>,
        feeds: Vec<Feed>,
    }
}

sparse! {
    Question {
        name: String,
        #[serde(rename = "type")]
        kind: Kind;
        label: Text,
        hint: Text,
        /// More help, shown on request.
        guidance_hint: Text,
        required: Condition,
        required_message: Text,
        read_only: Condition,
        /// Reaches only EOC staff and the team that collected it.
        private: bool,
        /// Words that adjust the widget.
        appearance: String,
        parameters: BTreeMap<String, String>,
        /// Where its choices are: a list, a table, or `${name}` for the answers in a repeat.
        list: Option<String>,
        choice_filter: Option<String>,
        relevant: Option<String>,
        constraint: Option<String>,
        constraint_message: Text,
        calculation: Option<String>,
        /// An answer, or an expression that is worked out once.
        default: Option<String>,
        /// The questions whose change sets this one to its calculation.
        trigger: Option<String>,
        repeat_count: Option<String>,
        /// An expression on one report, for this answer in the next that is started from it.
        carry_over: Option<String>,
        /// Those in a group or repeat.
        questions: Vec<Question>,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "true, false or an expression")]
pub enum Condition {
    Always(bool),
    When(String),
}

impl Default for Condition {
    fn default() -> Self {
        Self::Always(false)
    }
}

sparse! {
    Choice {
        name: String;
        label: Text,
        hint: Text,
        /// Draws this status's symbol beside the label.
        symbol: Option<Status>,
        /// For filters and `instance()`.
        columns: BTreeMap<String, String>,
    }
}

sparse! {
    /// How reports on a form become features of one EEI. All but `collection` are expressions.
    Feed {
        collection: String;
        when: Option<String>,
        /// Defaults to the colour of the damage level.
        status: Option<String>,
        damage: Option<String>,
        /// In dollars.
        loss: Option<String>,
        attributes: BTreeMap<String, String>,
    }
}

impl Definition {
    pub fn audience(&self) -> &[Role] {
        self.audience.as_deref().unwrap_or(&[Role::Assessor])
    }
}

impl Feed {
    /// Each expression, after the member or attribute that it gives.
    pub fn members(&self) -> Vec<(&str, &str)> {
        let own = [
            ("when", &self.when),
            ("status", &self.status),
            ("damage", &self.damage),
            ("loss", &self.loss),
        ];
        let own = own.into_iter().filter_map(|(member, source)| Some((member, source.as_deref()?)));
        own.chain(self.attributes.iter().map(|(name, source)| (&**name, &**source))).collect()
    }

    /// Gives the expression that this replaces.
    pub fn set(&mut self, member: &str, source: String) -> Option<String> {
        match member {
            "when" => self.when.replace(source),
            "status" => self.status.replace(source),
            "damage" => self.damage.replace(source),
            "loss" => self.loss.replace(source),
            attribute => self.attributes.insert(attribute.to_owned(), source),
        }
    }
}
