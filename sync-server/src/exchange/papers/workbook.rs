//! A paper as a workbook. Text is written as text, never as a formula.

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use crate::model::{
    error::{Error, Result},
    papers::{Cell, Holds, Paper, PaperData, Sheet, Table},
};

/// Excel takes 32,767 units of UTF-16 in a cell.
const LONGEST_TEXT: usize = 16_000;
const WIDEST_PIXELS: u32 = 420;
/// The title, the heading and a blank line are above it.
const HEADER_ROW: u32 = 3;

fn write_cell(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &Cell,
    plain: &Format,
) -> Result<(), XlsxError> {
    let (number, digits) = match cell {
        Cell::Blank => return Ok(()),
        Cell::Count(number) => (*number as f64, "#,##0"),
        Cell::Money(cents) => (*cents as f64 / 100.0, "$#,##0.00"),
        Cell::Percent(percent) => (*percent as f64 / 100.0, "0%"),
        words => {
            let text = format!("{:.LONGEST_TEXT$}", words.shown());
            return sheet.write_string_with_format(row, column, text, plain).map(drop);
        }
    };
    sheet
        .write_number_with_format(row, column, number, &plain.clone().set_num_format(digits))
        .map(drop)
}

fn write_table(sheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    let (plain, bold, mut row) = (Format::new(), Format::new().set_bold(), HEADER_ROW);
    let names = table.grouped_by.map(|name| (name, false)).into_iter();
    let names = names.chain(table.columns.iter().map(|own| (own.name, own.is_numeric())));
    for (column, (name, is_numeric)) in (0..).zip(names) {
        let align = if is_numeric { FormatAlign::Right } else { FormatAlign::Left };
        sheet.write_string_with_format(row, column, name, &bold.clone().set_align(align))?;
    }
    // Every row names its group, so that the rows can be sorted and filtered.
    let mut write_row = |heading: &str, cells: &[Cell], format: &Format| {
        row += 1;
        let group = table.grouped_by.map(|_| Cell::text(heading));
        let mut each = (0..).zip(group.iter().chain(cells));
        each.try_for_each(|(column, cell)| write_cell(sheet, row, column, cell, format))
    };
    for group in &table.groups {
        group.rows.iter().try_for_each(|cells| write_row(&group.heading, cells, &plain))?;
        table
            .subtotal(group)
            .iter()
            .try_for_each(|cells| write_row(&group.heading, cells, &bold))?;
    }
    table.total().iter().try_for_each(|cells| write_row("", cells, &bold))
}

fn notes(paper: &Paper) -> Table {
    let lines = |all: &[String]| all.iter().map(|line| vec![Cell::text(line)]).collect();
    let groups = [
        ("Result".to_owned(), lines(std::slice::from_ref(&paper.finding))),
        ("Method".to_owned(), lines(&paper.method)),
        ("Left out".to_owned(), lines(&paper.left_out)),
    ];
    Table::grouped("Notes", "About", &[("Note", Holds::Words)], groups)
}

fn answers(sheets: &[Sheet]) -> Table {
    let groups = sheets.iter().map(|sheet| {
        let facts = sheet.facts.iter().map(|(label, value)| (*label, value));
        let answers = sheet.answers.iter().map(|(label, value)| (label.as_str(), value));
        let rows = facts.chain(answers).chain([("Note", &sheet.small_print)]);
        (
            sheet.name.clone(),
            rows.map(|(label, value)| vec![Cell::text(label), Cell::text(value)]).collect(),
        )
    });
    Table::grouped(
        "Answers",
        "Site",
        &[("Question", Holds::Words), ("Answer", Holds::Words)],
        groups,
    )
}

/// Any `sheets` are given answer by answer.
pub(crate) fn workbook(data: &PaperData, paper: &Paper, sheets: &[Sheet]) -> Result<Vec<u8>> {
    let more = Vec::from_iter(
        (!sheets.is_empty()).then(|| answers(sheets)).into_iter().chain([notes(paper)]),
    );
    let mut workbook = Workbook::new();
    let written = paper.tables.iter().chain(&more).try_for_each(|table| {
        let sheet = workbook.add_worksheet().set_name(table.name)?;
        write_table(sheet, table)?;
        // The titles come last, so that they do not widen their column.
        sheet.set_autofit_max_width(WIDEST_PIXELS).autofit();
        sheet.write_string_with_format(0, 0, paper.kind.title(), &Format::new().set_bold())?;
        sheet.write_string(
            1,
            0,
            format!("{} The sheet Notes says what is left out.", data.heading()),
        )?;
        sheet.set_freeze_panes(HEADER_ROW + 1, 0)?.set_repeat_rows(HEADER_ROW, HEADER_ROW)?;
        sheet.set_landscape().set_print_fit_to_pages(1, 0);
        Ok::<_, XlsxError>(())
    });
    written.and_then(|()| workbook.save_to_buffer()).map_err(Error::internal)
}
