//! Between a report's geometry and that of the `geo` crate.

use geo::{BoundingRect, Coord, LineString, Polygon};
use sizeup_shared::{
    eei::Shape,
    place::{Geometry, Position},
};

pub(crate) fn kind(geometry: &Geometry) -> Shape {
    match geometry {
        Geometry::Point(_) | Geometry::MultiPoint(_) => Shape::Point,
        Geometry::LineString(_) | Geometry::MultiLineString(_) => Shape::Line,
        Geometry::Polygon(_) | Geometry::MultiPolygon(_) => Shape::Polygon,
    }
}

/// West, south, east and north.
pub(crate) fn bounds(geometry: &Geometry) -> Option<[f64; 4]> {
    to_geo(geometry)
        .bounding_rect()
        .map(|rect| [rect.min().x, rect.min().y, rect.max().x, rect.max().y])
}

pub(crate) const NOT_DEGREES: &str =
    "its coordinates are not longitudes and latitudes, and it does not say what they are";

/// Whether some bounds lie on the Earth.
pub(crate) fn are_degrees([west, south, east, north]: &[f64; 4]) -> bool {
    west.abs() <= 180.0 && east.abs() <= 180.0 && south.abs() <= 90.0 && north.abs() <= 90.0
}

pub(crate) fn union(a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
    [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]
}

/// Altitudes are dropped.
pub(crate) fn to_geo(geometry: &Geometry) -> geo::Geometry {
    let at = |position: &Position| Coord {
        x: position.first().copied().unwrap_or(0.0),
        y: position.get(1).copied().unwrap_or(0.0),
    };
    let line = |line: &Vec<Position>| -> LineString { line.iter().map(at).collect() };
    let polygon = |rings: &Vec<Vec<Position>>| {
        Polygon::new(
            rings.first().map_or(LineString::new(Vec::new()), line),
            rings.iter().skip(1).map(line).collect(),
        )
    };
    match geometry {
        Geometry::Point(position) => geo::Point(at(position)).into(),
        Geometry::MultiPoint(all) => geo::MultiPoint::from_iter(all.iter().map(at)).into(),
        Geometry::LineString(positions) => line(positions).into(),
        Geometry::MultiLineString(all) => {
            geo::MultiLineString::from_iter(all.iter().map(line)).into()
        }
        Geometry::Polygon(rings) => polygon(rings).into(),
        Geometry::MultiPolygon(all) => geo::MultiPolygon::from_iter(all.iter().map(polygon)).into(),
    }
}

/// A set of one is given as that one.
pub(crate) fn from_geo(geometry: &geo::Geometry) -> Result<Geometry, String> {
    let line = |line: &LineString| line.coords().map(|at| vec![at.x, at.y]).collect::<Vec<_>>();
    let rings = |polygon: &Polygon| {
        std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(line).collect::<Vec<_>>()
    };
    Ok(match geometry {
        geo::Geometry::Point(at) => Geometry::Point(vec![at.x(), at.y()]),
        geo::Geometry::MultiPoint(all) if all.0.len() == 1 => return from_geo(&all.0[0].into()),
        geo::Geometry::MultiPoint(all) => {
            Geometry::MultiPoint(all.iter().map(|at| vec![at.x(), at.y()]).collect())
        }
        geo::Geometry::LineString(only) => Geometry::LineString(line(only)),
        geo::Geometry::MultiLineString(all) if all.0.len() == 1 => {
            Geometry::LineString(line(&all.0[0]))
        }
        geo::Geometry::MultiLineString(all) => {
            Geometry::MultiLineString(all.iter().map(line).collect())
        }
        geo::Geometry::Polygon(only) => Geometry::Polygon(rings(only)),
        geo::Geometry::MultiPolygon(all) if all.0.len() == 1 => Geometry::Polygon(rings(&all.0[0])),
        geo::Geometry::MultiPolygon(all) => Geometry::MultiPolygon(all.iter().map(rings).collect()),
        _ => return Err("it is neither points, lines nor polygons".to_owned()),
    })
}

pub(crate) fn positions(geometry: &mut Geometry) -> Vec<&mut Position> {
    match geometry {
        Geometry::Point(position) => vec![position],
        Geometry::MultiPoint(line) | Geometry::LineString(line) => line.iter_mut().collect(),
        Geometry::MultiLineString(lines) | Geometry::Polygon(lines) => {
            lines.iter_mut().flatten().collect()
        }
        Geometry::MultiPolygon(polygons) => polygons.iter_mut().flatten().flatten().collect(),
    }
}
