//! Errors and warnings, each with its sheet, row and column.

use std::collections::{BTreeMap, BTreeSet};

use sizeup_shared::form::Flaw;

use super::grid::Grid;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) sheet: &'static str,
    pub(super) row: u32,
    pub(super) column: String,
}

impl Place {
    pub(super) fn in_survey(row: u32, column: &str) -> Self {
        Self { sheet: "survey", row, column: column.to_owned() }
    }
}

#[derive(Default)]
pub(super) struct Problems {
    errors: BTreeSet<(Place, String)>,
    warnings: BTreeSet<(Place, String)>,
    /// The warnings that are given only once.
    told: BTreeSet<&'static str>,
}

impl Problems {
    pub(super) fn error(&mut self, place: Place, message: impl Into<String>) {
        self.errors.insert((place, message.into()));
    }

    pub(super) fn warn(&mut self, place: Place, message: impl Into<String>) {
        self.warnings.insert((place, message.into()));
    }

    pub(super) fn warn_once(&mut self, place: Place, message: &'static str) {
        if self.told.insert(message) {
            self.warn(place, message);
        }
    }

    /// The errors and the warnings, a line each.
    pub(super) fn finish(self) -> (Vec<String>, Vec<String>) {
        let lines = |problems: BTreeSet<(Place, String)>| {
            let lines = problems.into_iter().map(|(Place { sheet, row, column }, message)| {
                format!("{sheet}, row {row}, {column}: {message}").replace(char::is_control, " ")
            });
            lines.collect()
        };
        (lines(self.errors), lines(self.warnings))
    }
}

/// `rows` has the row of each question, and `feeds` the place of each part of the EEI mapping.
pub(super) fn locate(
    flaw: &Flaw,
    rows: &[u32],
    feeds: &BTreeMap<String, Place>,
    settings: &Grid,
) -> Place {
    let column = match flaw.column.as_str() {
        "list" => "type",
        "report_name" => "instance_name",
        column => column,
    };
    match &flaw.question {
        Some((number, _)) => Place::in_survey(rows.get(number - 1).copied().unwrap_or(1), column),
        None => feeds.get(column).cloned().unwrap_or_else(|| settings.at_first(column)),
    }
}
