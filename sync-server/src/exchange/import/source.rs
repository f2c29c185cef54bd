//! A sheet or a layer, as named columns and numbered rows.

use sizeup_shared::place::Geometry;

use super::targets::squashed;
use crate::formats::{shapes::Layer, sheets::Row, units::Unit};

/// A header is looked for this far down.
const HEADER_ROWS: usize = 30;
/// This many of a sheet's first rows are enough to find its header.
pub(super) const FIRST_ROWS: usize = 2 * HEADER_ROWS;
const SCALES: [&str; 6] =
    ["in thousands", "in millions", "(thousands", "(millions", "$000", "(000"];

#[derive(Default)]
pub(super) struct Source {
    /// Its sheet's, layer's or file's.
    pub(super) name: String,
    pub(super) columns: Vec<String>,
    pub(super) rows: Vec<Line>,
    /// What a row is called in messages.
    pub(super) noun: &'static str,
    pub(super) notes: Vec<String>,
    /// A line above the header that says in what unit amounts are.
    pub(super) scale: Option<String>,
}

pub(super) struct Line {
    /// As its spreadsheet shows it, or from 1 in a GIS file.
    pub(super) number: u32,
    /// One for each column.
    pub(super) cells: Vec<String>,
    /// The columns in which its cell is merged with the row's above.
    pub(super) merged: Vec<usize>,
    pub(super) geometry: Result<Option<Geometry>, String>,
    /// The whole of it, if it has more cells than its header and so cannot be lined up.
    pub(super) overflow: Option<String>,
}

/// The row of a sheet that names its columns.
pub(super) struct Header {
    row: Row,
    pub(super) columns: Vec<String>,
    /// A line above it that says in what unit amounts are.
    pub(super) scale: Option<String>,
    /// How many rows are titles, itself and its units.
    pub(super) height: usize,
}

impl Header {
    /// `is_known` tells the names that a header would have.
    pub(super) fn find(rows: &[Row], is_known: &dyn Fn(&str) -> bool) -> Option<Self> {
        // Of equals the first wins, and `max_by_key` takes the last.
        let best = (0..rows.len().min(HEADER_ROWS)).rev().max_by_key(|&index| {
            let (header, below) = (&rows[index], &rows[index + 1..]);
            let known = header.cells.iter().filter(|(_, text)| is_known(text)).count();
            let is_full =
                below.iter().take(HEADER_ROWS).all(|row| row.cells.len() < 2 * header.cells.len());
            (known, is_full, !below.is_empty())
        });
        let (above, rest) = rows.split_at(best?);
        let (row, below) = rest.split_first()?;
        let titles = above.iter().flat_map(|row| &row.cells).map(|(_, text)| text);
        let scale =
            titles.rev().find(|text| SCALES.iter().any(|own| text.to_lowercase().contains(own)));
        let units = below.first().filter(|row| row.cells.iter().all(|(_, text)| is_unit(text)));
        let headings = row.cells.iter().map(|(column, text)| {
            let unit = units.map_or("", |row| row.cell(*column)).trim_matches(['(', ')']);
            let text = Vec::from_iter(text.split_whitespace()).join(" ");
            if unit.is_empty() { text } else { format!("{text} ({unit})") }
        });
        let height = above.len() + 1 + usize::from(units.is_some());
        Some(Self { row: row.clone(), columns: headings.collect(), scale: scale.cloned(), height })
    }

    /// `None` for a row that has nothing under the header.
    pub(super) fn line(&self, row: &Row) -> Option<Line> {
        // Pages that were pasted together repeat their header, and a header may be two rows high.
        let is_header = row.cells == self.row.cells
            || row.merged.iter().any(|&column| row.cell(column) == self.row.cell(column));
        let line = (!is_header).then(|| Line::of_row(&self.row, row))?;
        (line.overflow.is_some() || line.cells.iter().any(|cell| !cell.is_empty())).then_some(line)
    }
}

impl Source {
    /// `is_known` tells the names that a header would have. `rows` has at least one.
    pub(super) fn of_sheet(name: String, rows: &[Row], is_known: &dyn Fn(&str) -> bool) -> Self {
        let Some(header) = Header::find(rows, is_known) else { return Self::default() };
        let rows = rows[header.height..].iter().filter_map(|row| header.line(row)).collect();
        let Header { columns, scale, .. } = header;
        Self { name, columns, rows, noun: "row", notes: Vec::new(), scale }
    }

    pub(super) fn of_layer(name: String, Layer { table, geometries, notes, .. }: Layer) -> Self {
        let rows = (1..).zip(table.rows.into_iter().zip(geometries)).map(
            |(number, (mut cells, geometry))| {
                cells.resize(table.columns.len(), String::new());
                Line { number, cells, merged: Vec::new(), geometry, overflow: None }
            },
        );
        Self {
            name,
            rows: rows.collect(),
            columns: table.columns,
            noun: "feature",
            notes,
            scale: None,
        }
    }

    pub(super) fn is_layer(&self) -> bool {
        self.noun == "feature"
    }

    pub(super) fn datum_column(&self) -> Option<usize> {
        self.columns.iter().position(|own| squashed(own).ends_with("datum"))
    }

    /// Points out a cell that holds what look like whole rows, as after a quote that is not closed.
    pub(super) fn swallowed_rows(&self) -> Option<String> {
        let rows = self.rows.iter().filter(|line| line.swallowed_rows() > 0);
        let rows = Vec::from_iter(rows.map(|line| line.number));
        (!rows.is_empty()).then(|| {
            let rows = some_rows(self.noun, &rows);
            format!("A cell holds what look like whole rows, perhaps after a quote that is not closed: {rows}.")
        })
    }

    /// As Sizeup's own exports mark one.
    pub(super) fn is_exercise(&self) -> bool {
        let column = self.columns.iter().position(|name| name == "exercise");
        let mut marks = self.rows.iter().filter_map(|row| row.cells.get(column?));
        marks.any(|mark| mark == "1" || mark.eq_ignore_ascii_case("true"))
    }

    /// The cells of one column that hold anything, each after its row's number.
    pub(super) fn column(&self, index: usize) -> impl Iterator<Item = (u32, &str)> + Clone {
        self.rows
            .iter()
            .map(move |row| (row.number, row.cells[index].as_str()))
            .filter(|(_, cell)| !cell.is_empty())
    }
}

/// Whether a cell under a heading only gives its unit, as `($000)` and `feet` do.
fn is_unit(text: &str) -> bool {
    let bare = text.trim_matches(['(', ')']);
    let is_words = !bare.contains(|c: char| ('1'..='9').contains(&c)) || bare.ends_with("000s");
    let is_marked =
        bare.len() < text.len() || Unit::of_word(bare, false).is_some() || bare.contains("$000");
    is_words && is_marked && Unit::of_heading(&format!("x ({bare})"), false) != Unit::default()
}

impl Line {
    /// How many lines inside its cells look like whole rows.
    pub(super) fn swallowed_rows(&self) -> usize {
        let is_row = |text: &&str| {
            [',', ';', '\t']
                .iter()
                .any(|&sign| text.matches(sign).count() + 1 == self.cells.len().max(3))
        };
        self.cells.iter().flat_map(|cell| cell.lines().skip(1)).filter(is_row).count()
    }

    fn of_row(header: &Row, row: &Row) -> Self {
        let last = row.cells.last().map_or(0, |(column, _)| *column as usize);
        let is_long = header.width.is_some_and(|width| last >= width);
        let columns = header.cells.iter().map(|(column, _)| *column);
        let merged = columns.clone().enumerate().filter(|(_, own)| row.merged.contains(own));
        let texts = row.cells.iter().map(|(_, text)| text.as_str());
        Self {
            number: row.number,
            cells: columns.map(|column| row.cell(column).to_owned()).collect(),
            merged: merged.map(|(index, _)| index).collect(),
            geometry: Ok(None),
            overflow: is_long.then(|| Vec::from_iter(texts).join(" | ")),
        }
    }
}

/// As in "row 3" and "rows 3, 5 and 12 more".
pub(super) fn some_rows(noun: &str, numbers: &[u32]) -> String {
    const NAMED: usize = 8;
    let mut named = Vec::from_iter(numbers.iter().take(NAMED).map(u32::to_string));
    named.extend((numbers.len() > NAMED).then(|| format!("{} more", numbers.len() - NAMED)));
    let plural = if numbers.len() == 1 { "" } else { "s" };
    format!("{noun}{plural} {}", crate::formats::display::list(&named))
}
