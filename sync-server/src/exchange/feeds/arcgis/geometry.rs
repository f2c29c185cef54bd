//! Shapes as ArcGIS spells them, in degrees or in Web Mercator.

use std::f64::consts::FRAC_PI_4;

use serde_json::{Value, json};
use sizeup_shared::place::{Geometry, Position};

use crate::{
    exchange::feeds::{Parameters, area::Area},
    formats::shapes,
    model::error::{Error, Result},
};

pub(super) const WORLD: [f64; 4] = [-180.0, -85.0, 180.0, 85.0];
const RADIUS: f64 = 6_378_137.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum System {
    Degrees,
    Mercator,
}

impl System {
    /// From a number, or a spatial reference in JSON.
    pub(super) fn named(name: Option<&str>) -> Result<Self> {
        let given: Value =
            name.map_or(json!(4326), |name| serde_json::from_str(name).unwrap_or_default());
        match given.as_u64().or(given["wkid"].as_u64()).or(given["latestWkid"].as_u64()) {
            Some(4326) => Ok(Self::Degrees),
            Some(102_100 | 102_113 | 3857) => Ok(Self::Mercator),
            _ => Err(Error::Invalid("The spatial reference must be 4326 or 102100.".into())),
        }
    }

    pub(super) fn reference(self) -> Value {
        match self {
            Self::Degrees => json!({"wkid": 4326, "latestWkid": 4326}),
            Self::Mercator => json!({"wkid": 102_100, "latestWkid": 3857}),
        }
    }

    fn project(self, lon: f64, lat: f64) -> [f64; 2] {
        match self {
            Self::Degrees => [lon, lat],
            Self::Mercator => [
                RADIUS * lon.to_radians(),
                RADIUS * (FRAC_PI_4 + lat.clamp(-89.9, 89.9).to_radians() / 2.0).tan().ln(),
            ],
        }
    }

    fn degrees(self, x: f64, y: f64) -> [f64; 2] {
        match self {
            Self::Degrees => [x, y],
            Self::Mercator => [(x / RADIUS).to_degrees(), (y / RADIUS).sinh().atan().to_degrees()],
        }
    }

    pub(super) fn extent(self, bounds: Option<[f64; 4]>) -> Value {
        let corners = bounds.map(|[west, south, east, north]| {
            [self.project(west, south), self.project(east, north)]
        });
        let side = |corner: usize, axis: usize| corners.map(|corners| corners[corner][axis]);
        json!({"xmin": side(0, 0), "ymin": side(0, 1), "xmax": side(1, 0), "ymax": side(1, 1), "spatialReference": self.reference()})
    }

    pub(super) fn projected(self, mut geometry: Geometry) -> Geometry {
        shapes::positions(&mut geometry)
            .into_iter()
            .for_each(|at| *at = self.project(at[0], at[1]).into());
        geometry
    }
}

/// Rings run the other way round from GeoJSON's. A layer of points shows the first of a set.
pub(super) fn spelled(geometry: Geometry) -> Value {
    let reversed = |ring: Vec<Position>| ring.into_iter().rev().collect::<Vec<_>>();
    match geometry {
        Geometry::Point(at) => json!({"x": at[0], "y": at[1]}),
        Geometry::MultiPoint(all) => {
            all.into_iter().next().map(Geometry::Point).map(spelled).unwrap_or_default()
        }
        Geometry::LineString(line) => json!({"paths": [line]}),
        Geometry::MultiLineString(lines) => json!({"paths": lines}),
        Geometry::Polygon(rings) => {
            json!({"rings": rings.into_iter().map(reversed).collect::<Vec<_>>()})
        }
        Geometry::MultiPolygon(all) => {
            json!({"rings": all.into_iter().flatten().map(reversed).collect::<Vec<_>>()})
        }
    }
}

/// The envelope or point that a query gives, if any.
pub(super) fn area(parameters: &Parameters) -> Result<Option<Area>> {
    let Some(text) = parameters.get("geometry") else { return Ok(None) };
    let is_plain =
        parameters.get("spatialRel").is_none_or(|relation| relation.ends_with("Intersects"));
    if !is_plain || parameters.get("distance").is_some_and(|distance| distance != "0") {
        return Err(Error::Invalid("A geometry can only be intersected, with no distance.".into()));
    }
    let given: Value = serde_json::from_str(text).unwrap_or_default();
    let numbers: Vec<f64> = match given.as_object() {
        Some(members) => ["xmin", "ymin", "xmax", "ymax", "x", "y"]
            .iter()
            .filter_map(|name| members.get(*name)?.as_f64())
            .collect(),
        None => text
            .split(',')
            .map(|part| part.trim().parse())
            .collect::<Result<_, _>>()
            .unwrap_or_default(),
    };
    let own = given.get("spatialReference").map(Value::to_string);
    let system = System::named(own.as_deref().or(parameters.get("inSR")))?;
    let ([west, south], [east, north]) = match numbers[..] {
        [x, y] => (system.degrees(x, y), system.degrees(x, y)),
        [x0, y0, x1, y1] => (system.degrees(x0, y0), system.degrees(x1, y1)),
        _ => return Err(Error::Invalid("geometry must be an envelope or a point.".into())),
    };
    Area::new([west, south, east, north]).map(Some)
}
