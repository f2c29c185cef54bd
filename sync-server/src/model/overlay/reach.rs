//! Whether an overlay takes a place in. It is asked of a whole county's buildings, so no test goes
//! through all of a shape's edges.

use rstar::{
    RTree,
    primitives::{GeomWithData, Line, Rectangle},
};
use sizeup_shared::place::{Geometry, LonLat, Position};

use super::LINE_METRES;
use crate::formats::shapes;

const METRES_PER_DEGREE: f64 = 111_195.0;
const EDGES_PER_STRIP: usize = 16;
const MOST_STRIPS: usize = 4_096;
/// An edge is listed in each strip that it crosses, and the lists of one polygon stay under this.
const MOST_LISTED: f64 = 4_000_000.0;

type Point = [f64; 2];

fn points(path: &[Position]) -> Vec<Point> {
    path.iter().filter_map(|at| at.first_chunk().copied()).collect()
}

/// A polygon's edges, those of its holes too, by the strips of latitude that they cross.
struct Area {
    south: f64,
    strip_height: f64,
    strips: Vec<Vec<[Point; 2]>>,
}

impl Area {
    fn new(rings: &[Vec<Position>]) -> Option<GeomWithData<Rectangle<Point>, Self>> {
        let mut edges = Vec::new();
        for ring in rings.iter().map(|ring| points(ring)) {
            edges.extend(ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| [*a, *b]));
        }
        let corners = edges.iter().map(|[[x, y], _]| [*x, *y, *x, *y]);
        let [west, south, east, north] =
            corners.reduce(shapes::union).filter(|bounds| bounds[3] > bounds[1])?;
        let climb: f64 = edges.iter().map(|[a, b]| (a[1] - b[1]).abs() / (north - south)).sum();
        let count = (edges.len() / EDGES_PER_STRIP).min((MOST_LISTED / climb) as usize);
        let count = count.clamp(1, MOST_STRIPS);
        let strip_height = (north - south) / count as f64;
        let mut area = Self { south, strip_height, strips: vec![Vec::new(); count] };
        for edge @ [[_, a], [_, b]] in edges {
            for strip in area.strip_at(a.min(b))..=area.strip_at(a.max(b)) {
                area.strips[strip].push(edge);
            }
        }
        Some(GeomWithData::new(Rectangle::from_corners([west, south], [east, north]), area))
    }

    fn strip_at(&self, lat: f64) -> usize {
        (((lat - self.south) / self.strip_height) as usize).min(self.strips.len() - 1)
    }

    /// A place is inside if an odd number of edges lie due east of it.
    fn holds(&self, [x, y]: Point) -> bool {
        let is_east = |[a, b]: &&[Point; 2]| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        self.strips[self.strip_at(y)].iter().filter(is_east).count() % 2 == 1
    }
}

pub(crate) struct Reach {
    areas: RTree<GeomWithData<Rectangle<Point>, Area>>,
    /// In metres, on a plane that is true at the overlay's middle latitude.
    lines: RTree<Line<Point>>,
    /// The metres in a degree of longitude and of latitude.
    scale: Point,
    /// West, south, east and north, of all that it can take in.
    pub(crate) bounds: [f64; 4],
}

impl Reach {
    pub(crate) fn new(all: &[Geometry], [west, south, east, north]: [f64; 4]) -> Self {
        use std::slice::from_ref;
        let narrowing = f64::midpoint(south, north).to_radians().cos().max(0.01);
        let scale = [METRES_PER_DEGREE * narrowing, METRES_PER_DEGREE];
        let (mut areas, mut lines) = (Vec::new(), Vec::new());
        for shape in all {
            let (polygons, paths): (&[_], &[_]) = match shape {
                Geometry::Polygon(only) => (from_ref(only), &[]),
                Geometry::MultiPolygon(polygons) => (polygons, &[]),
                Geometry::LineString(only) => (&[], from_ref(only)),
                Geometry::MultiLineString(paths) => (&[], paths),
                Geometry::Point(_) | Geometry::MultiPoint(_) => continue,
            };
            areas.extend(polygons.iter().filter_map(|rings| Area::new(rings)));
            for path in paths {
                let path =
                    Vec::from_iter(points(path).iter().map(|[x, y]| [x * scale[0], y * scale[1]]));
                let steps = path.iter().zip(path.iter().skip(1)).filter(|(a, b)| a != b);
                lines.extend(steps.map(|(a, b)| Line::new(*a, *b)));
            }
        }
        let [wider, taller] = scale.map(|metres| LINE_METRES as f64 / metres);
        let bounds = [west - wider, south - taller, east + wider, north + taller];
        Self { areas: RTree::bulk_load(areas), lines: RTree::bulk_load(lines), scale, bounds }
    }

    pub(crate) fn holds(&self, LonLat { lon, lat }: LonLat) -> bool {
        let in_metres = [lon * self.scale[0], lat * self.scale[1]];
        self.areas.locate_all_at_point([lon, lat]).any(|area| area.data.holds([lon, lat]))
            || self
                .lines
                .locate_within_distance(in_metres, LINE_METRES.pow(2) as f64)
                .next()
                .is_some()
    }
}
