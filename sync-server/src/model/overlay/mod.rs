//! Overlays: areas and lines for reference, such as a tornado's path, and what lies inside them.

mod drawing;
mod reach;

pub(crate) use drawing::Drawing;
pub(crate) use reach::Reach;

use super::ids::ContentHash;
use crate::formats::display::{count, counted, money};

/// A building this near to a line counts as on it.
const LINE_METRES: i64 = 100;

#[derive(Debug, Clone)]
pub(crate) struct Overlay {
    pub(crate) name: String,
    /// Of its shapes and their labels.
    pub(crate) hash: ContentHash,
    /// Which of the maps' colours for overlays it has. It keeps it when others are removed.
    pub(crate) colour: i64,
    pub(crate) areas: i64,
    pub(crate) lines: i64,
    /// West, south, east and north.
    pub(crate) bounds: [f64; 4],
}

impl Overlay {
    pub(crate) const COLOURS: i64 = 5;

    pub(crate) fn shapes(&self) -> String {
        let areas = counted(self.areas, "area", "areas");
        let lines = counted(self.lines, "line", "lines");
        match (self.areas, self.lines) {
            (_, 0) => areas,
            (0, _) => lines,
            _ => format!("{areas} and {lines}"),
        }
    }

    fn within(&self) -> String {
        match (self.areas, self.lines) {
            (_, 0) => "inside".to_owned(),
            (0, _) => format!("within {LINE_METRES} m"),
            _ => format!("inside, or within {LINE_METRES} m of a line"),
        }
    }
}

/// The buildings that an overlay takes in, each once.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Exposure {
    pub(crate) buildings: i64,
    pub(crate) valued: i64,
    /// How many of the values are from a model.
    pub(crate) modelled: i64,
    /// In dollars.
    pub(crate) value: f64,
}

impl Exposure {
    pub(crate) fn add(&mut self, value: Option<f64>, is_modelled: bool) {
        self.buildings += 1;
        self.valued += i64::from(value.is_some());
        self.modelled += i64::from(value.is_some() && is_modelled);
        self.value += value.unwrap_or(0.0);
    }

    pub(crate) fn describe(&self, overlay: &Overlay) -> String {
        let buildings = counted(self.buildings, "building", "buildings");
        let found = format!("{buildings} {}", overlay.within());
        let worth = match self.valued {
            _ if self.buildings == 0 => return format!("{found}."),
            0 => return format!("{found}, with no known value."),
            _ => money((self.value * 100.0).round() as i64),
        };
        let modelled = match self.modelled {
            0 => String::new(),
            all if all == self.valued => " by modelled values".to_owned(),
            some => format!(" ({} of the values modelled)", count(some)),
        };
        let unvalued = match self.buildings - self.valued {
            0 => String::new(),
            some => format!(" Of these, {} no value.", counted(some, "has", "have")),
        };
        format!("{found}, worth {worth}{modelled}.{unvalued}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_says_what_it_leaves_out_and_what_is_modelled() {
        let overlay = Overlay {
            name: String::new(),
            hash: ContentHash(String::new()),
            colour: 0,
            areas: 1,
            lines: 0,
            bounds: [0.0; 4],
        };
        let (given, modelled, unknown) = ((Some(900.0), false), (Some(100.0), true), (None, false));
        for (buildings, expected) in [
            (vec![], "0 buildings inside."),
            (vec![unknown], "1 building inside, with no known value."),
            (vec![modelled], "1 building inside, worth $100 by modelled values."),
            (
                vec![given, modelled, unknown],
                "3 buildings inside, worth $1,000 (1 of the values modelled). Of these, 1 has no value.",
            ),
        ] {
            let mut exposure = Exposure::default();
            buildings.into_iter().for_each(|(value, is_modelled)| exposure.add(value, is_modelled));
            assert_eq!(exposure.describe(&overlay), expected);
        }
    }
}
