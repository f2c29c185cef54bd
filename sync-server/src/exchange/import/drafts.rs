//! A file's rows as what is to be stored. Nothing here writes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use jiff::tz::TimeZone;
use serde::Serialize;
use serde_json::json;
use sha2::{Digest, Sha256};
use sizeup_shared::{
    Answers, Moment,
    eei::Shape,
    form::Kind,
    place::{Fix, Geometry},
};

use super::{
    Options,
    answers::Reading,
    matching::{Target, find_column, squashed},
    numbers::Decimal,
    places::{self, Doubt},
    source::{Line, Source},
};
use crate::formats::shapes;

/// No form has a question of this name, so a report with such an answer is held, and shows it.
const UNREAD: &str = "not read by the import";

#[derive(Serialize)]
pub(crate) struct Draft {
    #[serde(skip)]
    pub(crate) number: u32,
    /// The same for the same row in any spelling of the file.
    #[serde(skip)]
    pub(super) key: String,
    pub(crate) answers: Answers,
    pub(crate) geometry: Option<Geometry>,
    pub(super) fix: Option<Fix>,
    pub(super) observed_at: Option<Moment>,
}

impl Draft {
    pub(super) fn content(&self) -> String {
        digest(&json!(self).to_string())
    }

    pub(super) fn unread(&self) -> Option<&str> {
        self.answers.get(UNREAD)?.as_str()
    }
}

pub(super) fn digest(text: &str) -> String {
    hex::encode(&Sha256::digest(text)[..16])
}

pub(super) struct Drafts {
    pub(super) all: Vec<Draft>,
    /// By question, the cells that name none of its choices.
    pub(super) unmatched: BTreeMap<String, BTreeSet<String>>,
}

/// An error is about the whole file.
pub(super) fn drafts(
    source: &Source,
    targets: &[Target],
    zone: &TimeZone,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Drafts, String> {
    let numeric = targets
        .iter()
        .filter(|target| matches!(target.kind, Kind::Integer | Kind::Decimal | Kind::Range))
        .filter_map(|target| target.column);
    let decimal =
        Decimal::shown_by(numeric.flat_map(|column| source.column(column)).map(|(_, cell)| cell));
    let readings =
        targets.iter().filter(|target| target.column.is_some() || target.fixed.is_some());
    let readings: Vec<_> = readings
        .map(|target| Reading::new(target, source, decimal, zone, options, notes))
        .collect::<Result<_, _>>()?;
    let about = |name: &str| {
        readings.iter().find(|reading| !reading.target.is_question && reading.target.name == name)
    };
    if about("latitude").is_some() != about("longitude").is_some()
        && about("place").is_none()
        && source.noun == "row"
    {
        return Err("it has a latitude or a longitude but not both; name them with --map latitude=COLUMN --map longitude=COLUMN".to_owned());
    }
    let keys = keys(source, options)?;

    let (mut all, mut unmatched, mut doubts) =
        (Vec::new(), BTreeMap::<_, BTreeSet<_>>::new(), BTreeMap::<_, Vec<_>>::new());
    for (line, key) in source.rows.iter().zip(keys) {
        let cell = |name| about(name).map_or("", |reading| reading.cell(&line.cells));
        let mut answers = Answers::new();
        for reading in readings.iter().filter(|reading| reading.target.is_question) {
            let (name, cell) = (&reading.target.name, reading.cell(&line.cells));
            answers.extend(reading.answer(cell).map(|answer| (name.clone(), answer)));
            if reading.is_unmatched(cell) {
                unmatched.entry(name.clone()).or_default().insert(cell.to_owned());
            }
        }
        let mut problems = Vec::from_iter(line.overflow.as_ref().map(|whole| format!("it has more cells than the header, perhaps from a separator that is not in quotes: {whole}")));
        let mut geometry = place(line, cell("latitude"), cell("longitude"), cell("place"))
            .map_err(|why| problems.push(why))
            .ok()
            .flatten();
        geometry.iter_mut().filter(|_| options.swap_axes).for_each(places::swap_axes);
        if let Some((doubt, at)) = geometry.as_ref().and_then(Doubt::of) {
            doubts.entry(doubt).or_default().push((line.number, at));
            problems.extend(
                geometry.take_if(|_| doubt != Doubt::MissingMinus).map(|_| doubt.explain(at)),
            );
        }
        if let Some((shape, question)) =
            geometry.as_ref().and_then(|shape| Some((shape, question_for(shape, targets)?)))
        {
            answers.entry(question.name.clone()).or_insert_with(|| json!(shape));
        }
        let answer = |name| about(name)?.answer(cell(name));
        let observed_at = answer("observed_at").and_then(|time| {
            serde_json::from_value(time.clone())
                .map_err(|_| problems.push(format!("{time} is not a date")))
                .ok()
        });
        let fix = geometry.as_ref().map(|_| Fix {
            accuracy: answer("accuracy").and_then(|metres| metres.as_f64()),
            ..Fix::by("import")
        });
        answers.extend(
            (!problems.is_empty()).then(|| (UNREAD.to_owned(), problems.join("; ").into())),
        );
        all.push(Draft { number: line.number, key, answers, geometry, fix, observed_at });
    }

    let sound = all.iter().filter(|draft| draft.geometry.is_some()).count();
    for (doubt, rows) in doubts {
        let first = format!("{} {}: {}", source.noun, rows[0].0, doubt.explain(rows[0].1));
        match doubt {
            Doubt::MissingMinus => {
                notes.push(format!("{} places may be wrong, as in {first}.", rows.len()))
            }
            _ if rows.len() > sound => return Err(first),
            _ => {}
        }
    }
    Ok(Drafts { all, unmatched })
}

fn place(
    line: &Line,
    latitude: &str,
    longitude: &str,
    text: &str,
) -> Result<Option<Geometry>, String> {
    let (own, written) = (line.geometry.clone()?, places::of_text(text));
    // An export gives a line as WKT, and a point on it as latitude and longitude.
    let shape =
        own.or(written.clone().ok().flatten().filter(|shape| !matches!(shape, Geometry::Point(_))));
    if shape.is_some() {
        Ok(shape)
    } else {
        places::of_columns(latitude, longitude)?.map_or(written, |point| Ok(Some(point)))
    }
}

/// A form may ask for its place by a question of its own.
fn question_for<'a>(shape: &Geometry, targets: &'a [Target]) -> Option<&'a Target> {
    let kind = match shapes::kind(shape) {
        _ if matches!(
            shape,
            Geometry::MultiPoint(_) | Geometry::MultiLineString(_) | Geometry::MultiPolygon(_)
        ) =>
        {
            return None;
        }
        Shape::Point => Kind::Geopoint,
        Shape::Line => Kind::Geotrace,
        Shape::Polygon => Kind::Geoshape,
    };
    targets.iter().find(|target| target.kind == kind)
}

/// A row is known by its key column, or else by all that it holds and how many such came before it.
fn keys(source: &Source, options: &Options) -> Result<Vec<String>, String> {
    let column =
        options.key.as_deref().map(|name| find_column(&source.columns, name)).transpose()?;
    // Spreadsheets add and drop a number's trailing zeros.
    let plain = |cell: &str| match cell.parse::<f64>() {
        Ok(_) if cell.contains('.') && !cell.contains(['e', 'E']) => {
            cell.trim_end_matches('0').trim_end_matches('.').to_owned()
        }
        _ => cell.to_owned(),
    };
    let (names, mut seen): (Vec<_>, _) = (
        source.columns.iter().map(|name| squashed(name)).collect(),
        HashMap::<String, Vec<u32>>::new(),
    );
    let keys = source.rows.iter().map(|line| {
        let own = column.map(|column| &line.cells[column]).filter(|cell| !cell.is_empty());
        let whole = || {
            let cells: BTreeSet<_> = names
                .iter()
                .zip(&line.cells)
                .filter(|(_, cell)| !cell.is_empty())
                .map(|(name, cell)| (name, plain(cell)))
                .collect();
            digest(&json!([cells, line.geometry.as_ref().ok(), line.overflow]).to_string())
        };
        let key = own
            .map_or_else(whole, |cell| format!("key {}", cell.strip_suffix(".0").unwrap_or(cell)));
        let before = seen.entry(key.clone()).or_default();
        if let (Some(cell), Some(first)) = (own, before.first()) {
            return Err(format!(
                "{0} {first} and {0} {1} have the same key, {cell}",
                source.noun, line.number
            ));
        }
        before.push(line.number);
        Ok(format!("{key} {}", before.len()))
    });
    keys.collect()
}
