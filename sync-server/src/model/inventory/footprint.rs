//! A building's outline, in a fifth of the room that GeoJSON takes.
//!
//! It is stored as JSON: polygons, of rings, of whole numbers of steps. The first two numbers of a
//! ring are a longitude and a latitude, and each later pair is the move from the position before.

use geo::{Area, Centroid, Contains, Coord, InteriorPoint, Intersects, MultiPolygon, Polygon};
use serde::{Deserialize, Serialize};
use sizeup_shared::place::{Geometry, LonLat, Position};

/// A step is about a centimetre.
const STEPS_PER_DEGREE: f64 = 1e7;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Footprint(Vec<Vec<Vec<i64>>>);

fn moves(ring: &[Position]) -> Vec<i64> {
    let (mut all, mut last) = (Vec::with_capacity(2 * ring.len()), [0, 0]);
    let open = if ring.first() == ring.last() { ring.len().saturating_sub(1) } else { ring.len() };
    for position in ring[..open].iter().filter(|position| position.len() >= 2) {
        let at = [0, 1].map(|axis| (position[axis] * STEPS_PER_DEGREE).round() as i64);
        all.extend([at[0] - last[0], at[1] - last[1]]);
        last = at;
    }
    all
}

fn positions(ring: &[i64]) -> impl Iterator<Item = Coord> {
    ring.chunks_exact(2).scan([0, 0], |at, step| {
        *at = [at[0] + step[0], at[1] + step[1]];
        Some(Coord { x: at[0] as f64 / STEPS_PER_DEGREE, y: at[1] as f64 / STEPS_PER_DEGREE })
    })
}

impl Footprint {
    /// `None` unless it has a polygon of three corners or more. It must be in degrees.
    pub(crate) fn of(geometry: &Geometry) -> Option<Self> {
        let polygons = match geometry {
            Geometry::Polygon(rings) => std::slice::from_ref(rings),
            Geometry::MultiPolygon(polygons) => polygons,
            _ => return None,
        };
        let each = polygons.iter().map(|rings| Vec::from_iter(rings.iter().map(|own| moves(own))));
        let whole = each.filter(|rings| rings.first().is_some_and(|outer| outer.len() >= 6));
        Some(Self(whole.collect())).filter(|own| !own.0.is_empty())
    }

    pub(crate) fn polygons(&self) -> MultiPolygon {
        let polygons = self.0.iter().filter_map(|rings| {
            let mut rings = rings.iter().map(|ring| positions(ring).collect());
            Some(Polygon::new(rings.next()?, rings.collect()))
        });
        polygons.collect()
    }

    /// West, south, east and north.
    pub(crate) fn bounds(&self) -> [f64; 4] {
        let corners =
            self.0.iter().filter_map(|rings| rings.first()).flat_map(|own| positions(own));
        corners.fold([180.0, 90.0, -180.0, -90.0], |[west, south, east, north], at| {
            [west.min(at.x), south.min(at.y), east.max(at.x), north.max(at.y)]
        })
    }

    /// A point inside it, which for most shapes is the middle.
    pub(crate) fn centre(&self) -> Option<LonLat> {
        let polygons = self.polygons();
        let middle = polygons.centroid()?;
        let at = if polygons.contains(&middle) { middle } else { polygons.interior_point()? };
        let [lon, lat] =
            [at.x(), at.y()].map(|own| (own * STEPS_PER_DEGREE).round() / STEPS_PER_DEGREE);
        Some(LonLat { lon, lat })
    }

    pub(crate) fn covers(&self, LonLat { lon, lat }: LonLat) -> bool {
        self.polygons().intersects(&Coord { x: lon, y: lat })
    }

    /// In square degrees, to compare with a neighbour's.
    pub(crate) fn area(&self) -> f64 {
        self.polygons().unsigned_area()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_horseshoe_keeps_its_corners_and_has_its_centre_inside_it() {
        let corners = [(0, 0), (9, 0), (9, 9), (8, 9), (8, 1), (1, 1), (1, 9), (0, 9), (0, 0)];
        let ring =
            corners.map(|(x, y)| vec![-90.0 + f64::from(x) / 1e4, 35.0 + f64::from(y) / 1e4]);
        let footprint = Footprint::of(&Geometry::Polygon(vec![ring.to_vec()])).unwrap();
        assert_eq!(footprint.bounds(), [-90.0, 35.0, -89.9991, 35.0009]);
        assert!(footprint.covers(footprint.centre().unwrap()));
        assert!(!footprint.covers(LonLat { lon: -89.9995, lat: 35.0005 }));
        assert_eq!(Footprint::of(&Geometry::Polygon(vec![ring[..2].to_vec()])), None);
    }
}
