//! Any file that can be imported, as named columns and numbered rows.

use sizeup_shared::place::Geometry;

use super::matching::squashed;
use crate::formats::{
    shapes::{self, Layer},
    sheets::{self, Row},
};

/// A header is looked for this far down.
const HEADER_ROWS: usize = 30;

pub(super) struct Source {
    pub(super) columns: Vec<String>,
    pub(super) rows: Vec<Line>,
    /// What a row is called in messages.
    pub(super) noun: &'static str,
    pub(super) notes: Vec<String>,
}

pub(super) struct Line {
    /// As its spreadsheet shows it, or from 1 in a GIS file.
    pub(super) number: u32,
    /// One for each column.
    pub(super) cells: Vec<String>,
    pub(super) geometry: Result<Option<Geometry>, String>,
    /// The whole of it, if it has more cells than its header and so cannot be lined up.
    pub(super) overflow: Option<String>,
}

impl Source {
    /// `is_known` tells the names that a header would have.
    pub(super) fn read(
        bytes: &[u8],
        sheet: Option<&str>,
        is_known: impl Fn(&str) -> bool,
    ) -> Result<Self, String> {
        let mut source = match shapes::is_one(bytes) {
            true => Self::of_layer(shapes::read(bytes)?),
            false => Self::of_sheets(bytes, sheet, is_known)?,
        };
        source.notes.extend(sheets::encoding_doubt(bytes));
        Ok(source)
    }

    /// As Sizeup's own exports mark one.
    pub(super) fn is_exercise(&self) -> bool {
        let column = self.columns.iter().position(|name| name == "exercise");
        let mut marks = self.rows.iter().filter_map(|row| row.cells.get(column?));
        marks.any(|mark| mark == "1" || mark.eq_ignore_ascii_case("true"))
    }

    fn of_sheets(
        bytes: &[u8],
        sheet: Option<&str>,
        is_known: impl Fn(&str) -> bool,
    ) -> Result<Self, String> {
        let mut sheets = sheets::read_sheets(bytes)?;
        let names: Vec<_> = sheets.iter().map(|(name, _)| name.clone()).collect();
        sheets.retain(|(name, _)| sheet.is_none_or(|wanted| squashed(wanted) == squashed(name)));
        // Of equals the first wins, and `max_by_key` takes the last.
        let headers = sheets.iter().flat_map(|(name, rows)| {
            (0..rows.len().min(HEADER_ROWS)).map(move |index| (name, &rows[index..]))
        });
        let best = headers.rev().max_by_key(|(_, rows)| {
            let known = rows[0].cells.iter().filter(|(_, text)| is_known(text)).count();
            let is_full =
                rows.iter().take(HEADER_ROWS).all(|row| row.cells.len() < 2 * rows[0].cells.len());
            (known, is_full, rows.len() > 1)
        });
        let (name, rows) = best
            .ok_or_else(|| format!("it has no such sheet; its sheets are {}", names.join(", ")))?;
        let mut source = Self::of_rows(&rows[0], &rows[1..]);
        source.notes.extend(
            (sheet.is_none() && names.len() > 1)
                .then(|| format!("Only the sheet {name} was read, of {}.", names.join(", "))),
        );
        Ok(source)
    }

    pub(super) fn of_layer(Layer { table, geometries }: Layer) -> Self {
        let rows = (1..).zip(table.rows.into_iter().zip(geometries)).map(
            |(number, (mut cells, geometry))| {
                cells.resize(table.columns.len(), String::new());
                Line { number, cells, geometry, overflow: None }
            },
        );
        Self { rows: rows.collect(), columns: table.columns, noun: "feature", notes: Vec::new() }
    }

    fn of_rows(header: &Row, rows: &[Row]) -> Self {
        // Pages that were pasted together repeat their header.
        let rows = rows.iter().filter(|row| row.cells != header.cells).map(|row| {
            let is_long = header
                .width
                .zip(row.cells.last())
                .is_some_and(|(width, (last, _))| *last as usize >= width);
            Line {
                number: row.number,
                cells: header
                    .cells
                    .iter()
                    .map(|(column, _)| row.cell(*column).to_owned())
                    .collect(),
                geometry: Ok(None),
                overflow: is_long.then(|| {
                    row.cells.iter().map(|(_, text)| text.as_str()).collect::<Vec<_>>().join(" | ")
                }),
            }
        });
        let rows = rows.filter(|line| {
            line.overflow.is_some() || line.cells.iter().any(|cell| !cell.is_empty())
        });
        let columns = header
            .cells
            .iter()
            .map(|(_, name)| name.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect();
        Self { columns, rows: rows.collect(), noun: "row", notes: Vec::new() }
    }

    /// The cells of one column that hold anything, each after its row's number.
    pub(super) fn column(&self, index: usize) -> impl Iterator<Item = (u32, &str)> + Clone {
        self.rows
            .iter()
            .map(move |row| (row.number, row.cells[index].as_str()))
            .filter(|(_, cell)| !cell.is_empty())
    }
}
