//! One county's flood: its papers, its screens, and what becomes of it afterwards.

mod afterwards;
mod flood;
mod package;
mod papers;
mod screens;

use std::{
    collections::BTreeMap,
    io::{Cursor, Read},
};

use calamine::{Data, Reader, Xlsx};

use crate::harness::Staff;

/// A workbook's sheets, each as its rows from the column names on.
#[derive(Debug, PartialEq)]
struct Book(BTreeMap<String, Vec<Vec<Data>>>);

impl Book {
    /// It must hold no formula.
    fn read(bytes: Vec<u8>) -> Self {
        let mut file = Xlsx::new(Cursor::new(bytes)).unwrap();
        for name in file.sheet_names() {
            let formulas = file.worksheet_formula(&name).unwrap();
            assert!(formulas.cells().all(|(.., formula)| formula.is_empty()), "{name}");
        }
        let sheets = file.worksheets().into_iter().map(|(name, range)| {
            assert!(range[(1, 0)].to_string().contains("As of "), "{name}");
            (name, range.rows().skip(3).map(<[_]>::to_vec).collect())
        });
        Self(sheets.collect())
    }

    #[track_caller]
    fn of(staff: &Staff, paper: &str, coverage: &str) -> Self {
        let reply = staff.get(&format!("papers/{paper}.xlsx?for={coverage}"));
        assert_eq!(reply.status, 200, "{}", reply.text());
        Self::read(reply.body)
    }

    /// Each row's cells in these columns, with `|` between them.
    #[track_caller]
    fn rows(&self, sheet: &str, columns: &[&str]) -> Vec<String> {
        let (names, rows) = self.0[sheet].split_first().unwrap();
        let place = |name: &&str| names.iter().position(|own| own == *name).expect(name);
        let places = Vec::from_iter(columns.iter().map(place));
        rows.iter().map(|row| line(places.iter().map(|&at| &row[at]))).collect()
    }

    fn notes(&self) -> String {
        self.rows("Notes", &["About", "Note"]).join("\n")
    }
}

fn line(cells: impl IntoIterator<Item: ToString>) -> String {
    Vec::from_iter(cells.into_iter().map(|cell| cell.to_string())).join("|")
}

fn blank(number: Option<impl ToString>) -> String {
    number.map(|own| own.to_string()).unwrap_or_default()
}

fn unzipped(bytes: Vec<u8>) -> BTreeMap<String, Vec<u8>> {
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let files = (0..zip.len()).map(|at| {
        let (mut file, mut bytes) = (zip.by_index(at).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().to_string(), bytes)
    });
    files.collect()
}

/// A page's words, with single spaces between them.
fn words_of(html: &str) -> String {
    let parts = html.split('<').map(|part| part.split_once('>').map_or(part, |(_, words)| words));
    Vec::from_iter(parts.flat_map(str::split_whitespace)).join(" ")
}
