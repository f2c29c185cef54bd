//! Points, lines and areas. A report holds GeoJSON, and an expression reads ODK's text.

use serde::Deserialize;
use serde_json::Value;

use super::{Answer, Kind, Reading, text};
use crate::{
    Message,
    expression::{plain_number, write_number},
    place::{Geometry, Position, read_place},
};

pub(super) fn read(kind: Kind, given: &Value) -> Reading {
    let read = match given {
        Value::Object(_) => {
            Geometry::deserialize(given).ok().map(|shape| (shape, given["accuracy"].as_f64()))
        }
        other => match text(other)? {
            Some(text) => of_text(kind, &text),
            None => return Ok(None),
        },
    };
    let wanted = || match kind {
        Kind::Geotrace => Message::new("line", "Give a line of two or more points."),
        Kind::Geoshape => Message::new("area", "Give an area of three or more corners."),
        _ => Message::new("point", "Give a point, as latitude and longitude: 35.1495, -90.049."),
    };
    let (geometry, accuracy) = read.ok_or_else(wanted)?;
    let geometry = geometry
        .normalised()
        .map_err(|why| Message::with("place", "This place cannot be used: {0}.", &[&why]))?;
    let points = match (&geometry, kind) {
        (Geometry::Point(point), Kind::Geopoint | Kind::StartGeopoint) => {
            std::slice::from_ref(point)
        }
        (Geometry::LineString(points), Kind::Geotrace) => points,
        (Geometry::Polygon(rings), Kind::Geoshape) => &rings[0],
        _ => return Err(wanted()),
    };
    let points = points.iter().map(|point| {
        let parts =
            [point[1], point[0], point.get(2).copied().unwrap_or(0.0), accuracy.unwrap_or(0.0)];
        parts.map(write_number).join(" ")
    });
    let text = points.collect::<Vec<_>>().join(";");
    let mut value = serde_json::to_value(&geometry).map_err(|_| wanted())?;
    if let Some(accuracy) = accuracy {
        value["accuracy"] = accuracy.into();
    }
    if let Some(method) = given["method"].as_str().filter(|method| method.len() <= 20) {
        value["method"] = method.into();
    }
    Ok(Some(Answer { value, text }))
}

fn of_text(kind: Kind, text: &str) -> Option<(Geometry, Option<f64>)> {
    let mut accuracy = None;
    let points = text.split([';', '\n']).filter(|point| !point.trim().is_empty()).map(|point| {
        let numbers = point.split([' ', ',']).filter(|part| !part.is_empty()).map(plain_number);
        let Some(numbers) = numbers.collect::<Option<Vec<_>>>() else {
            return read_place(point).map(|(at, _)| vec![at.lon, at.lat]);
        };
        let known = |index: usize| numbers.get(index).copied().filter(|number| *number != 0.0);
        accuracy = known(3);
        Some([*numbers.get(1)?, numbers[0]].into_iter().chain(known(2)).collect())
    });
    let mut points: Vec<Position> = points.collect::<Option<_>>()?;
    Some(match kind {
        Kind::Geotrace => (Geometry::LineString(points), None),
        Kind::Geoshape => (Geometry::Polygon(vec![points]), None),
        _ => (Geometry::Point(points.pop().filter(|_| points.is_empty())?), accuracy),
    })
}
