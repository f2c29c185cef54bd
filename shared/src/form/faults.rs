//! What is wrong, and where: a flaw is in a form, and a fault is in answers.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Something wrong in answers. The path is as in `house/room[2]/cost`.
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

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, fault) in self.0.iter().enumerate() {
            let separator = if index == 0 { "" } else { "; " };
            write!(f, "{separator}{}: {}", fault.path, fault.message.trim_end_matches('.'))?;
        }
        Ok(())
    }
}

/// Something wrong in a definition.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flaw {
    /// The question's number in the order of the form, from 1, and its name. `None` for a setting.
    pub question: Option<(usize, String)>,
    /// The member of the definition, which is also its XLSForm column.
    pub column: String,
    pub message: String,
}

impl Flaw {
    pub(super) fn in_setting(column: impl Into<String>, message: impl Into<String>) -> Self {
        Self { question: None, column: column.into(), message: message.into() }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((_, name)) = &self.question {
            write!(f, "{name}, ")?;
        }
        write!(f, "{}: {}", self.column, self.message)
    }
}

/// Every flaw that keeps a form from running.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.iter().map(Flaw::to_string).collect::<Vec<_>>().join("\n"))]
pub struct Flaws(pub Vec<Flaw>);
