//! Forms: their definition, the checks on loading one, filling one, and mapping it to EEIs.

mod answer;
mod compile;
mod definition;
mod fill;
mod mapping;
#[cfg(test)]
mod tests;

use std::{collections::BTreeSet, fmt};

pub use answer::photos_in;
pub use definition::{Choice, Definition, Feed, Kind, Question};
pub use fill::Filled;
pub use mapping::{Finding, Property, Rating};
use serde::{Deserialize, Serialize};

use crate::{FormId, FormVersion, expression::Expression};

/// A definition whose logic has been read and checked.
#[derive(Debug, Clone, PartialEq)]
pub struct Form {
    definition: Definition,
    /// One for each question, in the same order.
    logic: Vec<Logic>,
    /// Indexes of the questions, each after those that it depends on.
    order: Vec<usize>,
    report_name: Option<Expression>,
    feeds: Vec<mapping::FeedLogic>,
    /// Questions marked private, and calculations that read one.
    private: BTreeSet<String>,
}

#[derive(Debug, Clone, PartialEq)]
struct Logic {
    relevant: Option<Expression>,
    constraint: Option<Expression>,
    calculation: Option<Expression>,
}

impl Form {
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    pub fn id(&self) -> &FormId {
        &self.definition.id
    }

    pub fn questions(&self) -> &[Question] {
        &self.definition.questions
    }

    pub fn question(&self, name: &str) -> Option<&Question> {
        self.questions().iter().find(|question| question.name == name)
    }

    pub fn is_private(&self, question: &str) -> bool {
        self.private.contains(question)
    }

    /// The JSON to store, and the version that names it.
    pub fn to_stored(&self) -> serde_json::Result<(FormVersion, String)> {
        let json = serde_json::to_string(&self.definition)?;
        Ok((FormVersion::of(&json), json))
    }
}

/// Something wrong in a definition or in answers, and where.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault {
    pub path: String,
    pub message: String,
}

impl Fault {
    pub fn new(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { path: path.into(), message: message.into() }
    }
}

/// Every fault that was found, not just the first.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Faults(pub Vec<Fault>);

impl Faults {
    pub(crate) fn or<T>(faults: Vec<Fault>, value: T) -> Result<T, Self> {
        if faults.is_empty() { Ok(value) } else { Err(Self(faults)) }
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, fault) in self.0.iter().enumerate() {
            let separator = if index == 0 { "" } else { "; " };
            write!(f, "{separator}{}: {}", fault.path, fault.message.trim_end_matches('.'))?;
        }
        Ok(())
    }
}
