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
    pub(crate) fn seconds(self) -> i64 {
        self.seconds_before
            + self
                .running_since
                .map_or(0, |since| Timestamp::now().duration_since(since).as_secs().max(0))
    }
}

/// Being an administrator is not enough, since one may be playing.
pub(crate) fn may_control(settings: &Settings, actor: &Actor) -> Result<(), Refusal> {
    let refusal = Refusal::Forbidden("Only this exercise's controllers may see or run its script.");
    settings.controllers.contains(&actor.id.0).then_some(()).ok_or(refusal)
}
