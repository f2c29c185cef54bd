//! Forms: their definition, the checks on loading one, filling one, and mapping it to EEIs.
//!
//! A [`Definition`] is data. A [`Form`] is a definition whose logic has been read and put in order.
//! A [`Filling`] is one set of answers under that logic. None of them knows a screen.

mod answer;
mod compile;
mod definition;
mod faults;
mod filling;
mod kind;
mod label;
mod mapping;
mod saved;
mod table;
#[cfg(test)]
mod tests;
mod text;

use std::{collections::BTreeSet, sync::Arc};

pub use answer::{FileName, TypedNumber, doubtful, files_in, in_doubt};
use compile::{Compiled, Entry};
pub use definition::{Choice, Condition, Definition, Feed, Question};
pub use faults::{Fault, Faults, Flaw, Flaws};
pub use filling::{Circumstances, Described, Filling, Offered, Shown};
pub use kind::Kind;
pub use mapping::{Finding, Property, Rating};
pub use saved::{Attached, Column};
pub use table::Table;
pub use text::{Text, is_language};

use crate::{FormId, FormVersion};

/// A definition whose logic has been read and checked. Cheap to clone.
#[derive(Debug, Clone)]
pub struct Form(Arc<Compiled>);

impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.definition == other.0.definition
    }
}

impl Form {
    pub fn new(definition: Definition) -> Result<Self, Flaws> {
        compile::compile(definition).map(|compiled| Self(Arc::new(compiled)))
    }

    pub fn definition(&self) -> &Definition {
        &self.0.definition
    }

    pub fn id(&self) -> &FormId {
        &self.0.definition.id
    }

    /// In the form's first language.
    pub fn title(&self) -> &str {
        self.0.words(&self.0.definition.title, None)
    }

    /// Its language whose name holds the code of a tag such as `es-MX`, as `Español (es)` does.
    pub fn language_for(&self, tag: &str) -> Option<&str> {
        self.0.definition.languages.iter().map(String::as_str).find(|name| is_language(name, tag))
    }

    /// Any of its words, in the language for such a tag.
    pub fn words<'a>(&self, text: &'a Text, tag: &str) -> &'a str {
        self.0.words(text, self.language_for(tag))
    }

    /// What will not work as its author meant.
    pub fn warnings(&self) -> &[Flaw] {
        &self.0.warnings
    }

    /// The files of choices or data that its logic names and that it does not hold.
    pub fn missing_tables(&self) -> &BTreeSet<String> {
        &self.0.missing_tables
    }

    /// Whether it needs [`Circumstances::last_saved`].
    pub fn reads_last_saved(&self) -> bool {
        let mut formulas =
            self.0.logic.iter().flat_map(|logic| logic.default.iter().chain(&logic.calculation));
        formulas.any(|formula| !formula.reads.last_saved.is_empty())
    }

    /// The JSON to store, and the version that names it.
    pub fn to_stored(&self) -> serde_json::Result<(FormVersion, String)> {
        let json = serde_json::to_string(&self.0.definition)?;
        Ok((FormVersion::of(&json), json))
    }

    /// This form, hiding also whatever a later version has made private, if it has any.
    pub fn as_private_as(&self, later: &Self) -> Option<Self> {
        let hidden = later.entries().iter().filter(|entry| entry.private);
        let hidden: BTreeSet<_> = hidden.map(|entry| entry.question.name.as_str()).collect();
        if self.entries().iter().all(|e| e.private || !hidden.contains(e.question.name.as_str())) {
            return None;
        }
        let mut stricter = Compiled::clone(&self.0);
        stricter.spread_privacy(|question| hidden.contains(question.name.as_str()));
        Some(Self(Arc::new(stricter)))
    }

    fn entries(&self) -> &[Entry] {
        &self.0.outline.entries
    }
}
