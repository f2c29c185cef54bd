//! Cuts an outline into compact parts with about equal numbers of buildings. Pure.

use geo::{BooleanOps, BoundingRect, MultiPolygon, Rect};
use sizeup_shared::place::LonLat;

/// No cut passes between points that are closer than this, about 20 cm.
const LEAST_GAP: f64 = 2e-6;

/// `None` if the places are too few, or too close together, for so many parts.
pub(crate) fn split(
    outline: &MultiPolygon,
    places: &[LonLat],
    parts: usize,
) -> Option<Vec<MultiPolygon>> {
    let bounds = outline.bounding_rect()?;
    let frame = [
        [bounds.min().x - 0.001, bounds.min().y - 0.001],
        [bounds.max().x + 0.001, bounds.max().y + 0.001],
    ];
    let mut points = Vec::from_iter(places.iter().map(|at| [at.lon, at.lat]));
    let frames = cut(frame, &mut points, parts, bounds.center().y.to_radians().cos())?;
    Some(
        frames
            .into_iter()
            .map(|[low, high]| outline.intersection(&Rect::new(low, high).to_polygon()))
            .collect(),
    )
}

/// The low and the high corner.
type Frame = [[f64; 2]; 2];

/// Halves the points across their longer side, and then each half. `width` is that of a degree of
/// longitude, in degrees of latitude.
fn cut(frame: Frame, points: &mut [[f64; 2]], parts: usize, width: f64) -> Option<Vec<Frame>> {
    if parts == 1 {
        return (!points.is_empty()).then(|| vec![frame]);
    }
    let spread = |axis: usize| {
        let each = || points.iter().map(|point| point[axis]);
        each().fold(f64::MIN, f64::max) - each().fold(f64::MAX, f64::min)
    };
    let axis = usize::from(spread(0) * width < spread(1));
    points.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
    let (first, count) = (parts / 2, points.len());
    let gaps = (first..=count.checked_sub(parts - first)?)
        .filter(|&at| points[at][axis] - points[at - 1][axis] > LEAST_GAP);
    let at = gaps.min_by_key(|at| (at * parts).abs_diff(count * first))?;
    let (mut below, mut above) = (frame, frame);
    below[1][axis] = f64::midpoint(points[at - 1][axis], points[at][axis]);
    above[0][axis] = below[1][axis];
    let (lower, upper) = points.split_at_mut(at);
    Some([cut(below, lower, first, width)?, cut(above, upper, parts - first, width)?].concat())
}

#[cfg(test)]
mod tests {
    use geo::{Intersects, Point};

    use super::*;

    #[test]
    fn each_place_is_in_one_part_and_the_parts_are_about_equal() {
        let outline = MultiPolygon::from(Rect::new((-90.1, 35.0), (-90.0, 35.1)).to_polygon());
        let mut random = fastrand::Rng::with_seed(1);
        // Most are in one corner, as a town's are in a county.
        let mut near = || random.f64().powi(3) / 11.0 + 0.001;
        let places =
            Vec::from_iter((0..1_000).map(|_| LonLat { lon: -90.1 + near(), lat: 35.0 + near() }));
        for count in 2..=7 {
            let parts = split(&outline, &places, count).unwrap();
            let holds =
                |part: &MultiPolygon, at: &LonLat| part.intersects(&Point::new(at.lon, at.lat));
            assert!(
                places.iter().all(|at| parts.iter().filter(|part| holds(part, at)).count() == 1)
            );
            for part in &parts {
                let inside = places.iter().filter(|at| holds(part, at)).count();
                assert!(inside.abs_diff(1_000 / count) <= 10, "{inside} in one of {count}");
            }
        }
        assert!(split(&outline, &[places[0]; 5], 2).is_none());
        assert!(split(&outline, &places[..2], 3).is_none());
    }
}
