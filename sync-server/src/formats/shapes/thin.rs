//! A line or an area with only the vertices that one view of a map can show.

use sizeup_shared::place::{Geometry, Position};

/// Drops the vertices that change nothing inside `view`, and those within `tolerance` degrees of the
/// one before. Gives `None` for points, and for a shape of which nothing is left.
pub(crate) fn thin(geometry: &Geometry, view: [f64; 4], tolerance: f64) -> Option<Geometry> {
    let line = |path: &Vec<Position>| thin_path(path, view, tolerance, 2);
    let ring = |path: &Vec<Position>| thin_path(path, view, tolerance, 4);
    let area = |rings: &Vec<Vec<Position>>| {
        let (outside, holes) = rings.split_first()?;
        Some([ring(outside)?].into_iter().chain(holes.iter().filter_map(ring)).collect())
    };
    match geometry {
        Geometry::Point(_) | Geometry::MultiPoint(_) => None,
        Geometry::LineString(path) => line(path).map(Geometry::LineString),
        Geometry::MultiLineString(all) => parts(all, line).map(Geometry::MultiLineString),
        Geometry::Polygon(rings) => area(rings).map(Geometry::Polygon),
        Geometry::MultiPolygon(all) => parts(all, area).map(Geometry::MultiPolygon),
    }
}

fn parts<T>(all: &[T], thin: impl Fn(&T) -> Option<T>) -> Option<Vec<T>> {
    let kept: Vec<T> = all.iter().filter_map(thin).collect();
    (!kept.is_empty()).then_some(kept)
}

/// Both ends are kept, so a ring stays closed. Gives `None` if fewer than `fewest` vertices are left.
fn thin_path(
    path: &[Position],
    view: [f64; 4],
    tolerance: f64,
    fewest: usize,
) -> Option<Vec<Position>> {
    let path: Vec<[f64; 2]> = path.iter().filter_map(|at| at.first_chunk().copied()).collect();
    let mut kept = vec![*path.first()?];
    for (index, &at) in path.iter().enumerate().skip(1) {
        let before = kept[kept.len() - 1];
        let is_needless = path.get(index + 1).is_some_and(|&after| {
            (at[0] - before[0]).hypot(at[1] - before[1]) < tolerance
                || are_past_one_side([before, at, after], view)
        });
        if !is_needless {
            kept.push(at);
        }
    }
    // Six decimals are a tenth of a metre.
    let rounded = |at: &[f64; 2]| at.map(|degrees| (degrees * 1e6).round() / 1e6).to_vec();
    (kept.len() >= fewest).then(|| kept.iter().map(rounded).collect())
}

fn are_past_one_side(corners: [[f64; 2]; 3], [west, south, east, north]: [f64; 4]) -> bool {
    corners.iter().all(|at| at[0] < west)
        || corners.iter().all(|at| at[1] < south)
        || corners.iter().all(|at| at[0] > east)
        || corners.iter().all(|at| at[1] > north)
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn only_what_the_view_can_show_is_kept() {
        let square = json!([[-5, -5], [15, -5], [15, 15], [-5, 15], [-5, -5]]);
        let speck = json!([[2, 2], [2, 2.1], [2.1, 2.1], [2, 2]]);
        for (kind, given, expected) in [
            ("LineString", json!([[1, 1], [1.2, 1], [5, 5, 80]]), json!([[1, 1], [5, 5]])),
            (
                "LineString",
                json!([[-9, 1], [-8, 9], [-7, 2], [-1, 5], [20, 5]]),
                json!([[-9, 1], [-1, 5], [20, 5]]),
            ),
            ("Polygon", json!([square, speck]), json!([square])),
            ("MultiPolygon", json!([[speck], [square]]), json!([[square]])),
            ("Polygon", json!([speck]), Value::Null),
            ("MultiPoint", json!([[1, 1], [5, 5]]), Value::Null),
        ] {
            let shape =
                |at: &Value| serde_json::from_value(json!({"type": kind, "coordinates": at}));
            let thinned = thin(&shape(&given).unwrap(), [0.0, 0.0, 10.0, 10.0], 0.5);
            assert_eq!(thinned, shape(&expected).ok(), "{given}");
        }
    }
}
