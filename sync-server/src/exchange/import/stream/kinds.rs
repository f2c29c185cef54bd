//! Tells a file's kind by its content, and opens each of its tables.

use std::{
    fs::{self, File},
    io::{BufReader, Read},
    iter,
    path::Path,
};

use tempfile::{NamedTempFile, TempPath};

use super::Stream;
use crate::{
    exchange::import::{
        Options,
        source::{FIRST_ROWS, Header, Line, Source},
        tables,
    },
    formats::{
        folder::{Entry, Folder},
        shapes::{self, Opened},
        sheets::{self, Records, Row, TextFile, Workbook},
    },
};

/// Workbooks, KML and Esri JSON are read whole, up to this size.
const MOST_WHOLE_BYTES: u64 = 500 << 20;
/// A zip may hold these, besides the tables that any import takes.
const LARGE_TABLES: [&str; 5] = ["txt", "geojsonl", "geojsons", "jsonl", "ndjson"];

/// Each table or why it cannot be read, after its name.
type Found = Vec<(String, Result<Stream, String>)>;

pub(super) struct Opener<'a> {
    pub(super) options: Options,
    pub(super) is_known: &'a dyn Fn(&str) -> bool,
    pub(super) unpacked: Vec<TempPath>,
}

fn unreadable(why: std::io::Error) -> String {
    format!("it cannot be read: {why}")
}

fn head(path: &Path) -> Result<Vec<u8>, String> {
    let mut head = Vec::new();
    File::open(path)
        .and_then(|file| file.take(1_024).read_to_end(&mut head))
        .map_err(unreadable)?;
    Ok(head)
}

fn layers(all: Vec<(String, Result<Opened, String>)>) -> Found {
    all.into_iter().map(|(name, layer)| (name, layer.map(Stream::of_layer))).collect()
}

impl Opener<'_> {
    pub(super) fn file(&mut self, path: &Path) -> Result<Found, String> {
        if !head(path)?.starts_with(b"PK\x03\x04") {
            return self.single(path);
        }
        let mut zip = Folder::default();
        zip.add_zip(BufReader::new(File::open(path).map_err(unreadable)?))?;
        if !zip.stems("shp").is_empty() {
            return Ok(layers(shapes::open_shapefiles(&zip, self.options.encoding)));
        }
        if tables::is_workbook(&zip) || shapes::are_in(&zip) {
            return self.whole(path);
        }
        let is_table = |entry: &&Entry| {
            tables::is_table(entry) || LARGE_TABLES.iter().any(|own| entry.stem(own).is_some())
        };
        let mut found = Found::new();
        for entry in zip.entries().iter().filter(is_table) {
            let stem = entry.name().rsplit_once('.').map_or("", |(stem, _)| stem);
            let mut copy = NamedTempFile::new().map_err(unreadable)?;
            let own = zip.unpack(entry, &mut copy).and_then(|()| self.single(copy.path()));
            self.unpacked.push(copy.into_temp_path());
            for (name, table) in own.unwrap_or_else(|why| vec![(String::new(), Err(why))]) {
                found.push((if name.is_empty() { stem.to_owned() } else { name }, table));
            }
        }
        if found.is_empty() { Err(tables::why_empty(&zip)) } else { Ok(found) }
    }

    /// A file that is not a zip of others.
    fn single(&self, path: &Path) -> Result<Found, String> {
        let head = head(path)?;
        if head.starts_with(shapes::GEOPACKAGE) {
            return shapes::open_geopackage(path).map(layers);
        }
        let is_json = sheets::decode(&head).trim_start().starts_with(['{', '\u{1e}']);
        if !is_json && (Workbook::is_one(&head) || shapes::is_one(&head)) {
            return self.whole(path);
        }
        let file = TextFile::open(path, self.options.encoding)?;
        let mut stream = if is_json {
            let Some(layer) = shapes::open_geojson(&file)? else { return self.whole(path) };
            Stream::of_layer(layer)
        } else {
            self.csv(&file)?
        };
        stream.notes.extend(file.doubt);
        Ok(vec![(String::new(), Ok(stream))])
    }

    fn csv(&self, file: &TextFile) -> Result<Stream, String> {
        let mut rows = Records::new(file.text()?)?.map(|record| record.map(Row::of_csv));
        let first: Vec<_> = rows.by_ref().take(FIRST_ROWS).collect::<Result<_, _>>()?;
        let header = Header::find(&first, self.is_known).ok_or("it is empty")?;
        let count = file.lines.max(first.len() as u64) - header.height as u64;
        let (columns, scale) = (header.columns.clone(), header.scale.clone());
        let source = Source { columns, scale, noun: "row", ..Source::default() };
        let rows = first.into_iter().skip(header.height).map(Ok).chain(rows);
        let lines = rows.filter_map(move |row| row.map(|row| header.line(&row)).transpose());
        let lines = lines.map(|line| line.and_then(with_quotes_closed));
        Ok(Stream { rows: Some(count), ..Stream::of_source(source, lines) })
    }

    fn whole(&self, path: &Path) -> Result<Found, String> {
        if fs::metadata(path).map_err(unreadable)?.len() > MOST_WHOLE_BYTES {
            return Err("it is over 500 MB. Save it as CSV or a GeoPackage".to_owned());
        }
        let found =
            tables::all(&fs::read(path).map_err(unreadable)?, &self.options, self.is_known)?;
        let stream = |source| Stream::of_source(source, iter::empty());
        Ok(found.into_iter().map(|(name, source)| (name, source.map(stream))).collect())
    }
}

/// A stray quote makes one cell of the rows after it, which would be lost without a word. One such
/// line may be a note that happens to have as many commas.
fn with_quotes_closed(mut line: Line) -> Result<Line, String> {
    let hint = "perhaps after a quote that is not closed";
    match line.swallowed_rows() {
        0 => {}
        1 => line.geometry = Err(format!("a cell holds what looks like a whole row, {hint}")),
        count => {
            return Err(format!("a cell of row {} holds {count} whole rows, {hint}", line.number));
        }
    }
    Ok(line)
}
