//! Cuts lines and rings to a square, one side at a time.

use super::grid::Point;

/// One side of a square. What is inside lies towards `sign` from `limit`, along one axis.
#[derive(Clone, Copy)]
struct Side {
    axis: usize,
    limit: f64,
    sign: f64,
}

impl Side {
    fn all([left, top, right, bottom]: [f64; 4]) -> [Self; 4] {
        [(0, left, 1.0), (1, top, 1.0), (0, right, -1.0), (1, bottom, -1.0)]
            .map(|(axis, limit, sign)| Self { axis, limit, sign })
    }

    fn keeps(self, point: Point) -> bool {
        (point[self.axis] - self.limit) * self.sign >= 0.0
    }

    /// The stretches of a path that are inside, each with the points at which it crosses.
    fn stretches(self, path: Vec<Point>) -> Vec<Vec<Point>> {
        if path.iter().all(|point| self.keeps(*point)) {
            return vec![path];
        }
        let mut stretches = Vec::new();
        let mut stretch = Vec::from_iter(path.first().copied().filter(|at| self.keeps(*at)));
        for (&from, &to) in path.iter().zip(&path[1..]) {
            if self.keeps(from) != self.keeps(to) {
                let share = (self.limit - from[self.axis]) / (to[self.axis] - from[self.axis]);
                stretch.push([0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])));
            }
            if self.keeps(to) {
                stretch.push(to);
            } else if !stretch.is_empty() {
                stretches.push(std::mem::take(&mut stretch));
            }
        }
        stretches.extend((!stretch.is_empty()).then_some(stretch));
        stretches
    }
}

/// The pieces of a line that are in the square.
pub(super) fn line(path: Vec<Point>, square: [f64; 4]) -> Vec<Vec<Point>> {
    Side::all(square).into_iter().fold(vec![path], |pieces, side| {
        pieces.into_iter().flat_map(|piece| side.stretches(piece)).collect()
    })
}

/// A closed ring, which follows the square's sides wherever it has left the square. It is empty if
/// none of it is inside.
pub(super) fn ring(path: Vec<Point>, square: [f64; 4]) -> Vec<Point> {
    Side::all(square).into_iter().fold(path, |ring, side| {
        let mut kept = side.stretches(ring).concat();
        if kept.first() != kept.last() {
            kept.push(kept[0]);
        }
        kept
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: [f64; 4] = [0.0, 0.0, 4.0, 4.0];

    #[test]
    fn a_line_that_leaves_and_comes_back_is_two_pieces() {
        let path = vec![[1.0, 1.0], [7.0, 1.0], [7.0, 3.0], [-1.0, 3.0]];
        assert_eq!(line(path, SQUARE), [[[1.0, 1.0], [4.0, 1.0]], [[4.0, 3.0], [0.0, 3.0]]]);
    }

    #[test]
    fn a_ring_round_a_corner_follows_the_sides_and_one_outside_is_gone() {
        let at = |x: f64| vec![[x, 2.0], [x + 4.0, 2.0], [x + 4.0, 6.0], [x, 6.0], [x, 2.0]];
        assert_eq!(
            ring(at(2.0), SQUARE),
            [[2.0, 2.0], [4.0, 2.0], [4.0, 4.0], [2.0, 4.0], [2.0, 2.0]]
        );
        assert!(ring(at(5.0), SQUARE).is_empty());
    }
}
