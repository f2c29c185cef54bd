//! Gathers a view's sites into symbols that do not cover each other.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use sizeup_shared::form::Rating;

use crate::{formats::shapes, model::query::Cluster};

pub(crate) fn extent<'a>(clusters: impl Iterator<Item = &'a Cluster>) -> Option<[f64; 4]> {
    clusters.map(|cluster| cluster.extent).reduce(shapes::union)
}

fn count(clusters: &[&Cluster]) -> i64 {
    clusters.iter().map(|cluster| cluster.count).sum()
}

fn centre(clusters: &[&Cluster]) -> [f64; 2] {
    let mean = |degrees: fn(&Cluster) -> f64| {
        clusters.iter().map(|c| degrees(c) * c.count as f64).sum::<f64>() / count(clusters) as f64
    };
    [mean(|c| c.centre.lon), mean(|c| c.centre.lat)]
}

fn point(at: [f64; 2], clusters: &[&Cluster]) -> Option<Value> {
    let properties = match clusters {
        [Cluster { only: Some((report, name, level)), status, .. }] => {
            json!({"status": status, "damage": level, "count": 1, "report": report, "name": name, "label": Rating { status: *status, damage: *level }.label()})
        }
        _ => {
            let mut statuses = BTreeMap::<_, i64>::new();
            clusters
                .iter()
                .for_each(|cluster| *statuses.entry(cluster.status).or_default() += cluster.count);
            let extent =
                extent(clusters.iter().copied())?.map(|degrees| degrees.to_string()).join(",");
            json!({"statuses": statuses, "count": count(clusters), "extent": extent})
        }
    };
    Some(
        json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": at}, "properties": properties}),
    )
}

/// The side of a square within which sites are drawn as one.
const SQUARE_PIXELS: f64 = 48.0;

/// No view is cut into more squares than this each way.
const MOST_SQUARES: f64 = 64.0;

/// The size, in degrees, of the squares that a view is cut into.
#[derive(Clone, Copy)]
pub(crate) struct Squares {
    pub(crate) width: f64,
    pub(crate) height: f64,
}

impl Squares {
    pub(crate) fn of_view([west, south, east, north]: [f64; 4], zoom: u8) -> Self {
        let width = (SQUARE_PIXELS * 360.0 / 512.0 / 2_f64.powi(zoom.min(24).into()))
            .max((east - west).max(north - south) / MOST_SQUARES);
        // The latitude is rounded, so that the squares stay put while the map is dragged.
        let latitude = (south / 20.0 + north / 20.0).round() * 10.0;
        Self { width, height: width * latitude.to_radians().cos().max(0.3) }
    }

    /// The width of one pixel.
    pub(crate) fn pixel(self) -> f64 {
        self.width / SQUARE_PIXELS
    }

    /// A GeoJSON feature for each symbol. Squares whose symbols would cover each other share one,
    /// at the place of the fuller.
    pub(crate) fn symbols(self, found: &[Cluster]) -> Vec<Value> {
        let mut squares = BTreeMap::<_, Vec<_>>::new();
        found.iter().for_each(|cluster| squares.entry(cluster.square).or_default().push(cluster));
        let mut squares: Vec<_> = squares.into_values().collect();
        squares.sort_by_key(|clusters| -count(clusters));
        let mut points: Vec<([f64; 2], Vec<&Cluster>)> = Vec::new();
        for clusters in squares {
            let at = centre(&clusters);
            let covers = |other: &[f64; 2]| {
                ((at[0] - other[0]) / self.width).hypot((at[1] - other[1]) / self.height) < 0.8
            };
            match points.iter_mut().find(|(other, _)| covers(other)) {
                Some((_, shared)) => shared.extend(clusters),
                None => points.push((at, clusters)),
            }
        }
        points.iter().filter_map(|(at, clusters)| point(*at, clusters)).collect()
    }
}

#[cfg(test)]
mod tests {
    use sizeup_shared::{eei::Status, place::LonLat};

    use super::*;

    #[test]
    fn squares_share_a_symbol_only_when_theirs_would_overlap() {
        let cluster = |lon: f64, count| Cluster {
            square: (lon as i64, 0),
            status: Status::Red,
            count,
            centre: LonLat { lon, lat: 0.5 },
            extent: [lon, 0.5, lon, 0.5],
            only: None,
        };
        for (neighbour, expected) in [(1.1, json!([[1.1, 6]])), (1.9, json!([[1.9, 4], [0.9, 2]]))]
        {
            let symbols = Squares { width: 1.0, height: 1.0 }
                .symbols(&[cluster(0.9, 2), cluster(neighbour, 4)]);
            let found = symbols
                .iter()
                .map(|own| json!([own["geometry"]["coordinates"][0], own["properties"]["count"]]));
            assert_eq!(Value::from_iter(found), expected);
        }
    }
}
