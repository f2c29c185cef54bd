//! GeoJSON geometry: kept as it was sent, and made valid RFC 7946 for feeds.

use geo::{Distance, InteriorPoint, Winding};
use serde::{Deserialize, Serialize};

/// Maps centred on the Aleutians or Guam write longitudes a little past the date line.
const DATE_LINE_SLACK: f64 = 10.0;

/// Longitude, latitude and perhaps altitude.
pub type Position = Vec<f64>;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", content = "coordinates")]
pub enum Geometry {
    Point(Position),
    MultiPoint(Vec<Position>),
    LineString(Vec<Position>),
    MultiLineString(Vec<Vec<Position>>),
    Polygon(Vec<Vec<Position>>),
    MultiPolygon(Vec<Vec<Vec<Position>>>),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct LonLat {
    pub lon: f64,
    pub lat: f64,
}

impl LonLat {
    /// Along the ground.
    pub fn metres_to(self, other: Self) -> f64 {
        geo::Haversine
            .distance(geo::Point::new(self.lon, self.lat), geo::Point::new(other.lon, other.lat))
    }
}

impl std::fmt::Display for LonLat {
    /// Latitude first, as people read and say it.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.5}, {:.5}", self.lat, self.lon)
    }
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum PlaceError {
    #[error("a position needs a longitude and a latitude")]
    Incomplete,
    #[error("latitude {0} is outside -90 to 90 (coordinates are longitude first, in degrees)")]
    Latitude(f64),
    #[error("longitude {0} is outside -180 to 180")]
    Longitude(f64),
    #[error("a line needs at least two positions")]
    ShortLine,
    #[error("an area needs at least three corners")]
    ShortRing,
    #[error("it has no coordinates")]
    Empty,
}

impl Geometry {
    /// The same shape as RFC 7946 wants it: longitudes in range, rings closed and wound by the
    /// right-hand rule.
    pub fn normalised(&self) -> Result<Self, PlaceError> {
        Ok(match self {
            Self::Point(point) => Self::Point(position(point)?),
            Self::MultiPoint(points) => Self::MultiPoint(each(points, |p| position(p))?),
            Self::LineString(points) => Self::LineString(line(points)?),
            Self::MultiLineString(lines) => Self::MultiLineString(each(lines, |l| line(l))?),
            Self::Polygon(rings) => Self::Polygon(polygon(rings)?),
            Self::MultiPolygon(areas) => Self::MultiPolygon(each(areas, |a| polygon(a))?),
        })
    }

    /// One point on the shape, which gives the report its county, grid reference and map symbol.
    /// Of several parts the first is taken. An impossible shape has none.
    pub fn anchor(&self) -> Option<LonLat> {
        let area = |rings: &[Vec<Position>]| {
            let holes = rings[1..].iter().map(|ring| path(ring)).collect();
            geo::Polygon::new(path(&rings[0]), holes).interior_point().map(|point| point.0)
        };
        let middle = |points: &[Position]| coord(&points[points.len() / 2]);
        let point = match &self.normalised().ok()? {
            Self::Point(point) => coord(point),
            Self::MultiPoint(points) => coord(&points[0]),
            Self::LineString(points) => middle(points),
            Self::MultiLineString(lines) => middle(&lines[0]),
            Self::Polygon(rings) => area(rings)?,
            Self::MultiPolygon(areas) => area(&areas[0])?,
        };
        Some(LonLat { lon: point.x, lat: point.y })
    }
}

fn each<T>(parts: &[T], read: impl Fn(&T) -> Result<T, PlaceError>) -> Result<Vec<T>, PlaceError> {
    if parts.is_empty() { Err(PlaceError::Empty) } else { parts.iter().map(read).collect() }
}

fn position(given: &[f64]) -> Result<Position, PlaceError> {
    let &[lon, lat, ref rest @ ..] = given else {
        return Err(PlaceError::Incomplete);
    };
    if !(-90.0..=90.0).contains(&lat) {
        return Err(PlaceError::Latitude(lat));
    }
    let lon = match lon.abs() {
        ..=180.0 => lon,
        // Rounding drops the binary noise that the subtraction adds.
        past if past <= 180.0 + DATE_LINE_SLACK => {
            ((lon - 360.0_f64.copysign(lon)) * 1e9).round() / 1e9
        }
        _ => return Err(PlaceError::Longitude(lon)),
    };
    Ok([lon, lat].into_iter().chain(rest.first().copied()).collect())
}

fn line(points: &[Position]) -> Result<Vec<Position>, PlaceError> {
    if points.len() < 2 { Err(PlaceError::ShortLine) } else { each(points, |p| position(p)) }
}

fn polygon(rings: &[Vec<Position>]) -> Result<Vec<Vec<Position>>, PlaceError> {
    let mut rings = each(rings, |ring| each(ring, |p| position(p)))?;
    for (index, ring) in rings.iter_mut().enumerate() {
        if ring.first() != ring.last() {
            ring.push(ring[0].clone());
        }
        if ring.len() < 4 {
            return Err(PlaceError::ShortRing);
        }
        let is_hole = index > 0;
        if path(ring).is_cw() != is_hole {
            ring.reverse();
        }
    }
    Ok(rings)
}

fn coord(position: &[f64]) -> geo::Coord {
    geo::Coord { x: position[0], y: position[1] }
}

fn path(points: &[Position]) -> geo::LineString {
    points.iter().map(|point| coord(point)).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn shape(kind: &str, coordinates: Value) -> Geometry {
        serde_json::from_value(json!({"type": kind, "coordinates": coordinates})).unwrap()
    }

    #[test]
    fn a_clockwise_open_ring_is_closed_and_turned() {
        let given = shape("Polygon", json!([[[0, 0], [0, 2], [2, 2], [2, 0]]]));
        let expected = shape("Polygon", json!([[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]]));
        assert_eq!(given.normalised(), Ok(expected));
        assert_eq!(given.anchor(), Some(LonLat { lon: 1.0, lat: 1.0 }));
    }

    #[test]
    fn a_longitude_just_past_the_date_line_is_wrapped() {
        let wrapped = shape("Point", json!([-182.8, 51.9])).normalised();
        assert_eq!(wrapped, Ok(shape("Point", json!([177.2, 51.9]))));
    }

    #[test]
    fn impossible_shapes_are_named() {
        for (kind, coordinates, expected) in [
            ("Point", json!([35.1, -90.5]), PlaceError::Latitude(-90.5)),
            ("Point", json!([200, 35]), PlaceError::Longitude(200.0)),
            ("Point", json!([1]), PlaceError::Incomplete),
            ("LineString", json!([[1, 1]]), PlaceError::ShortLine),
            ("Polygon", json!([[[0, 0], [1, 1], [0, 0]]]), PlaceError::ShortRing),
            ("MultiPolygon", json!([[]]), PlaceError::Empty),
        ] {
            let geometry = shape(kind, coordinates);
            assert_eq!(geometry.normalised(), Err(expected));
            assert_eq!(geometry.anchor(), None);
        }
    }
}
