//! The USGS's own GeoJSON: an event, a feed of events, or a ShakeMap's contours.

use serde_json::Value;
use sizeup_shared::{form::Table, place::Geometry};

use super::{Job, Options, Outcome, drafts::digest};
use crate::{
    formats::{shapes::Layer, sheets::decode},
    model::{
        error::{Error, Result},
        ids::ContentHash,
        shaking::Grid,
    },
    store::Db,
};

/// Questions of the built-in form, and the USGS's names for them.
const PROPERTIES: [(&str, &str); 6] = [
    ("name", "place"),
    ("magnitude", "mag"),
    ("alert_level", "alert"),
    ("time", "time"),
    ("maximum_mmi", "mmi"),
    ("observed_at", "time"),
];

pub(super) enum File {
    Events(Layer),
    Contours(Grid),
}

pub(super) fn options() -> Options {
    let map = vec![("place".to_owned(), String::new())];
    Options { form: "usgs".parse().ok(), key: Some("event".to_owned()), map, ..Options::default() }
}

pub(super) fn features(document: &Value) -> &[Value] {
    document["features"].as_array().map_or(std::slice::from_ref(document), Vec::as_slice)
}

/// `None` if it is any other file.
pub(super) fn read(bytes: &[u8]) -> Result<Option<File>, String> {
    let text = decode(bytes);
    let is_likely = text.trim_start().starts_with('{')
        && ["\"magType\"", "\"units\"", "USGS"].iter().any(|word| text.contains(word));
    let Some(document) = is_likely.then(|| serde_json::from_str::<Value>(&text).ok()).flatten()
    else {
        return Ok(None);
    };
    let features = features(&document);
    let Some(first) = features.first().map(|feature| &feature["properties"]) else {
        return Ok(document["metadata"]["title"]
            .as_str()
            .filter(|title| title.starts_with("USGS"))
            .map(|_| File::Events(events(&[]))));
    };
    if first.get("mag").is_some() && first.get("magType").is_some() {
        return Ok(Some(File::Events(events(features))));
    }
    match first["units"]
        .as_str()
        .filter(|_| first["value"].is_number() && first.get("weight").is_some())
    {
        Some("mmi" | "intensity") => contours(&document).map(File::Contours).map(Some),
        Some(units) => {
            Err(format!("these contours are in {units}; give the ShakeMap's cont_mmi.json"))
        }
        None => Ok(None),
    }
}

fn events(features: &[Value]) -> Layer {
    let text = |value: &Value| {
        value.as_str().map_or_else(
            || if value.is_null() { String::new() } else { value.to_string() },
            str::to_owned,
        )
    };
    let rows = features.iter().map(|feature| {
        let own = PROPERTIES.iter().map(|(_, name)| &feature["properties"][name]);
        [&feature["id"], &feature["geometry"]["coordinates"][2]]
            .into_iter()
            .chain(own)
            .map(text)
            .collect()
    });
    // The third coordinate is a depth, and no altitude.
    let epicentre = |feature: &Value| {
        (0..2)
            .map(|axis| feature["geometry"]["coordinates"][axis].as_f64())
            .collect::<Option<_>>()
            .map(Geometry::Point)
    };
    let columns = ["event", "depth_km"]
        .into_iter()
        .chain(PROPERTIES.map(|(question, _)| question))
        .map(str::to_owned)
        .collect();
    Layer {
        table: Table { columns, rows: rows.collect() },
        geometries: features.iter().map(epicentre).map(Ok).collect(),
    }
}

fn contours(document: &Value) -> Result<Grid, String> {
    let levels = features(document).iter().map(|feature| {
        let lines = match serde_json::from_value(feature["geometry"].clone()) {
            Ok(Geometry::MultiLineString(lines)) => lines,
            Ok(Geometry::LineString(line)) => vec![line],
            _ => return None,
        };
        let points = |line: Vec<Vec<f64>>| {
            line.iter().map(|at| Some([*at.first()?, *at.get(1)?])).collect::<Option<Vec<_>>>()
        };
        Some((
            feature["properties"]["value"].as_f64()?,
            lines.into_iter().map(points).collect::<Option<_>>()?,
        ))
    });
    let levels =
        levels.collect::<Option<_>>().ok_or("a contour has no value, or is not made of lines")?;
    Grid::new(document["metadata"]["eventid"].as_str().unwrap_or_default(), levels)
}

impl Job<'_> {
    pub(super) fn store_shakemap(&self, grid: &Grid) -> Result<Outcome> {
        let json = serde_json::to_string(grid).map_err(Error::internal)?;
        let (hash, mut outcome) = (ContentHash(digest(&json)), Outcome::default());
        let work = |db: &mut Db| {
            let is_new = !db.shakemaps(self.incident.key)?.contains(&hash);
            let state = if is_new { "new" } else { "already imported" };
            outcome.headline = Some(format!(
                "A ShakeMap of {}, up to intensity {}: {state}.",
                grid.event,
                grid.strongest()
            ));
            outcome.added = is_new.into();
            if is_new && !self.dry_run {
                let import = self.author(db, &mut outcome)?.actor.id;
                db.insert_shakemap(import, &grid.event, &hash, &json)?;
            }
            Ok::<_, Error>(())
        };
        if self.dry_run { self.server.store.read(work) } else { self.server.store.write(work) }?;
        Ok(outcome)
    }
}
