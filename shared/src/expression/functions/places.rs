//! Lengths and areas. ODK writes a point as `latitude longitude altitude accuracy`, with `;`
//! between points.

use geo::{
    ChamberlainDuquetteArea, HaversineMeasure, Intersects, Length, LineString, Point, Polygon,
};

use super::{Call, Function, MANY, Outcome, Value, function};
use crate::expression::plain_number;

/// ODK's radius of the Earth, in metres.
const EARTH: HaversineMeasure = HaversineMeasure::new(6_378_100.0);

pub(super) const ALL: &[Function] = &[
    function("distance", 1..=MANY, |call| {
        Ok(line(&call.texts(0)?).map_or(f64::NAN, |line| EARTH.length(&line)).into())
    }),
    function("area", 1..=1, area),
    function("enclosed-area", 1..=1, area),
    function("geofence", 2..=2, |call| {
        let (point, ring) = (point(&call.text(0)?), line(&call.texts(1)?));
        Ok(point
            .zip(ring)
            .is_some_and(|(at, ring)| Polygon::new(ring, vec![]).intersects(&at))
            .into())
    }),
];

fn area(call: &mut Call<'_, '_>) -> Outcome {
    let area = |ring| Polygon::new(ring, vec![]).chamberlain_duquette_unsigned_area();
    Ok(line(&call.texts(0)?).map_or(f64::NAN, area).into())
}

fn line(texts: &[String]) -> Option<LineString> {
    let points = texts.iter().flat_map(|text| text.split(';'));
    points.filter(|text| !text.trim().is_empty()).map(point).collect()
}

fn point(text: &str) -> Option<Point> {
    let mut numbers = text.split_whitespace().map(plain_number);
    let (latitude, longitude) = (numbers.next()??, numbers.next()??);
    (latitude.abs() <= 90.0 && longitude.abs() <= 360.0).then(|| Point::new(longitude, latitude))
}

/// One of the parts that Survey123's `pulldata("@geopoint", …)` names.
pub(super) fn part(point: &str, name: &str) -> Value {
    let index = match name {
        "y" | "latitude" => 0,
        "x" | "longitude" => 1,
        "z" | "altitude" => 2,
        "horizontalAccuracy" | "accuracy" => 3,
        _ => return "".into(),
    };
    point.split_whitespace().nth(index).and_then(plain_number).unwrap_or(f64::NAN).into()
}
