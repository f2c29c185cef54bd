//! One table or layer of a file, a row at a time, for files that are too large to hold in memory.

mod kinds;

use std::{cmp::Reverse, path::Path};

use sizeup_shared::place::Geometry;
use tempfile::TempPath;

use super::{
    source::{Line, Source},
    targets::squashed,
};
use crate::formats::{shapes::Opened, sheets};

#[derive(Default, Clone)]
pub(crate) struct Reading {
    /// A sheet, a layer, or a folder of KML.
    pub(crate) sheet: Option<String>,
    pub(crate) encoding: Option<String>,
}

pub(crate) struct Record {
    /// As its spreadsheet shows it, or from 1 in a GIS file.
    pub(crate) number: u32,
    /// One for each column.
    pub(crate) cells: Vec<String>,
    /// In longitude and latitude. It is also an error for a row that cannot be lined up with its header.
    pub(crate) geometry: Result<Option<Geometry>, String>,
}

type Rest = Box<dyn FnOnce(&mut dyn FnMut(Record) -> bool) -> Result<(), String>>;

pub(crate) struct Stream {
    pub(crate) columns: Vec<String>,
    /// What a row is called in messages: "row" or "feature".
    pub(crate) noun: &'static str,
    /// What had to be guessed or changed, in sentences.
    pub(crate) notes: Vec<String>,
    /// The file's other sheets or layers.
    pub(crate) others: Vec<String>,
    /// About how many rows there are.
    pub(crate) rows: Option<u64>,
    rest: Rest,
    /// What was taken out of a zip, which is deleted with this.
    unpacked: Vec<TempPath>,
}

impl Stream {
    /// The file's kind is told by its content. `is_known` tells the names that a header would have.
    pub(crate) fn open(
        file: &Path,
        reading: &Reading,
        is_known: &dyn Fn(&str) -> bool,
    ) -> Result<Self, String> {
        let encoding = reading.encoding.as_deref().map(sheets::encoding_named).transpose()?;
        let options =
            super::Options { sheet: reading.sheet.clone(), encoding, ..Default::default() };
        let mut opener = kinds::Opener { options, is_known, unpacked: Vec::new() };
        let mut found = opener.file(file)?;
        let fit = |table: &Result<Self, String>| {
            let table = table.as_ref().ok()?;
            let known = table.columns.iter().filter(|heading| is_known(heading)).count();
            Some((table.rows != Some(0), known, table.rows))
        };
        let names = Vec::from_iter(found.iter().map(|(name, _)| name.clone()));
        let chosen = match reading.sheet.as_deref() {
            None => (0..found.len())
                .min_by_key(|&index| Reverse(fit(&found[index].1)))
                .ok_or("it holds no table and no layer")?,
            Some(wanted) => names
                .iter()
                .position(|name| squashed(name) == squashed(wanted))
                .ok_or_else(|| match names.join(", ").as_str() {
                    "" => format!("it has no sheet or layer named {wanted}"),
                    listed => format!("it has no sheet or layer named {wanted}; it has {listed}"),
                })?,
        };
        let stream = found.remove(chosen).1?;
        let others = found.into_iter().map(|(name, _)| name).collect();
        Ok(Self { others, unpacked: opener.unpacked, ..stream })
    }

    /// `visit` returns false to stop. An error means that the file is damaged or cut short.
    pub(crate) fn each(self, visit: &mut dyn FnMut(Record) -> bool) -> Result<(), String> {
        let outcome = (self.rest)(visit);
        drop(self.unpacked);
        outcome
    }

    fn of_layer(layer: Opened) -> Self {
        Self {
            columns: layer.columns.clone(),
            noun: "feature",
            notes: layer.notes.clone(),
            others: Vec::new(),
            rows: Some(layer.count),
            unpacked: Vec::new(),
            rest: Box::new(|visit| {
                let mut number = 0;
                layer.each(&mut |cells, geometry| {
                    number += 1;
                    visit(Record { number, cells, geometry })
                })
            }),
        }
    }

    /// `later` are the lines after those that `source` holds.
    fn of_source(
        source: Source,
        later: impl Iterator<Item = Result<Line, String>> + 'static,
    ) -> Self {
        let Source { columns, rows, noun, mut notes, scale, .. } = source;
        notes.extend(scale.map(|title| {
            format!("A title says “{title}”, but amounts were read as they are written.")
        }));
        Self {
            columns,
            noun,
            notes,
            others: Vec::new(),
            rows: Some(rows.len() as u64),
            unpacked: Vec::new(),
            rest: Box::new(|visit| {
                for line in rows.into_iter().map(Ok).chain(later) {
                    let Line { number, cells, geometry, overflow, .. } = line?;
                    let misfit = |_| Err("it has more cells than the header".to_owned());
                    let geometry = overflow.map_or(geometry, misfit);
                    if !visit(Record { number, cells, geometry }) {
                        break;
                    }
                }
                Ok(())
            }),
        }
    }
}
