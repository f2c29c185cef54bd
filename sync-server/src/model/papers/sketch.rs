//! A small map around one site, which prints and needs no script. Pure.

use std::collections::BTreeMap;

use geo::{BoundingRect, Intersects, Line, Rect};
use sizeup_shared::place::LonLat;

use crate::{
    formats::{shapes, tiles::Outline},
    model::{counties::County, inventory::Building},
};

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 320.0;
const METRES_PER_DEGREE: f64 = 111_195.0;
/// A view of streets is about 500 m wide.
const STREET_METRES_PER_UNIT: f64 = 0.8;
const SCALE_BARS: [(f64, &str); 4] =
    [(80_467.2, "50 miles"), (16_093.4, "10 miles"), (1_609.3, "1 mile"), (91.44, "300 feet")];

pub(crate) struct Label {
    pub(crate) text: String,
    /// An SVG transform.
    pub(crate) place: String,
}

/// Each string of shapes is an SVG path.
#[derive(Default)]
pub(crate) struct Sketch {
    pub(crate) county: String,
    pub(crate) water: String,
    pub(crate) roads: String,
    pub(crate) buildings: String,
    pub(crate) labels: Vec<Label>,
    pub(crate) site: [i64; 2],
    /// The length of the scale bar, and what it stands for.
    pub(crate) scale: (i64, &'static str),
    pub(crate) credit: String,
}

struct Frame {
    middle: LonLat,
    metres_per_unit: f64,
}

impl Frame {
    fn point(&self, [lon, lat]: [f64; 2]) -> [f64; 2] {
        let per_degree = METRES_PER_DEGREE / self.metres_per_unit;
        let east = (lon - self.middle.lon) * self.middle.lat.to_radians().cos();
        [WIDTH / 2.0 + east * per_degree, HEIGHT / 2.0 - (lat - self.middle.lat) * per_degree]
    }

    /// Empty if all of it is out of view.
    fn path(&self, places: impl IntoIterator<Item = [f64; 2]>) -> String {
        let points = Vec::from_iter(places.into_iter().map(|at| self.point(at)));
        let bounds = geo::LineString::from(points.clone()).bounding_rect();
        if !bounds.is_some_and(|own| own.intersects(&Rect::new((0.0, 0.0), (WIDTH, HEIGHT)))) {
            return String::new();
        }
        format!("M{}", String::from_iter(points.iter().map(|[x, y]| format!("{x:.1} {y:.1} "))))
    }

    fn sketch(&self, site: LonLat) -> Sketch {
        let bars =
            SCALE_BARS.map(|(metres, words)| ((metres / self.metres_per_unit) as i64, words));
        Sketch {
            site: self.point([site.lon, site.lat]).map(|at| at as i64),
            scale: bars.into_iter().find(|(length, _)| *length <= 250).unwrap_or_default(),
            ..Sketch::default()
        }
    }

    /// Each street is named once, where it runs well inside the frame and clear of the site and of other names.
    fn labels(&self, roads: &[&Outline]) -> Vec<Label> {
        let inside = Rect::new((50.0, 25.0), (WIDTH - 50.0, HEIGHT - 35.0));
        let mut stretches = BTreeMap::<_, Vec<Line>>::new();
        for road in roads.iter().filter(|own| !own.name.is_empty()) {
            let pairs = road
                .places
                .windows(2)
                .map(|pair| Line::new(self.point(pair[0]), self.point(pair[1])));
            stretches.entry(&road.name).or_default().extend(pairs);
        }
        let (mut taken, mut labels) =
            (vec![geo::Coord { x: WIDTH / 2.0, y: HEIGHT / 2.0 }], Vec::new());
        for (name, lines) in stretches {
            let spots = lines.iter().flat_map(|line| {
                (1..20)
                    .map(move |step| (line.start + line.delta() * (f64::from(step) / 20.0), line))
            });
            let room = |at: &geo::Coord| {
                taken.iter().map(|own| (at.x - own.x).hypot(at.y - own.y)).fold(f64::MAX, f64::min)
            };
            let free = spots.filter(|(at, _)| inside.intersects(at) && room(at) > 70.0);
            let length = |line: &Line| line.dx().hypot(line.dy()).min(80.0);
            let best = free.max_by_key(|(at, line)| (length(line) + room(at).min(120.0)) as i64);
            let Some((at, line)) = best else { continue };
            let angle = (line.dy() / line.dx()).atan().to_degrees();
            let angle = if angle.is_nan() { 0.0 } else { angle };
            labels.push(Label {
                text: name.clone(),
                place: format!("translate({:.0} {:.0}) rotate({angle:.0})", at.x, at.y),
            });
            taken.push(at);
        }
        labels
    }
}

impl Sketch {
    /// West, south, east and north of what a view of streets shows.
    pub(crate) fn view_around(LonLat { lon, lat }: LonLat) -> [f64; 4] {
        let per_unit = STREET_METRES_PER_UNIT / METRES_PER_DEGREE;
        let across = WIDTH / 2.0 * per_unit / lat.to_radians().cos().max(0.01);
        let up = HEIGHT / 2.0 * per_unit;
        [lon - across, lat - up, lon + across, lat + up]
    }

    /// `None` if there is nothing to draw.
    pub(crate) fn of_streets(
        site: LonLat,
        outlines: &[Outline],
        buildings: &[Building],
    ) -> Option<Self> {
        let frame = Frame { middle: site, metres_per_unit: STREET_METRES_PER_UNIT };
        let (water, roads): (Vec<_>, Vec<_>) = outlines.iter().partition(|own| own.is_water);
        let paths = |all: &[&Outline]| {
            all.iter().map(|own| frame.path(own.places.iter().copied())).collect()
        };
        let footprint = |building: &Building| match (&building.footprint, building.at) {
            (Some(outline), _) => {
                let polygons = outline.polygons();
                polygons
                    .iter()
                    .map(|own| frame.path(own.exterior().coords().map(|at| [at.x, at.y])))
                    .collect()
            }
            (None, Some(at)) => {
                let [x, y] = frame.point([at.lon, at.lat]);
                format!("M{:.0} {:.0}h6v6h-6z", x - 3.0, y - 3.0)
            }
            (None, None) => String::new(),
        };
        let sketch = Self {
            water: paths(&water),
            roads: paths(&roads),
            buildings: buildings.iter().map(footprint).collect(),
            labels: frame.labels(&roads),
            ..frame.sketch(site)
        };
        (!sketch.roads.is_empty() || !sketch.buildings.is_empty()).then_some(sketch)
    }

    /// Where in its county a site is.
    pub(crate) fn of_county(site: LonLat, county: &County) -> Option<Self> {
        let outline = county.outline.bounding_rect()?;
        let corners = [outline.min().x, outline.min().y, outline.max().x, outline.max().y];
        let [west, south, east, north] =
            shapes::union(corners, [site.lon, site.lat, site.lon, site.lat]);
        let middle = LonLat { lon: (west + east) / 2.0, lat: (south + north) / 2.0 };
        let degrees =
            ((east - west) * middle.lat.to_radians().cos() / WIDTH).max((north - south) / HEIGHT);
        let frame = Frame { middle, metres_per_unit: 1.1 * degrees * METRES_PER_DEGREE };
        let rings = county
            .outline
            .iter()
            .map(|own| frame.path(own.exterior().coords().map(|at| [at.x, at.y])));
        Some(Self {
            county: rings.collect(),
            credit: format!("{}, {}", county.name, county.state),
            ..frame.sketch(site)
        })
    }
}
