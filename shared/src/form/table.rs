//! Rows of choices or data: an attached file, or a list made to look like one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Choice, Text};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    /// A translation is named as in `label::Español (es)`.
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub(super) fn of(choices: &[Choice]) -> Self {
        let mut table = Self { columns: vec!["name".to_owned()], rows: Vec::new() };
        let mut index = BTreeMap::new();
        for choice in choices {
            let mut row = vec![choice.name.clone()];
            let mut put = |column: String, value: &str| {
                let at = *index.entry(column).or_insert_with_key(|column| {
                    table.columns.push(column.clone());
                    table.columns.len() - 1
                });
                row.resize(row.len().max(at + 1), String::new());
                row[at] = value.to_owned();
            };
            for (column, text) in [("label", &choice.label), ("hint", &choice.hint)] {
                for (language, words) in text.translations() {
                    match language {
                        Text::UNNAMED => put(column.to_owned(), words),
                        _ => put(format!("{column}::{language}"), words),
                    }
                }
            }
            choice.symbol.into_iter().for_each(|status| put("symbol".to_owned(), status.as_str()));
            choice.columns.iter().for_each(|(column, value)| put(column.clone(), value));
            table.rows.push(row);
        }
        table
    }

    pub(super) fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column == name)
    }

    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].get(column).map_or("", String::as_str)
    }

    /// The columns that hold `name` in any language, the most wanted first.
    pub(super) fn translations_of<'a>(
        &self,
        name: &str,
        languages: impl IntoIterator<Item = &'a str>,
    ) -> Vec<usize> {
        let wanted = languages.into_iter().filter_map(|language| match language {
            Text::UNNAMED => self.column(name),
            _ => self.column(&format!("{name}::{language}")),
        });
        let prefix = format!("{name}::");
        let others = (0..self.columns.len()).filter(|&at| self.columns[at].starts_with(&prefix));
        wanted.chain(self.column(name)).chain(others).collect()
    }

    /// The first of these cells that is not blank.
    pub(super) fn first(&self, row: usize, columns: &[usize]) -> Option<&str> {
        columns.iter().map(|&column| self.cell(row, column)).find(|cell| !cell.is_empty())
    }
}
