//! The tables that a file holds, and which of them has the reports.

use std::borrow::Cow;

use super::{Options, source::Source, targets::squashed};
use crate::formats::{
    folder::{Entry, Folder},
    shapes::{self, Layers},
    sheets::{self, Workbook},
};

const TABLE_FILES: [&str; 8] = ["csv", "tsv", "xlsx", "xls", "ods", "gpkg", "geojson", "json"];

/// A file, and those that came with it.
#[derive(Default)]
pub(crate) struct Input<'a> {
    /// Empty if `folder` is all that there is.
    pub(crate) bytes: &'a [u8],
    /// It may hold repeats and photos.
    pub(crate) folder: Folder<'a>,
}

impl<'a> Input<'a> {
    /// A zip that is no workbook is taken as a folder.
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        match bytes.starts_with(b"PK").then(|| Folder::of_zip(bytes)) {
            Some(Ok(folder)) if !is_workbook(&folder) => Self { bytes: &[], folder },
            _ => Self { bytes, ..Self::default() },
        }
    }
}

pub(super) fn is_workbook(zip: &Folder<'_>) -> bool {
    zip.entries().iter().any(|own| own.path.starts_with("xl/") || own.path == "content.xml")
}

pub(super) struct Tables {
    pub(super) main: Source,
    /// Those whose rows each name a row above them.
    pub(super) repeats: Vec<Source>,
    /// The names of the sheets, layers or folders among which a person may choose.
    pub(super) names: Vec<String>,
    /// Why a person must choose.
    pub(super) obstacle: Option<String>,
}

/// A table or why it cannot be read, after its name.
type Found = (String, Result<Source, String>);

struct Reader<'a> {
    options: &'a Options,
    /// Tells the names that a header would have.
    is_known: &'a dyn Fn(&str) -> bool,
    /// Those of a KML file.
    folders: Vec<String>,
}

pub(super) fn read(
    input: &Input<'_>,
    options: &Options,
    is_known: &dyn Fn(&str) -> bool,
) -> Result<Tables, String> {
    let mut reader = Reader { options, is_known, folders: Vec::new() };
    let folder = &input.folder;
    let is_folder = input.bytes.is_empty() && !folder.entries().is_empty();
    let mut found = match is_folder {
        true if shapes::are_in(folder) => {
            reader.layers(shapes::layers_in(folder, options.encoding)?)
        }
        true => Vec::new(),
        false => reader.file(input.bytes)?,
    };
    let has_main = !found.is_empty();
    for entry in folder.entries().iter().filter(|entry| is_table(entry)) {
        let stem = entry.name().rsplit_once('.').map_or("", |(stem, _)| stem);
        let own = folder.read(entry).and_then(|bytes| reader.file(&bytes));
        for (name, mut table) in own.unwrap_or_else(|why| vec![(String::new(), Err(why))]) {
            let name = if name.is_empty() { stem.to_owned() } else { name };
            table.iter_mut().for_each(|table| table.name.clone_from(&name));
            found.extend((!has_main || is_repeat(&table)).then_some((name, table)));
        }
    }
    if found.is_empty() {
        return Err(why_empty(folder));
    }
    reader.choose(found)
}

/// Every table of one file. Of a KML file's folders, only the one that `options` names is read.
pub(super) fn all(
    bytes: &[u8],
    options: &Options,
    is_known: &dyn Fn(&str) -> bool,
) -> Result<Vec<Found>, String> {
    let mut reader = Reader { options, is_known, folders: Vec::new() };
    let mut found = reader.file(bytes)?;
    let wanted = options.sheet.as_deref().map(squashed);
    if let Some(folder) = reader.folders.iter().find(|own| Some(squashed(own)) == wanted) {
        found.iter_mut().for_each(|(name, _)| name.clone_from(folder));
    }
    Ok(found)
}

pub(super) fn why_empty(folder: &Folder<'_>) -> String {
    match folder.entries().iter().any(|own| own.stem("gdbtable").is_some()) {
        true => "it is a File Geodatabase. Export it as Excel, CSV or a GeoPackage".to_owned(),
        false => "it holds no table and no layer".to_owned(),
    }
}

/// What a submission has attached is no table of the export's.
pub(super) fn is_table(entry: &Entry) -> bool {
    let is_attached = entry.path.split('/').any(|own| own == "media" || own == "attachments");
    !is_attached && TABLE_FILES.iter().any(|extension| entry.stem(extension).is_some())
}

fn is_repeat(table: &Result<Source, String>) -> bool {
    table.as_ref().is_ok_and(|table| table.parent_column().is_some())
}

impl Reader<'_> {
    fn file(&mut self, bytes: &[u8]) -> Result<Vec<Found>, String> {
        let is_text = !Workbook::is_one(bytes) && !bytes.starts_with(b"SQLite format");
        let bytes = match self.options.encoding.filter(|_| is_text) {
            Some(encoding) => encoding.decode(bytes).0.into_owned().into_bytes().into(),
            None => Cow::from(bytes),
        };
        let mut found = if shapes::is_one(&bytes) {
            self.layers(shapes::layers(&bytes, self.options.encoding)?)
        } else {
            let sheets = sheets::read_sheets(&bytes)?.into_iter();
            let tables = sheets.map(|(name, rows)| {
                (name.clone(), Ok(Source::of_sheet(name, &rows, self.is_known)))
            });
            tables.collect()
        };
        let doubt = sheets::encoding_doubt(&bytes);
        found
            .iter_mut()
            .flat_map(|(_, table)| table)
            .for_each(|own| own.notes.extend(doubt.clone()));
        Ok(found)
    }

    /// A KML file's folders are one table, unless one of them is chosen.
    fn layers(&mut self, layers: Layers) -> Vec<Found> {
        let found = layers.into_iter().map(|(name, layer)| {
            let table = layer.map(|mut layer| {
                let folders = std::mem::take(&mut layer.folders);
                let mut table = Source::of_layer(name.clone(), layer);
                if let Some(wanted) = self.options.sheet.as_deref().filter(|_| !folders.is_empty())
                {
                    let mut own = folders.iter();
                    table.rows.retain(|_| {
                        own.next().is_some_and(|own| squashed(own) == squashed(wanted))
                    });
                }
                self.folders.extend(folders);
                table
            });
            (name, table)
        });
        let found = found.collect();
        self.folders.sort();
        self.folders.dedup();
        found
    }

    fn choose(self, found: Vec<Found>) -> Result<Tables, String> {
        let wanted = self.options.sheet.as_deref();
        let is_wanted =
            |name: &str| wanted.is_some_and(|wanted| squashed(wanted) == squashed(name));
        let has_others = !found.iter().all(|(_, table)| is_repeat(table));
        let (repeats, mut mains): (Vec<_>, Vec<_>) = found
            .into_iter()
            .partition(|(name, table)| has_others && is_repeat(table) && !is_wanted(name));
        let is_kml = !self.folders.is_empty() && mains.len() == 1;
        let names = if is_kml {
            self.folders
        } else {
            mains.iter().map(|(name, _)| name.clone()).collect()
        };
        let listed = names.join(", ");
        if wanted.is_some() && !names.iter().any(|name| is_wanted(name)) {
            return Err(format!("it has no such sheet or layer; it has {listed}"));
        }
        mains.retain(|(name, _)| wanted.is_none() || is_kml || is_wanted(name));

        let fit = |(_, table): &Found| {
            let table = table.as_ref().ok()?;
            let known = table.columns.iter().filter(|heading| (self.is_known)(heading)).count();
            Some((known, !table.rows.is_empty()))
        };
        let best = mains.iter().map(fit).max().flatten();
        let equals = mains.iter().filter(|own| fit(own) == best).count();
        let first = mains.iter().position(|own| fit(own) == best).unwrap_or(0);
        let mut main = mains.swap_remove(first).1?;
        let mut obstacle = None;
        if wanted.is_none() && names.len() > 1 {
            let (kind, flag) =
                if main.is_layer() { ("layer", "--layer") } else { ("sheet", "--sheet") };
            if is_kml {
                main.notes.push(format!(
                    "All its folders were read: {listed}. To read one, use --layer NAME."
                ));
            } else if main.is_layer() && equals > 1 {
                obstacle =
                    Some(format!("it has several layers ({listed}); choose one with --layer NAME"));
            } else {
                let name = &main.name;
                main.notes.push(format!(
                    "Only the {kind} {name} was read, of {listed}. For another, use {flag} NAME."
                ));
            }
        }
        let repeats = repeats.into_iter().flat_map(|(_, table)| table).collect();
        Ok(Tables { main, repeats, names, obstacle })
    }
}
