//! How hard each place was shaken, from ShakeMap contours.

use std::{collections::HashSet, sync::Arc};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sizeup_shared::place::LonLat;

use super::error::Result;
use crate::formats::shapes;

/// Cells each way. On a ShakeMap of usual size that is about its own resolution.
const SIDE: usize = 400;
/// The map's squares are so many cells each way.
const BLOCK: usize = 8;
/// VI is the intensity that is named "strong".
const STRONG: f64 = 6.0;

type Point = [f64; 2];
/// A contour's value, and its lines.
type Level = (f64, Vec<Vec<Point>>);

/// Stored as JSON: members may be added, never renamed.
#[derive(Serialize, Deserialize)]
pub(crate) struct Grid {
    pub(crate) event: String,
    /// West, south, east and north.
    pub(crate) bounds: [f64; 4],
    /// From south to north. A letter is the highest contour that a cell is inside: `a` for none,
    /// and one more for each half step.
    rows: Vec<String>,
}

impl Grid {
    /// Contours may run off the map's edge, so they are not polygons. But each parts the map into
    /// above and below, and any point of another contour is known to be one or the other.
    pub(crate) fn new(event: &str, mut levels: Vec<Level>) -> Result<Self, String> {
        levels.retain(|(value, lines)| {
            (1.0..=12.0).contains(value) && lines.iter().any(|line| line.len() > 1)
        });
        levels.sort_by(|a, b| a.0.total_cmp(&b.0));
        let points = || levels.iter().flat_map(|(_, lines)| lines.iter().flatten());
        let bounds = points().map(|&[x, y]| [x, y, x, y]).reduce(shapes::union);
        let [west, south, east, north] =
            bounds.filter(|_| levels.len() > 1).ok_or("a ShakeMap needs at least two contours")?;
        if east - west > 180.0 || east <= west || north <= south {
            return Err("its contours cross the date line, or cover no area".to_owned());
        }
        let centre = |index: usize, from: f64, to: f64| {
            from + (index as f64 + 0.5) * (to - from) / SIDE as f64
        };
        let mut rows = vec![vec![b'a'; SIDE]; SIDE];
        for (index, (value, lines)) in levels.iter().enumerate() {
            let edges: Vec<_> = lines
                .iter()
                .flat_map(|line| line.windows(2))
                .map(|pair| (pair[0], pair[1]))
                .collect();
            let (other, others) =
                &levels[if index + 1 < levels.len() { index + 1 } else { index - 1 }];
            let longest =
                others.iter().max_by_key(|line| line.len()).map_or(&[][..], Vec::as_slice);
            let known = longest[longest.len() / 2];
            // Each row starts from the middle of the map, which a line that stops short of an edge cannot mislead.
            let middle = centre(SIDE / 2, west, east);
            for (row, cells) in rows.iter_mut().enumerate() {
                let y = centre(row, south, north);
                let is_above = (other > value)
                    != (edges.iter().filter(|edge| cross(**edge, (known, [middle, y]))).count()
                        % 2
                        == 1);
                let crossings = edges
                    .iter()
                    .filter(|(a, b)| (a[1] > y) != (b[1] > y))
                    .map(|(a, b)| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
                let crossings: Vec<_> = crossings.collect();
                for (column, cell) in cells.iter_mut().enumerate() {
                    let x = centre(column, west, east);
                    if is_above
                        != (crossings.iter().filter(|&&at| (at < x) != (at < middle)).count() % 2
                            == 1)
                    {
                        *cell = b'a' + (value * 2.0) as u8;
                    }
                }
            }
        }
        let rows =
            rows.into_iter().map(|cells| cells.into_iter().map(char::from).collect()).collect();
        Ok(Self { event: event.to_owned(), bounds: [west, south, east, north], rows })
    }

    fn cell(&self, LonLat { lon, lat }: LonLat) -> Option<(usize, usize)> {
        let [west, south, east, north] = self.bounds;
        let index = |at: f64, from: f64, to: f64| {
            (from..to)
                .contains(&at)
                .then(|| ((at - from) / (to - from) * self.rows.len() as f64) as usize)
        };
        index(lat, south, north).zip(index(lon, west, east))
    }

    fn value(&self, (row, column): (usize, usize)) -> Option<f64> {
        self.rows
            .get(row)?
            .as_bytes()
            .get(column)
            .filter(|&&letter| letter > b'a')
            .map(|letter| f64::from(letter - b'a') / 2.0)
    }

    /// The width and height of a cell, in degrees.
    pub(crate) fn cell_size(&self) -> (f64, f64) {
        let [west, south, east, north] = self.bounds;
        let side = self.rows.len() as f64;
        ((east - west) / side, (north - south) / side)
    }

    /// As GeoJSON features: the strongly shaken squares that hold none of the `assessed` places.
    pub(crate) fn unassessed(&self, assessed: &[LonLat]) -> Vec<Value> {
        let cells = assessed.iter().filter_map(|at| self.cell(*at));
        let assessed: HashSet<_> =
            cells.map(|(row, column)| (row / BLOCK, column / BLOCK)).collect();
        let side = self.rows.len() / BLOCK;
        let blocks = (0..side).flat_map(|row| (0..side).map(move |column| (row, column)));
        blocks
            .filter(|block| !assessed.contains(block))
            .filter_map(|block| self.square(block))
            .collect()
    }

    /// `None` if no cell of the block was strongly shaken.
    fn square(&self, (row, column): (usize, usize)) -> Option<Value> {
        let cells = (0..BLOCK * BLOCK)
            .map(|index| (row * BLOCK + index / BLOCK, column * BLOCK + index % BLOCK));
        let mmi = cells
            .filter_map(|cell| self.value(cell))
            .reduce(f64::max)
            .filter(|mmi| *mmi >= STRONG)?;
        let [west, south, ..] = self.bounds;
        let (width, height) = self.cell_size();
        let ring = [(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)].map(|(up, across): (usize, usize)| {
            let lon = west + ((column + across) * BLOCK) as f64 * width;
            let lat = south + ((row + up) * BLOCK) as f64 * height;
            [lon, lat].map(|degrees| (degrees * 1e5).round() / 1e5)
        });
        let geometry = json!({"type": "Polygon", "coordinates": [ring]});
        Some(json!({"type": "Feature", "properties": {"mmi": mmi}, "geometry": geometry}))
    }

    pub(crate) fn strongest(&self) -> f64 {
        self.rows
            .iter()
            .flat_map(|row| row.bytes())
            .max()
            .map_or(0.0, |letter| f64::from(letter - b'a') / 2.0)
    }
}

fn cross((a, b): (Point, Point), (c, d): (Point, Point)) -> bool {
    let is_left = |from: Point, to: Point, at: Point| {
        (to[0] - from[0]) * (at[1] - from[1]) > (to[1] - from[1]) * (at[0] - from[0])
    };
    is_left(a, b, c) != is_left(a, b, d) && is_left(c, d, a) != is_left(c, d, b)
}

/// An incident's ShakeMaps, one for each event.
pub(crate) struct Shaking(pub(crate) Vec<Arc<Grid>>);

impl Shaking {
    /// The strongest of any event. `None` off the maps, or under their lowest contour.
    pub(crate) fn at(&self, at: LonLat) -> Option<f64> {
        self.0.iter().filter_map(|grid| grid.value(grid.cell(at)?)).reduce(f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn open_contours_islands_and_holes_give_the_right_intensity() {
        let square = |x: f64, y: f64, half: f64| {
            [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)]
                .map(|(a, b)| [x + a * half, y + b * half])
                .to_vec()
        };
        let levels = vec![
            (5.0, vec![vec![[10.0, 0.0], [8.0, 5.0], [10.0, 10.0]]]),
            (
                6.0,
                vec![vec![[0.0, 1.0], [6.0, 1.0], [6.0, 9.0], [0.0, 9.0]], square(1.0, 7.0, 0.5)],
            ),
            (7.0, vec![square(3.0, 3.0, 1.0), square(4.0, 7.0, 0.5)]),
        ];
        let shaking = Shaking(vec![Arc::new(Grid::new("made-up", levels).unwrap())]);
        let found = [
            (9.5, 5.0),
            (7.0, 5.0),
            (3.0, 0.5),
            (0.2, 4.0),
            (1.0, 7.0),
            (3.0, 3.0),
            (4.0, 7.0),
            (-1.0, 4.0),
        ]
        .map(|(lon, lat)| shaking.at(LonLat { lon, lat }));
        assert_eq!(
            found,
            [None, Some(5.0), Some(5.0), Some(6.0), Some(5.0), Some(7.0), Some(7.0), None]
        );
    }
}
