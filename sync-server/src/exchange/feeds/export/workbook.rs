//! XLSX: a sheet for the collection and one for each repeat. Text is written as text.

use std::fs::File;

use rust_xlsxwriter::{DocProperties, Format, Workbook, XlsxError};
use serde_json::Value;

use super::{Table, each_item, scratch};
use crate::{
    exchange::feeds::{
        Reader,
        collection::{identifier, instant, text},
    },
    model::{
        collection::Type,
        error::{Error, Result},
    },
    operations::server::Server,
};

/// Excel's own limits. A table that has more rows goes on in another sheet.
const LAST_ROW: u32 = 1_048_575;
const CELL_CHARS: usize = 32_767;
/// Excel's number for 1 January 1970.
const EPOCH_DAY: f64 = 25_569.0;

struct Book {
    workbook: Workbook,
    time: Format,
}

impl Book {
    /// Gives its index.
    fn add_sheet(&mut self, table: &Table) -> Result<usize, XlsxError> {
        let index = self.workbook.worksheets().len();
        let name = identifier(table.repeat().unwrap_or(&table.name));
        let name = if index == 0 { format!("{name:.31}") } else { format!("{index} {name:.26}") };
        let sheet = self
            .workbook
            .add_worksheet_with_constant_memory()?
            .set_name(name)?
            .set_freeze_panes(1, 0)?;
        for (column, (name, kind)) in (0..).zip(&table.header) {
            sheet.set_column_width(
                column,
                if matches!(kind, Type::Text | Type::Time) { 20 } else { 12 },
            )?;
            sheet.write_string_with_format(0, column, name, &Format::new().set_bold())?;
        }
        Ok(index)
    }

    /// `at` is the table's sheet and last row.
    fn add_row(
        &mut self,
        table: &Table,
        at: &mut (usize, u32),
        values: &[Value],
    ) -> Result<(), XlsxError> {
        *at = if at.1 == LAST_ROW { (self.add_sheet(table)?, 1) } else { (at.0, at.1 + 1) };
        let (sheet, row) = (self.workbook.worksheet_from_index(at.0)?, at.1);
        for (column, (value, (_, kind))) in (0..).zip(values.iter().zip(&table.header)) {
            let time = value.as_str().filter(|_| *kind == Type::Time).and_then(instant);
            match (value, time) {
                (Value::Null, _) => continue,
                (_, Some(time)) => sheet.write_number_with_format(
                    row,
                    column,
                    EPOCH_DAY + time.as_millisecond() as f64 / 86_400_000.0,
                    &self.time,
                )?,
                (Value::Bool(flag), _) => sheet.write_boolean(row, column, *flag)?,
                (Value::Number(number), _) => {
                    sheet.write_number(row, column, number.as_f64().unwrap_or_default())?
                }
                (Value::String(long), _) if long.chars().count() > CELL_CHARS => {
                    sheet.write_string(row, column, "(too long for a cell; see the CSV)")?
                }
                _ => sheet.write_string(row, column, text(value))?,
            };
        }
        Ok(())
    }
}

pub(super) fn build(server: &Server, reader: &mut Reader, tables: &[Table]) -> Result<File> {
    let mut book = Book {
        workbook: Workbook::new(),
        time: Format::new().set_num_format(r#"yyyy-mm-dd hh:mm "UTC""#),
    };
    book.workbook
        .set_properties(&DocProperties::new().set_title(reader.collection.heading(&reader.caller)));
    book.workbook.set_tempdir(&server.storage.data).map_err(Error::internal)?;
    let places = tables.iter().map(|table| book.add_sheet(table).map(|sheet| (sheet, 0)));
    let mut places: Vec<_> = places.collect::<Result<_, _>>().map_err(Error::internal)?;
    each_item(server, reader, |_, item| {
        let mut written = tables.iter().zip(&mut places).map(|(table, at)| {
            table.rows(item).iter().try_for_each(|row| book.add_row(table, at, row))
        });
        written.try_for_each(|outcome| outcome.map_err(Error::internal))
    })?;
    let mut file = scratch(server)?;
    book.workbook.save_to_writer(&mut file).map_err(Error::internal)?;
    Ok(file)
}
