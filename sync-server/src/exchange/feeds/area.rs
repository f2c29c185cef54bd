//! A box on the map, which may cross the date line.

use geo::{Intersects, Rect};

use super::Item;
use crate::{
    formats::shapes,
    model::error::{Error, Result},
};

/// One box, or the two halves of one that crosses the date line.
#[derive(Clone)]
pub(super) struct Area(Vec<Rect>);

impl Area {
    /// Longitudes may run past 180, as a web map's do once it is dragged round the world.
    pub(super) fn new([west, south, east, north]: [f64; 4]) -> Result<Self> {
        if south > north || ![west, south, east, north].iter().all(|degrees| degrees.is_finite()) {
            return Err(Error::Invalid(
                "A box is west, south, east and north, with south below north.".into(),
            ));
        }
        let wrap = |lon: f64| {
            if lon.abs() <= 180.0 { lon } else { (lon + 180.0).rem_euclid(360.0) - 180.0 }
        };
        let (west, east) =
            if east - west >= 360.0 { (-180.0, 180.0) } else { (wrap(west), wrap(east)) };
        let spans =
            if west <= east { vec![(west, east)] } else { vec![(west, 180.0), (-180.0, east)] };
        Ok(Self(
            spans.into_iter().map(|(west, east)| Rect::new((west, south), (east, north))).collect(),
        ))
    }

    pub(super) fn bounds(&self) -> Option<[f64; 4]> {
        self.0
            .iter()
            .map(|rect| [rect.min().x, rect.min().y, rect.max().x, rect.max().y])
            .reduce(shapes::union)
    }

    /// `None` if the item has no place.
    pub(super) fn holds(&self, item: &Item) -> Option<bool> {
        let shape = shapes::to_geo(&item.shape()?);
        Some(self.0.iter().any(|rect| shape.intersects(rect)))
    }
}
