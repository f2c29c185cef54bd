//! Thins a line or an area to what a view's pixels can show.

use sizeup_shared::place::Geometry;

use crate::formats::shapes::{positions, thin};

pub(crate) const MOST_VERTICES_EACH: usize = 2_000;

pub(crate) enum Fit {
    /// The thinned shape, and how many vertices it has.
    Drawn(Geometry, usize),
    Unseen,
    TooIntricate,
}

/// Thins a shape more and more coarsely until it has few enough vertices.
pub(crate) fn fit(whole: &Geometry, [west, south, east, north]: [f64; 4], pixel: f64) -> Fit {
    // With a margin, a shape stays true while the map is dragged.
    let margin = (east - west).max(north - south) / 2.0;
    let around = [west - margin, south - margin, east + margin, north + margin];
    for pixels in [1.0, 3.0, 9.0, 27.0] {
        let Some(mut thinned) = thin(whole, around, pixels * pixel) else { return Fit::Unseen };
        let count = positions(&mut thinned).len();
        if count <= MOST_VERTICES_EACH {
            return Fit::Drawn(thinned, count);
        }
    }
    Fit::TooIntricate
}
