//! CSV, in the encodings and with the separators that Excel writes around the world.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use sizeup_shared::form::Table;

/// The first row that holds anything names the columns.
pub(crate) fn read_csv(bytes: &[u8]) -> Result<Table, String> {
    let text = decode(bytes);
    if text.contains('\0') {
        return Err("it is not a text file. Save it as CSV".to_owned());
    }
    let header = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let named = header.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let commonest = [b'|', b'\t', b';', b',']
        .into_iter()
        .max_by_key(|&sign| header.bytes().filter(|&b| b == sign).count());
    let reader = csv::ReaderBuilder::new()
        .delimiter(named.or(commonest).unwrap_or(b','))
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.into_records().skip(named.is_some().into()) {
        let row: Vec<_> =
            record.map_err(|why| why.to_string())?.iter().map(str::to_owned).collect();
        rows.extend(row.iter().any(|cell| !cell.is_empty()).then_some(row));
    }
    if rows.is_empty() {
        return Err("it is empty".to_owned());
    }
    Ok(Table { columns: rows.remove(0), rows })
}

fn decode(bytes: &[u8]) -> String {
    let guess: &Encoding = match bytes {
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte order mark overrules the guess.
    guess.decode(bytes).0.into_owned()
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
