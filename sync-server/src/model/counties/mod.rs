//! Every US county, and which one a point is in.

mod area;
mod boundaries;
mod topology;

use std::sync::{Arc, LazyLock};

pub(crate) use boundaries::{Outline, read_boundaries, with_outlines};
use geo::{
    BoundingRect, Distance, Euclidean, Intersects, MapCoords, MultiPolygon, Orient, Point, Polygon,
    orient::Direction,
};
use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};
use sizeup_shared::{CountyFips, address::Address, place::LonLat};

const ATLAS: &str =
    include_str!(concat!(env!("OUT_DIR"), "/npm/node_modules/us-atlas/counties-10m.json"));

/// The outlines are simplified, so buildings on a coast can lie kilometres outside them.
const REACH_KM: f64 = 10.0;
const KM_PER_DEGREE: f64 = 111.195;

#[derive(Clone)]
pub(crate) struct County {
    pub(crate) fips: CountyFips,
    pub(crate) name: String,
    pub(crate) state: String,
    pub(crate) outline: MultiPolygon,
    /// Whether the outline is an agency's own.
    pub(crate) is_own: bool,
}

impl County {
    pub(crate) fn geojson(&self) -> String {
        // An agency's outline is the more exact.
        let steps = if self.is_own { 1e5 } else { 1e4 };
        let ring = |ring: &geo::LineString| -> Vec<_> {
            ring.coords()
                .map(|point| [point.x, point.y].map(|degrees| (degrees * steps).round() / steps))
                .collect()
        };
        let outline = self.outline.orient(Direction::Default);
        let polygons = outline.iter().map(|polygon| -> Vec<_> {
            std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(ring).collect()
        });
        serde_json::json!({"type": "MultiPolygon", "coordinates": polygons.collect::<Vec<_>>()})
            .to_string()
    }
}

/// Whether `short`, such as `TN` or `Tenn`, would end an address in this state.
fn is_short_for(short: &str, state: &str) -> bool {
    let code = |name| Address::read(&format!("1 Main St, Town, {name} 00001"), "").state;
    !code(short).is_empty() && code(short) == code(state)
}

pub(crate) fn state_fips(county: &CountyFips) -> &str {
    &county.as_str()[..2]
}

pub(crate) struct Counties {
    /// Sorted by FIPS code.
    all: Vec<County>,
    boxes: RTree<Bounds>,
}

/// A polygon's box, with the indexes of its county and of itself.
type Bounds = GeomWithData<Rectangle<[f64; 2]>, (usize, usize)>;

pub(crate) fn built_in() -> &'static Arc<Counties> {
    #[expect(clippy::expect_used, reason = "the file is embedded, and a test reads it")]
    static COUNTIES: LazyLock<Arc<Counties>> = LazyLock::new(|| {
        Counties::new(topology::read(ATLAS).expect("the us-atlas counties")).into()
    });
    &COUNTIES
}

impl Counties {
    fn new(all: Vec<County>) -> Self {
        let mut boxes = Vec::new();
        for (county_index, county) in all.iter().enumerate() {
            for (part, polygon) in county.outline.iter().enumerate() {
                boxes.extend(polygon.bounding_rect().map(|rect| {
                    let rectangle = Rectangle::from_corners(rect.min().into(), rect.max().into());
                    GeomWithData::new(rectangle, (county_index, part))
                }));
            }
        }
        Self { all, boxes: RTree::bulk_load(boxes) }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &County> {
        self.all.iter()
    }

    pub(crate) fn get(&self, fips: &CountyFips) -> Option<&County> {
        let index = self.all.binary_search_by(|county| county.fips.cmp(fips)).ok()?;
        Some(&self.all[index])
    }

    /// As in "Shelby, Tennessee".
    pub(crate) fn name(&self, fips: Option<&CountyFips>) -> String {
        let Some(fips) = fips else { return "No county".to_owned() };
        self.get(fips)
            .map_or_else(|| fips.to_string(), |county| format!("{}, {}", county.name, county.state))
    }

    /// A state's name, by its two digits.
    pub(crate) fn state(&self, fips: &str) -> Option<&str> {
        self.iter()
            .find(|county| state_fips(&county.fips) == fips)
            .map(|county| county.state.as_str())
    }

    /// By its code, or by its name and state; or every county of a state.
    pub(crate) fn named(&self, text: &str) -> Vec<&County> {
        let (name, state) = text
            .split_once(',')
            .map_or((plain(text), None), |(name, state)| (plain(name), Some(plain(state))));
        let whole_state: Vec<_> =
            self.iter().filter(|county| state.is_none() && plain(&county.state) == name).collect();
        if !whole_state.is_empty() {
            return whole_state;
        }
        let is_named = |county: &&County| {
            plain(&county.name) == name
                && state.as_ref().is_none_or(|state| {
                    plain(&county.state) == *state || is_short_for(state, &county.state)
                })
        };
        self.iter().filter(|county| county.fips.as_str() == name || is_named(county)).collect()
    }

    /// The county that holds the point, or else the nearest within 10 km.
    pub(crate) fn at(&self, LonLat { lon, lat }: LonLat) -> Option<&County> {
        let point = Point::new(lon, lat);
        let around = self.parts_in(AABB::from_point([lon, lat]));
        let holders = around.filter(|(_, polygon)| polygon.intersects(&point));
        if let Some(index) =
            holders.map(|(index, _)| index).min_by_key(|&index| (!self.all[index].is_own, index))
        {
            return Some(&self.all[index]);
        }

        // Over 10 km the earth is flat enough.
        let km_per_lon = KM_PER_DEGREE * lat.to_radians().cos();
        let (dx, dy) = (REACH_KM / km_per_lon, REACH_KM / KM_PER_DEGREE);
        let near = self.parts_in(AABB::from_corners([lon - dx, lat - dy], [lon + dx, lat + dy]));
        let distances = near.map(|(index, polygon)| {
            let in_km = polygon.map_coords(|c| geo::Coord {
                x: (c.x - lon) * km_per_lon,
                y: (c.y - lat) * KM_PER_DEGREE,
            });
            (Euclidean.distance(&Point::new(0.0, 0.0), &in_km), index)
        });
        let (km, index) = distances.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
        (km <= REACH_KM).then(|| &self.all[index])
    }

    fn parts_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = (usize, &Polygon)> {
        self.boxes.locate_in_envelope_intersecting(area).map(|entry| {
            let (county, part) = entry.data;
            (county, &self.all[county].outline.0[part])
        })
    }
}

/// A place's name with no case, accents, punctuation or word for "county".
pub(crate) fn plain(name: &str) -> String {
    let name = deunicode::deunicode(name.trim()).to_lowercase().replace("saint ", "st ");
    let kinds = [" county", " parish", " borough", " census area", " municipio"];
    let name = kinds.iter().find_map(|kind| name.strip_suffix(kind)).unwrap_or(&name);
    name.chars().filter(char::is_ascii_alphanumeric).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_gets_its_county_or_the_nearest_within_reach() {
        for (lat, lon, expected) in [
            (35.1495, -90.049, Some("47157 Shelby, Tennessee")),
            (36.5864, -89.5279, Some("29143 New Madrid, Missouri")),
            (13.4443, 144.7937, Some("66010 Guam, Guam")),
            (18.4655, -66.1057, Some("72127 San Juan, Puerto Rico")),
            (52.88, 173.18, Some("02016 Aleutians West, Alaska")),
            // Off Malibu by about 5 km, and off Point Conception by about 25.
            (33.99, -118.68, Some("06037 Los Angeles, California")),
            (34.25, -120.65, None),
            (51.5, -0.12, None),
            (90.0, 0.0, None),
        ] {
            let found = built_in().at(LonLat { lon, lat });
            let found = found.map(|c| format!("{} {}, {}", c.fips, c.name, c.state));
            assert_eq!(found.as_deref(), expected, "{lat}, {lon}");
        }
    }
}
