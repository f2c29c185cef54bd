//! An exercise's script and clock, and who may control them.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sizeup_shared::place::LonLat;

use super::{
    access::{Actor, Refusal},
    error::Result,
    settings::Settings,
};

pub(crate) struct Inject {
    pub(crate) event: Event,
    pub(crate) released_at: Option<Timestamp>,
    /// When the first report on any of its assignments arrived, and when one was first decided on.
    pub(crate) reported_at: Option<Timestamp>,
    pub(crate) reviewed_at: Option<Timestamp>,
}

/// Stored as JSON.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Event {
    pub(crate) row: u32,
    pub(crate) number: String,
    /// On the exercise's clock. With none, it is released only by hand.
    pub(crate) seconds: Option<i64>,
    pub(crate) synopsis: String,
    pub(crate) controller: String,
    /// With none, it is for any team.
    pub(crate) players: Vec<String>,
    pub(crate) action: String,
    pub(crate) site: Option<String>,
    pub(crate) at: Option<LonLat>,
    pub(crate) eei: Option<String>,
}

/// The exercise's own time, which stands still while it is paused. Stored as JSON.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Clock {
    seconds_before: i64,
    pub(crate) running_since: Option<Timestamp>,
}

impl Clock {
    /// The same clock, started or paused at `now`.
    pub(crate) fn set_running(self, runs: bool, now: Timestamp) -> Self {
        Self { seconds_before: self.seconds(now), running_since: runs.then_some(now) }
    }

    pub(crate) fn seconds(self, now: Timestamp) -> i64 {
        self.seconds_before
            + self.running_since.map_or(0, |since| now.duration_since(since).as_secs().max(0))
    }
}

/// Being an administrator is not enough, since one may be playing.
pub(crate) fn may_control(settings: &Settings, actor: &Actor) -> Result<(), Refusal> {
    let refusal = Refusal::Forbidden("Only this exercise's controllers may see or run its script.");
    settings.controllers.contains(&actor.id).then_some(()).ok_or(refusal)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_counts_only_the_time_that_it_ran() {
        let at = |second| Timestamp::from_second(second).unwrap();
        let mut clock = Clock::default();
        for (second, runs, ten_seconds_later) in
            [(100, true, 10), (130, false, 30), (500, true, 40), (520, true, 60)]
        {
            clock = clock.set_running(runs, at(second));
            assert_eq!(clock.seconds(at(second + 10)), ten_seconds_later);
        }
    }
}
