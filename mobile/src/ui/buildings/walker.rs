//! A list of the nearest buildings that follows its user, and holds still under a finger.

use std::time::Duration;

use dioxus::{core::Task, prelude::*};
use futures_timer::Delay;
use sizeup_shared::place::LonLat;

use crate::{
    device::{channel::Request, views::BuildingRow},
    ui::{core::view, map::use_position},
};

/// The list keeps its order until the user has moved this far, since a GPS wanders.
const STEP_METRES: f64 = 10.0;
/// A fix that is rougher than this cannot say which street it is on.
const ROUGHEST_METRES: f64 = 200.0;
/// A finger that has just scrolled is about to tap.
const AFTER_TOUCH: Duration = Duration::from_secs(2);
/// The end of a touch is not always told, as when its element has gone.
const LONGEST_TOUCH: Duration = Duration::from_secs(30);

/// Where the list is sorted from. It outlives the screen, so that the list does not start in another
/// order after each form, and then jump when the GPS answers.
static FROM: GlobalSignal<Option<LonLat>> = Signal::global(|| None);

#[derive(Clone, Default, PartialEq)]
pub(super) struct Shown {
    /// Where the user was when these were the nearest.
    pub(super) from: Option<LonLat>,
    /// `None` until the core has answered.
    pub(super) rows: Option<Vec<BuildingRow>>,
    pub(super) error: Option<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Walker {
    pub(super) shown: Signal<Shown>,
    /// What will let go of the list, while a finger holds it.
    hold: Signal<Option<Task>>,
}

/// `wanted` gives how many to show, and whether assessed and other teams' buildings are among them.
/// The list also holds still for as long as `is_frozen`.
pub(super) fn use_walker(
    wanted: impl Fn() -> (usize, bool) + Copy + 'static,
    is_frozen: impl Fn() -> bool + 'static,
) -> Walker {
    let position = use_position();
    use_effect(move || {
        let has_moved = |at| FROM.peek().is_none_or(|from| from.metres_to(at) > STEP_METRES);
        let moved = position().filter(|now| now.accuracy <= ROUGHEST_METRES && has_moved(now.at));
        if let Some(now) = moved {
            *FROM.write() = Some(now.at);
        }
    });
    let latest = view!(
        Request::Buildings { from: *FROM.read(), count: wanted().0, all: wanted().1 },
        Buildings
    );
    let mut walker = Walker { shown: use_signal(Shown::default), hold: use_signal(|| None) };
    use_effect(move || {
        let Some(latest) = latest() else { return };
        if walker.hold.read().is_none() && !is_frozen() {
            walker.shown.set(match latest {
                Ok((from, rows)) => Shown { from, rows: Some(rows), error: None },
                Err(error) => Shown { error: Some(error), ..Shown::default() },
            });
        }
    });
    walker
}

impl Walker {
    pub(super) fn touch(self) {
        self.hold_for(LONGEST_TOUCH);
    }

    pub(super) fn lift(self) {
        if self.hold.peek().is_some() {
            self.hold_for(AFTER_TOUCH);
        }
    }

    pub(super) fn let_go(mut self) {
        self.hold.take().into_iter().for_each(Task::cancel);
    }

    fn hold_for(mut self, time: Duration) {
        let release = spawn(async move {
            Delay::new(time).await;
            self.hold.set(None);
        });
        self.hold.replace(Some(release)).into_iter().for_each(Task::cancel);
    }

    /// The places that a map must have in view.
    pub(super) fn focus(self) -> Vec<LonLat> {
        let shown = self.shown.read();
        let mut places = Vec::from_iter(shown.rows.iter().flatten().map(|row| row.at));
        // From the other side of town, the user's own place would make every house a speck.
        let is_near = |from: &LonLat| places.first().is_some_and(|at| at.metres_to(*from) < 300.0);
        let from = shown.from.filter(is_near);
        places.extend(from);
        places
    }
}
