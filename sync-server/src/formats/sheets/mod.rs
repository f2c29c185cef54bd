//! Spreadsheets as text: workbooks, told by their content, and CSV.

mod csv;
mod encoding;
mod shown;
mod text_file;
mod workbook;

pub(crate) use csv::{Records, read_csv, write_csv};
pub(crate) use encoding::{Encoding, decode, encoding_doubt, encoding_named, encoding_of, guessed};
pub(crate) use text_file::TextFile;
pub(crate) use workbook::Workbook;

/// The rows that hold anything.
pub(crate) type Rows = Vec<Row>;

#[derive(Clone)]
pub(crate) struct Row {
    /// From 1, as a spreadsheet shows it.
    pub(crate) number: u32,
    /// The cells that hold anything, trimmed, each after its column's index.
    pub(crate) cells: Vec<(u32, String)>,
    /// How many cells it has in a CSV file, blank ones too.
    pub(crate) width: Option<usize>,
    /// The columns in which its cell is merged with one above.
    pub(crate) merged: Vec<u32>,
}

impl Row {
    pub(crate) fn cell(&self, column: u32) -> &str {
        let found = self.cells.binary_search_by_key(&column, |(own, _)| *own);
        found.map_or("", |at| &self.cells[at].1)
    }
}

/// Each sheet that holds anything, and at least one, after its name. A CSV file is one with no name.
pub(crate) fn read_sheets(bytes: &[u8]) -> Result<Vec<(String, Rows)>, String> {
    if !Workbook::is_one(bytes) {
        return Ok(vec![(String::new(), csv::rows(bytes)?)]);
    }
    let mut workbook = Workbook::open(bytes)?;
    let sheets = workbook
        .sheet_names()
        .into_iter()
        .map(|name| workbook.shown_rows(&name).map(|rows| (name, rows)));
    let sheets: Vec<_> = sheets
        .filter(|sheet| !sheet.as_ref().is_ok_and(|(_, rows)| rows.is_empty()))
        .collect::<Result<_, _>>()?;
    if sheets.is_empty() { Err("it is empty".to_owned()) } else { Ok(sheets) }
}
