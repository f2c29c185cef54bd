//! Taking in a file of buildings: a tax roll, parcels, footprints or address points.

mod cells;
mod columns;
mod counts;
mod known;
mod merge;
mod notes;
mod rows;
mod rules;
mod spool;

use std::path::Path;

pub(crate) use columns::{Columns, Field};
use merge::Merge;
use rows::RowReader;

use super::import::stream::{Reading, Stream};
use crate::{
    model::{
        error::{Error, Result},
        inventory::{Building, RollKind, Use},
    },
    operations::{inventory::Change, server::Server},
};

/// The rows in one transaction.
const PAGE: usize = 2_000;

#[derive(Default, Clone)]
pub(crate) struct Options {
    pub(crate) reading: Reading,
    /// Fields, each with its column. An empty column leaves its field out.
    pub(crate) map: Vec<(String, String)>,
    /// What a county's own codes of use mean.
    pub(crate) uses: Vec<(String, Use)>,
    /// Whether its values are from a model. Those of the National Structure Inventory always are.
    pub(crate) is_modelled: bool,
    /// Whether the buildings that it does not list are removed.
    pub(crate) replace: bool,
}

pub(crate) struct Outcome(Vec<String>);

impl Outcome {
    /// What it did, then anything that it had to guess or pass over, and last what there now is.
    pub(crate) fn sentences(&self) -> Vec<String> {
        self.0.clone()
    }
}

/// What an address is recorded as. Its query may hold a token, and is left out.
pub(crate) fn name_of(address: &reqwest::Url) -> String {
    format!("{}{}", address.host_str().unwrap_or_default(), address.path())
}

fn refusal(name: &str, why: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("{name} cannot be imported: {why}"))
}

fn open(file: &Path, name: &str, options: &Options) -> Result<(Stream, Columns)> {
    let is_known = |heading: &str| Columns::knows(heading, &options.map);
    let stream =
        Stream::open(file, &options.reading, &is_known).map_err(|why| refusal(name, why))?;
    let columns =
        Columns::matching(&stream.columns, &options.map).map_err(|why| refusal(name, why))?;
    Ok((stream, columns))
}

/// The start of a file, as it would be read.
pub(crate) struct Preview {
    pub(crate) columns: Columns,
    /// Its sheets or layers that were not read.
    pub(crate) others: Vec<String>,
    pub(crate) rows: Option<u64>,
    pub(crate) buildings: Vec<Building>,
    pub(crate) notes: Vec<String>,
    /// Whether its notes are about all the file's rows.
    pub(crate) is_whole: bool,
    /// Words for a use that are not known, the commonest first.
    pub(crate) unknown_uses: Vec<String>,
    /// Why it cannot be imported so.
    pub(crate) obstacle: Option<String>,
}

pub(crate) fn preview(file: &Path, name: &str, options: &Options) -> Result<Preview> {
    let (stream, columns) = open(file, name, options)?;
    let mut reader = RowReader::new(&stream, &columns, options);
    let (others, rows, mut records) = (stream.others.clone(), stream.rows, Vec::new());
    let read = stream.each(&mut |record| {
        records.push(record);
        records.len() < PAGE
    });
    read.map_err(|why| refusal(name, why))?;
    let is_whole = records.len() < PAGE;
    let buildings = reader.read(records);
    Ok(Preview {
        is_whole,
        obstacle: reader.obstacle(),
        unknown_uses: reader.notes.unknown_uses(),
        notes: reader.notes.sentences(),
        columns,
        others,
        rows,
        buildings,
    })
}

/// All of it is taken in, or none. `progress` hears how many rows have been read.
pub(crate) fn import(
    server: &Server,
    file: &Path,
    name: &str,
    options: &Options,
    who: &str,
    progress: &mut dyn FnMut(u64),
) -> Result<Outcome> {
    let (stream, columns) = open(file, name, options)?;
    let mut reader = RowReader::new(&stream, &columns, options);
    let expected = stream.rows.map(|rows| rows as i64);
    let said = Change::run(server, RollKind::File, name, who, expected, |change| {
        let mut merge = Merge::start(server, change)?;
        let (mut page, mut taken) = (Vec::new(), Ok(()));
        let mut take = |page: &mut Vec<_>| {
            let rows = page.len();
            let buildings = reader.read(std::mem::take(page));
            if let Some(why) = reader.obstacle() {
                return Err(refusal(name, why));
            }
            merge.take(buildings, rows).map(&mut *progress)
        };
        let read = stream.each(&mut |record| {
            page.push(record);
            if page.len() == PAGE {
                taken = take(&mut page);
            }
            taken.is_ok()
        });
        read.map_err(|why| refusal(name, why))?;
        taken.and_then(|()| take(&mut page))?;
        let mut said =
            merge.finish(options.replace, reader.notes.noun).map_err(|error| match error {
                Error::NotFound(why) => refusal(name, why),
                other => other,
            })?;
        said.push(columns.describe());
        said.extend(reader.notes.sentences());
        Ok(said)
    });
    said.map(Outcome)
}
