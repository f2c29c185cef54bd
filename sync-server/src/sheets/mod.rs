//! Spreadsheets as text: workbooks, told by their content, and CSV.

mod csv;
mod workbook;

pub(crate) use csv::{read_csv, write_csv};
pub(crate) use workbook::Workbook;

/// The rows that hold anything.
pub(crate) type Rows = Vec<Row>;

pub(crate) struct Row {
    /// From 1, as a spreadsheet shows it.
    pub(crate) number: u32,
    /// The cells that hold anything, trimmed, each after its column's index.
    pub(crate) cells: Vec<(u32, String)>,
}
