//! Areas, which are given to teams, and how much of each has been assessed.

mod census;
mod progress;
mod split;

pub(crate) use census::{Census, Street};
use geo::{
    BoundingRect, InteriorPoint, MultiPolygon, Orient, Rect, orient::Direction, unary_union,
};
pub(crate) use progress::{Figures, Progress, Visit};
use sizeup_shared::place::{Geometry, LonLat};
pub(crate) use split::split;

use super::{ids::AreaId, inventory::Building, overlay::Reach};
use crate::formats::shapes;

/// How far an outline that is made from buildings reaches beyond them: about 45 m.
const MARGIN_DEGREES: f64 = 0.000_4;

pub(crate) struct Area {
    pub(crate) id: AreaId,
    pub(crate) name: String,
    pub(crate) team: Option<String>,
    pub(crate) layer: i64,
    pub(crate) outline: MultiPolygon,
    /// The keys of the only streets in it that count, or none for all.
    pub(crate) streets: Vec<String>,
}

impl Area {
    /// West, south, east and north.
    pub(crate) fn bounds(&self) -> [f64; 4] {
        let corners = |own: Rect| [own.min().x, own.min().y, own.max().x, own.max().y];
        self.outline.bounding_rect().map(corners).unwrap_or_default()
    }

    /// A longitude and a latitude inside it, for its name.
    pub(crate) fn middle(&self) -> [f64; 2] {
        self.outline.interior_point().map(Into::into).unwrap_or_default()
    }

    pub(crate) fn geometry(&self) -> Geometry {
        shapes::from_geo(&self.outline.clone().into()).unwrap_or(Geometry::MultiPolygon(Vec::new()))
    }
}

/// All that any of the shapes' polygons covers. `None` if that is nothing.
pub(crate) fn outline_of<'a>(all: impl IntoIterator<Item = &'a Geometry>) -> Option<MultiPolygon> {
    let polygons = all.into_iter().flat_map(|own| polygons_of(own).orient(Direction::Default));
    Some(unary_union(&Vec::from_iter(polygons))).filter(|outline| !outline.0.is_empty())
}

pub(crate) fn polygons_of(geometry: &Geometry) -> MultiPolygon {
    match shapes::to_geo(geometry) {
        geo::Geometry::Polygon(only) => only.into(),
        geo::Geometry::MultiPolygon(all) => all,
        _ => MultiPolygon::empty(),
    }
}

/// An outline a little wider than some boxes of west, south, east and north.
pub(crate) fn outline_around(boxes: impl IntoIterator<Item = [f64; 4]>) -> MultiPolygon {
    let widened = boxes.into_iter().map(|[west, south, east, north]| {
        let (low, high) = (
            (west - MARGIN_DEGREES, south - MARGIN_DEGREES),
            (east + MARGIN_DEGREES, north + MARGIN_DEGREES),
        );
        Rect::new(low, high).to_polygon()
    });
    unary_union(&Vec::from_iter(widened))
}

/// An incident's areas, in the order in which they were made.
pub(crate) struct Areas {
    all: Vec<(Area, Reach)>,
    /// Indexes of those, from the top.
    layers: Vec<usize>,
    version: i64,
}

impl Areas {
    pub(crate) fn new(all: Vec<Area>, version: i64) -> Self {
        let mut layers = Vec::from_iter(0..all.len());
        layers.sort_by_key(|&at| std::cmp::Reverse((all[at].layer, all[at].id)));
        let all = all.into_iter().map(|area| {
            let reach = Reach::new(&[area.geometry()], area.bounds());
            (area, reach)
        });
        Self { all: all.collect(), layers, version }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Area> {
        self.all.iter().map(|(area, _)| area)
    }

    pub(crate) fn get(&self, id: AreaId) -> Option<&Area> {
        self.iter().find(|area| area.id == id)
    }

    /// It changes whenever an area does.
    pub(crate) fn version(&self) -> String {
        self.version.to_string()
    }

    /// A building is in one area at most, so that none is counted or visited twice.
    pub(crate) fn of(&self, building: &Building) -> Option<&Area> {
        let at @ LonLat { lon, lat } = building.at?;
        let holds = |(area, reach): &&(Area, Reach)| {
            let [west, south, east, north] = reach.bounds;
            (west..=east).contains(&lon)
                && (south..=north).contains(&lat)
                && reach.holds(at)
                && (area.streets.is_empty()
                    || Street::key_of(building).is_some_and(|key| area.streets.contains(&key)))
        };
        self.layers.iter().map(|&at| &self.all[at]).find(holds).map(|(area, _)| area)
    }
}
