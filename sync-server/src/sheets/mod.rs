//! Spreadsheets as text: workbooks, told by their content, and CSV.

mod csv;
mod workbook;

pub(crate) use csv::{decode, read_csv, write_csv};
pub(crate) use workbook::Workbook;

/// The rows that hold anything.
pub(crate) type Rows = Vec<Row>;

pub(crate) struct Row {
    /// From 1, as a spreadsheet shows it.
    pub(crate) number: u32,
    /// The cells that hold anything, trimmed, each after its column's index.
    pub(crate) cells: Vec<(u32, String)>,
}

impl Row {
    pub(crate) fn cell(&self, column: u32) -> &str {
        self.cells.iter().find(|(own, _)| *own == column).map_or("", |(_, text)| text)
    }
}

/// Of a CSV file, or of a workbook's first sheet that holds anything.
pub(crate) fn read_rows(bytes: &[u8]) -> Result<Rows, String> {
    if !Workbook::is_one(bytes) {
        return csv::rows(bytes);
    }
    let mut workbook = Workbook::open(bytes)?;
    let mut sheets = workbook.sheet_names().into_iter().map(|name| workbook.rows(&name));
    sheets
        .find(|rows| !rows.as_ref().is_ok_and(Vec::is_empty))
        .unwrap_or(Err("it is empty".to_owned()))
}
