//! The made-up town's streets, river and parks. They are laid out in metres, east and north of its
//! centre, and turned a little so that the map does not look like graph paper.

use serde_json::{Value, json};
use sizeup_shared::place::{Geometry, Position};

use crate::formats::tiles::Drawn;

pub(super) const NAME: &str = "Cedar Bend";
/// Open range in Greenwood County, Kansas, where there is no town.
const CENTRE: [f64; 2] = [-96.42, 37.95];
const TURN_DEGREES: f64 = 7.0;
const METRES_PER_DEGREE: f64 = 111_195.0;

pub(super) type Metres = [f64; 2];

/// A block's length and depth, between the middles of its streets.
pub(super) const BLOCK: Metres = [150.0, 96.0];
/// From south to north. Houses face these.
const AVENUES: [&str; 13] = [
    "Prairie Avenue",
    "Sycamore Avenue",
    "Walnut Avenue",
    "Locust Avenue",
    "Elm Avenue",
    "Depot Avenue",
    "Main Street",
    "Church Avenue",
    "Maple Avenue",
    "Oak Avenue",
    "Cedar Avenue",
    "Hickory Avenue",
    "Orchard Avenue",
];
/// From west to east.
const STREETS: [&str; 13] =
    ["1st", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th", "9th", "10th", "11th", "12th", "13th"];
/// Of both lists, the one that runs through the centre.
pub(super) const MIDDLE: i32 = 6;
/// Blocks, by their south-west corners.
pub(super) const PARKS: [([i32; 2], &str); 2] =
    [([-3, 2], "Founders Park"), ([1, -3], "Ball Field")];
const RIVER_HALF_WIDTH: f64 = 24.0;

pub(super) fn position([east, north]: Metres) -> Position {
    let (sin, cos) = TURN_DEGREES.to_radians().sin_cos();
    let (east, north) = (east * cos - north * sin, east * sin + north * cos);
    let lon = CENTRE[0] + east / METRES_PER_DEGREE / CENTRE[1].to_radians().cos();
    [lon, CENTRE[1] + north / METRES_PER_DEGREE].map(|at| (at * 1e7).round() / 1e7).to_vec()
}

pub(super) fn area(corners: impl IntoIterator<Item = Metres>) -> Geometry {
    let mut ring = Vec::from_iter(corners.into_iter().map(position));
    ring.extend(ring.first().cloned());
    Geometry::Polygon(vec![ring])
}

fn line(points: impl IntoIterator<Item = Metres>) -> Geometry {
    Geometry::LineString(points.into_iter().map(position).collect())
}

pub(super) fn corner([column, row]: [i32; 2]) -> Metres {
    [f64::from(column) * BLOCK[0], f64::from(row) * BLOCK[1]]
}

pub(super) fn avenue(row: i32) -> &'static str {
    AVENUES[(row + MIDDLE) as usize]
}

/// How far east the river is, at this distance north.
fn river(north: f64) -> f64 {
    540.0 + 95.0 * (north / 210.0).sin() - 0.3 * north
}

pub(super) fn metres_from_river([east, north]: Metres) -> f64 {
    (east - river(north)).abs()
}

/// The town fills a rough oval, except where the river runs.
pub(super) fn is_built(block: [i32; 2]) -> bool {
    let [west, south] = corner(block);
    let middle = [west + BLOCK[0] / 2.0, south + BLOCK[1] / 2.0];
    let ragged = 0.1 * f64::from(block[0] * 5 + block[1] * 3).sin();
    block.iter().all(|at| (-MIDDLE..MIDDLE).contains(at))
        && (middle[0] / 950.0).hypot(middle[1] / 610.0) < 1.0 + ragged
        && metres_from_river(middle) > 125.0
}

/// The unbroken stretches of one street. `is_paved` is asked about each block's length of it.
fn stretches(at: impl Fn(i32) -> Metres, is_paved: impl Fn(i32) -> bool) -> Vec<Geometry> {
    let steps = Vec::from_iter(-MIDDLE..MIDDLE);
    let runs = steps.chunk_by(|a, b| is_paved(*a) == is_paved(*b)).filter(|run| is_paved(run[0]));
    runs.map(|run| line([at(run[0]), at(run[run.len() - 1] + 1)])).collect()
}

/// The basemap, in the layers that Protomaps has.
pub(super) fn basemap() -> Vec<Drawn> {
    let mut all = Vec::new();
    let mut draw = |layer, kind, name: &str, geometry| {
        all.push(Drawn { layer, kind, name: name.to_owned(), geometry });
    };
    let bank = |side: f64| {
        (-150..=150).map(move |step| {
            let north = f64::from(step) * 25.0 * side;
            [river(north) + side * RIVER_HALF_WIDTH, north]
        })
    };
    draw("water", "river", "", area(bank(1.0).chain(bank(-1.0))));
    draw("water", "river", "Cedar River", Geometry::Point(position([river(-260.0), -260.0])));
    for (block, name) in PARKS {
        let [west, south] = corner(block).map(|at| at + 8.0);
        let [east, north] = corner(block.map(|at| at + 1)).map(|at| at - 8.0);
        draw(
            "landuse",
            "park",
            name,
            area([[west, south], [east, south], [east, north], [west, north]]),
        );
    }
    for (index, street) in (-MIDDLE..=MIDDLE).zip(STREETS).filter(|(index, _)| *index != 0) {
        let is_paved = |column| is_built([column, index]) || is_built([column, index - 1]);
        for stretch in stretches(|column| corner([column, index]), is_paved) {
            draw("roads", "minor_road", avenue(index), stretch);
        }
        let is_paved = |row| is_built([index, row]) || is_built([index - 1, row]);
        for stretch in stretches(|row| corner([index, row]), is_paved) {
            draw("roads", "minor_road", &format!("{street} Street"), stretch);
        }
    }
    let main = [[-4_000.0, 500.0], [-1_400.0, 0.0], [1_300.0, 0.0], [4_000.0, -600.0]];
    draw("roads", "major_road", avenue(0), line(main));
    draw(
        "roads",
        "major_road",
        "7th Street",
        line([[0.0, -3_700.0], [0.0, 1_000.0], [600.0, 3_700.0]]),
    );
    let bypass = (-40..=40).map(|step| f64::from(step) * 100.0);
    let bypass = bypass.map(|east| [east, -720.0 - 0.00006 * east * east]);
    draw("roads", "highway", "Cedar Bend Bypass", line(bypass));
    draw("places", "locality", NAME, Geometry::Point(position([0.0, 660.0])));
    all
}

/// How far north the middle of the tornado's path is, at this distance east.
fn track(east: f64) -> f64 {
    0.36 * east + 55.0 * (east / 330.0).sin() + 40.0
}

fn half_width(east: f64) -> f64 {
    190.0 * (1.0 - (east / 1_350.0).powi(2)).max(0.0).sqrt()
}

/// 0 in the middle of the tornado's path, 1 at its edge, and more outside.
pub(super) fn off_track([east, north]: Metres) -> f64 {
    (north - track(east)).abs() / half_width(east)
}

/// The tornado's path, as a GeoJSON feature.
pub(super) fn path() -> Value {
    let edge = |side: f64| {
        (-45..45).map(move |step| {
            let east = f64::from(step) * -30.0 * side;
            [east, track(east) + side * half_width(east)]
        })
    };
    json!({"type": "Feature", "properties": {}, "geometry": area(edge(1.0).chain(edge(-1.0)))})
}
