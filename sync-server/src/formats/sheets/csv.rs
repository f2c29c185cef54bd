//! CSV, in the encodings and with the separators that Excel writes around the world.

use std::io::{self, Cursor, Read};

use sizeup_shared::form::Table;

use super::{Row, Rows, decode};

/// The separator is told from this much of a file.
const HEAD_BYTES: u64 = 256 * 1024;

/// The first row that holds anything names the columns.
pub(crate) fn read_csv(bytes: &[u8]) -> Result<Table, String> {
    let mut rows: Vec<_> = records(bytes)?.into_iter().map(|(_, cells)| cells).collect();
    Ok(Table { columns: rows.remove(0), rows })
}

pub(super) fn rows(bytes: &[u8]) -> Result<Rows, String> {
    Ok(records(bytes)?.into_iter().map(Row::of_csv).collect())
}

/// There is at least one.
fn records(bytes: &[u8]) -> Result<Vec<(u32, Vec<String>)>, String> {
    let records: Vec<_> = Records::new(decode(bytes).as_bytes())?.collect::<Result<_, _>>()?;
    if records.is_empty() { Err("it is empty".to_owned()) } else { Ok(records) }
}

impl Row {
    pub(crate) fn of_csv((number, cells): (u32, Vec<String>)) -> Self {
        Self {
            number,
            merged: Vec::new(),
            width: Some(cells.len()),
            cells: (0..).zip(cells).filter(|(_, text)| !text.is_empty()).collect(),
        }
    }
}

/// The records that hold anything, each after the line that it starts on.
pub(crate) struct Records<'a> {
    reader: csv::Reader<Box<dyn Read + 'a>>,
    record: csv::StringRecord,
}

impl<'a> Records<'a> {
    /// `text` is in UTF-8.
    pub(crate) fn new(text: impl Read + 'a) -> Result<Self, String> {
        // Every record then ends with one line feed, by which its line is counted.
        let mut text = LineFeeds { text: text.chain(&b"\n"[..]), is_after_return: false };
        let mut head = Vec::new();
        text.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(|why| why.to_string())?;
        let named = head.trim_ascii_start().strip_prefix(b"sep=").and_then(|rest| rest.first());
        let named = named.copied();
        let sign = named.unwrap_or_else(|| separator(&head));
        let whole: Box<dyn Read> = Box::new(Cursor::new(head).chain(text));
        let mut records = Self { reader: reader(whole, sign), record: csv::StringRecord::new() };
        if named.is_some() {
            records.next().transpose()?;
        }
        Ok(records)
    }
}

impl Iterator for Records<'_> {
    type Item = Result<(u32, Vec<String>), String>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            // This is before any blank lines, so the record's own line is counted from its end.
            let earliest = self.reader.position().line();
            match self.reader.read_record(&mut self.record) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(why) => return Some(Err(why.to_string())),
            }
            let inside = memchr::memchr_iter(b'\n', self.record.as_slice().as_bytes()).count();
            let line = self.reader.position().line().saturating_sub(inside as u64 + 1);
            let cells = self.record.iter().map(str::trim);
            if cells.clone().any(|cell| !cell.is_empty()) {
                return Some(Ok((line.max(earliest) as u32, cells.map(str::to_owned).collect())));
            }
        }
    }
}

/// Text with a line feed for each kind of line ending.
struct LineFeeds<R> {
    text: R,
    is_after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.text.read(buffer)?;
            if buffer[..length].contains(&0) {
                return Err(io::Error::other("it is not a text file. Save it as CSV"));
            }
            let mut kept = 0;
            for at in 0..length {
                let byte = buffer[at];
                if byte != b'\n' || !self.is_after_return {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.is_after_return = byte == b'\r';
            }
            if kept > 0 || length == 0 {
                return Ok(kept);
            }
        }
    }
}

fn reader<R: Read>(text: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text)
}

/// The one that cuts most of the first rows into the same number of cells, so that neither a title
/// nor decimal commas mislead.
fn separator(text: &[u8]) -> u8 {
    let agreement = |&sign: &u8| {
        let widths: Vec<_> = reader(text, sign)
            .into_records()
            .flatten()
            .take(30)
            .map(|row| row.len())
            .filter(|&width| width > 1)
            .collect();
        widths
            .iter()
            .map(|width| (widths.iter().filter(|other| *other == width).count(), *width))
            .max()
    };
    [b'|', b'\t', b';', b','].into_iter().max_by_key(agreement).unwrap_or(b',')
}

/// Exactly as it was read, for a file that goes back into a form.
pub(crate) fn write_csv(table: &Table) -> Result<Vec<u8>, csv::Error> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(b"\xEF\xBB\xBF".to_vec());
    [&table.columns].into_iter().chain(&table.rows).try_for_each(|row| writer.write_record(row))?;
    writer.into_inner().map_err(|error| error.into_error().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dialect_gives_the_same_table() {
        let utf16: Vec<u8> = "\u{feff}name\tlabel\r\n007\tDoña Ana\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        for bytes in [
            "name,label\n007,Doña Ana".as_bytes(),
            "\u{feff}\n\"name\", label\r\n,\r\n007,\"Doña Ana\"\r\n".as_bytes(),
            b"name;label\r007;Do\xF1a Ana\r",
            "sep=;\nname;label\n007;Doña Ana\n".as_bytes(),
            &utf16,
            &utf16[2..],
        ] {
            let table = read_csv(bytes).unwrap();
            assert_eq!(table.columns, ["name", "label"], "{bytes:?}");
            assert_eq!(table.rows, [["007", "Doña Ana"]]);
            assert_eq!(read_csv(&write_csv(&table).unwrap()).unwrap(), table);
        }
    }
}
