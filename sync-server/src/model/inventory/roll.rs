//! The changes that have made the inventory, and what each edition holds.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use sizeup_shared::CountyFips;

use crate::{
    formats::{
        display::{count, counted, money},
        shapes::union,
    },
    model::ids::Edition,
};

/// A running change that has written nothing for this long was killed.
const PATIENCE: SignedDuration = SignedDuration::from_secs(15);

sizeup_shared::words! {
    pub(crate) enum RollKind {
        File = "file",
        ByHand = "hand",
        Undoing = "undo",
    }
}

sizeup_shared::words! {
    pub(crate) enum RollState {
        Running = "running",
        Done = "done",
        /// It stopped, and what it wrote has still to be taken away. No reader sees that.
        Failed = "failed",
        /// It changed nothing, or failed and has been taken away.
        Void = "void",
    }
}

/// One change to the inventory.
pub(crate) struct Roll {
    pub(crate) edition: Edition,
    pub(crate) kind: RollKind,
    pub(crate) name: String,
    pub(crate) who: String,
    pub(crate) state: RollState,
    pub(crate) is_undone: bool,
    pub(crate) started_at: Timestamp,
    pub(crate) beat_at: Timestamp,
    pub(crate) rows_read: i64,
    pub(crate) rows_expected: Option<i64>,
    pub(crate) said: Vec<String>,
}

impl Roll {
    pub(crate) fn is_live(&self, now: Timestamp) -> bool {
        self.state == RollState::Running && now.duration_since(self.beat_at).abs() < PATIENCE
    }

    pub(crate) fn is_standing_file(&self) -> bool {
        self.kind == RollKind::File && self.state == RollState::Done && !self.is_undone
    }
}

/// The buildings of one county, or of several. Stored as JSON: members may be added, never renamed.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Stock {
    pub(crate) county: Option<CountyFips>,
    pub(crate) buildings: i64,
    pub(crate) placed: i64,
    pub(crate) addressed: i64,
    pub(crate) outlined: i64,
    pub(crate) valued: i64,
    /// How many of the values are from a model.
    pub(crate) modelled: i64,
    /// In dollars.
    pub(crate) value: f64,
    /// West, south, east and north, of their points.
    pub(crate) bounds: Option<[f64; 4]>,
}

impl Stock {
    pub(crate) fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        parts.into_iter().fold(Self::default(), |sum, part| Self {
            county: None,
            buildings: sum.buildings + part.buildings,
            placed: sum.placed + part.placed,
            addressed: sum.addressed + part.addressed,
            outlined: sum.outlined + part.outlined,
            valued: sum.valued + part.valued,
            modelled: sum.modelled + part.modelled,
            value: sum.value + part.value,
            bounds: sum.bounds.into_iter().chain(part.bounds).reduce(union),
        })
    }

    pub(crate) fn value_cents(&self) -> i64 {
        (self.value * 100.0).round() as i64
    }

    pub(crate) fn describe(&self) -> String {
        let worth = match (self.valued, self.modelled) {
            (0, _) => String::new(),
            (_, 0) => format!(", {} in all", money(self.value_cents())),
            (_, modelled) => {
                format!(", {} in all ({} modelled)", money(self.value_cents()), count(modelled))
            }
        };
        format!(
            "The inventory has {}: {} with an address, {} with an outline and {} with a value{worth}.",
            counted(self.buildings, "building", "buildings"),
            count(self.addressed),
            count(self.outlined),
            count(self.valued),
        )
    }
}
