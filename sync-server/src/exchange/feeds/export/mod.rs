//! A whole collection as a file, given a piece at a time so that its size does not matter.

mod archive;
mod atom;
mod csv;
mod geopackage;
mod kml;
mod table;
mod workbook;

use std::{
    fs::File,
    io::{Read, Seek},
    sync::mpsc,
    thread,
};

pub(crate) use csv::csv_line;
pub(crate) use kml::network_link;
use table::Table;

use super::{Item, Reader, geojson};
use crate::{
    exchange::Download,
    formats::display,
    model::error::{Error, Result, StoreError},
    operations::server::Server,
};

const PIECE_BYTES: u64 = 256 * 1024;
const PIECE_PAGES: usize = 8;

sizeup_shared::words! {
    /// By the end of a file's name.
    pub(crate) enum Format {
        GeoJson = "geojson",
        Csv = "csv",
        Xlsx = "xlsx",
        Kml = "kml",
        GeoPackage = "gpkg",
        Atom = "atom",
        Zip = "zip",
    }
}

impl Format {
    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::GeoJson => geojson::MEDIA_TYPE,
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Kml => "application/vnd.google-earth.kml+xml",
            Self::GeoPackage => "application/geopackage+sqlite3",
            Self::Atom => "application/atom+xml",
            Self::Zip => "application/zip",
        }
    }
}

/// A format that can be written from start to end.
trait Text: Send {
    fn opening(&self) -> String;
    fn item(&mut self, item: &Item) -> String;
    fn closing(&self) -> &'static str;
}

struct GeoJson {
    opening: String,
    separator: &'static str,
}

impl GeoJson {
    fn new(reader: &Reader) -> Self {
        Self {
            opening: geojson::opening(&reader.collection.id, &reader.caller.incident.info),
            separator: "\n",
        }
    }
}

impl Text for GeoJson {
    fn opening(&self) -> String {
        self.opening.clone()
    }

    fn item(&mut self, item: &Item) -> String {
        std::mem::replace(&mut self.separator, ",\n").to_owned() + &geojson::feature(item)
    }

    fn closing(&self) -> &'static str {
        geojson::CLOSING
    }
}

enum Progress {
    Opening(Box<dyn Text>),
    Items(Box<dyn Text>),
    /// A format that has to be finished, in a nameless file, before any of it is known.
    Built(File),
    Done,
}

pub(crate) struct Export {
    reader: Reader,
    progress: Progress,
}

impl Export {
    /// `repeat` asks for a repeat's own table, as CSV.
    pub(crate) fn start(
        server: &Server,
        mut reader: Reader,
        format: Format,
        repeat: Option<&str>,
    ) -> Result<Self> {
        let mut tables = Table::all(&reader.collection);
        let chosen = tables
            .iter()
            .position(|table| table.repeat() == repeat)
            .filter(|&index| index == 0 || format == Format::Csv);
        let chosen = chosen.ok_or_else(|| {
            let known: Vec<_> = tables.iter().filter_map(Table::repeat).collect();
            Error::NotFound(format!(
                "A repeat is given alone only as CSV, and this collection's repeats are: [{}].",
                known.join(", ")
            ))
        })?;
        check_width(&tables, format)?;
        let built = |mut file: File| {
            file.rewind().map(|()| Progress::Built(file)).map_err(StoreError::from)
        };
        let progress = match format {
            Format::GeoJson => Progress::Opening(Box::new(GeoJson::new(&reader))),
            Format::Csv => Progress::Opening(Box::new(tables.swap_remove(chosen))),
            Format::Kml => Progress::Opening(Box::new(kml::Kml::new(&reader))),
            Format::Atom => Progress::Opening(Box::new(atom::Atom::new(&reader))),
            Format::Xlsx => built(workbook::build(server, &mut reader, &tables)?)?,
            Format::GeoPackage => built(geopackage::build(server, &mut reader, &tables)?)?,
            Format::Zip => built(archive::build(server, &mut reader, tables)?)?,
        };
        Ok(Self { reader, progress })
    }
}

impl Download for Export {
    fn next_piece(&mut self, server: &Server) -> Result<Option<Vec<u8>>> {
        let (piece, next) = match std::mem::replace(&mut self.progress, Progress::Done) {
            Progress::Opening(text) => (text.opening().into(), Progress::Items(text)),
            Progress::Items(mut text) => match write_pages(server, &mut self.reader, &mut *text)? {
                Some(piece) => (piece.into(), Progress::Items(text)),
                None => (text.closing().into(), Progress::Done),
            },
            Progress::Built(file) => {
                let mut piece = Vec::new();
                let read =
                    (&file).take(PIECE_BYTES).read_to_end(&mut piece).map_err(StoreError::from)?;
                (piece, if read == 0 { Progress::Done } else { Progress::Built(file) })
            }
            Progress::Done => return Ok(None),
        };
        self.progress = next;
        Ok(Some(piece))
    }
}

/// `None` at the end. Writing a page takes as long as reading the next, so both go on at once.
fn write_pages(
    server: &Server,
    reader: &mut Reader,
    text: &mut dyn Text,
) -> Result<Option<String>> {
    thread::scope(|scope| {
        let (sender, pages) = mpsc::sync_channel::<Vec<Item>>(2);
        let writer = scope.spawn(|| {
            pages
                .into_iter()
                .flatten()
                .map(|item| text.item(&item))
                .reduce(|piece, item| piece + &item)
        });
        server.store.read(move |db| {
            for _ in 0..PIECE_PAGES {
                let page = reader.next_page(db)?;
                if page.is_empty() || sender.send(page).is_err() {
                    break;
                }
            }
            Ok::<_, Error>(())
        })?;
        writer.join().map_err(|_| Error::internal("a page could not be written"))
    })
}

fn check_width(tables: &[Table], format: Format) -> Result<()> {
    // A GeoPackage's table also has a column for its row's id.
    let (name, most, own) = match format {
        Format::GeoPackage => ("A GeoPackage", 2_000, 1),
        Format::Xlsx => ("An Excel workbook", 16_384, 0),
        _ => return Ok(()),
    };
    match tables.iter().map(|table| table.header.len() + own).max().filter(|widest| *widest > most)
    {
        Some(widest) => Err(Error::Invalid(format!(
            "{name} holds at most {} columns in a table, and this collection has {}. Export it as CSV or GeoJSON.",
            display::count(most as i64),
            display::count(widest as i64)
        ))),
        None => Ok(()),
    }
}

fn scratch(server: &Server) -> Result<File> {
    Ok(tempfile::tempfile_in(&server.storage.data).map_err(StoreError::from)?)
}

/// Each page is read in a transaction of its own.
fn each_item(
    server: &Server,
    reader: &mut Reader,
    mut visit: impl FnMut(&Reader, &Item) -> Result<()>,
) -> Result<()> {
    while let page @ [_, ..] = &server.store.read(|db| reader.next_page(db))?[..] {
        page.iter().try_for_each(|item| visit(reader, item))?;
    }
    Ok(())
}
