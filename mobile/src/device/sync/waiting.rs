//! Staying away from a server for as long as it has asked.

use std::time::Duration;

use super::{
    HttpReply, Round, Trouble, Unreachable,
    backoff::{LONGEST_WAIT, wait_as_told},
};
use crate::device::{Device, IncidentKey};

impl Device {
    /// [`Self::take_reply`], with the wait that the reply asks for.
    pub(in crate::device) fn take_exchange(
        &mut self,
        round: &mut Round,
        exchange: Result<(HttpReply, Option<Duration>), Unreachable>,
    ) -> Result<(), Trouble> {
        let asked = exchange.as_ref().ok().and_then(|(_, asked)| *asked);
        let outcome = self.take_reply(round, exchange.map(|(reply, _)| reply));
        if let Some(asked) = asked {
            let until =
                self.environment.now().instant().checked_add(wait_as_told(asked, self.jitter()));
            self.link(round.incident).not_before = until.ok();
            let told = self.told_to_wait(round.incident);
            self.link(round.incident).trouble = told.as_ref().map(Trouble::message);
        }
        outcome
    }

    /// How much longer the server has asked not to be called. No round starts until then.
    pub fn wait_left(&self, incident: IncidentKey) -> Option<Duration> {
        let left =
            self.links.get(&incident)?.not_before?.duration_since(self.environment.now().instant());
        // More is left than was ever asked only if the clock has been set back.
        Duration::try_from(left).ok().filter(|left| !left.is_zero() && *left <= 2 * LONGEST_WAIT)
    }

    pub(super) fn told_to_wait(&self, incident: IncidentKey) -> Option<Trouble> {
        let (left, now) = (self.wait_left(incident)?, self.environment.now());
        let until = now.offset().to_datetime(now.instant().checked_add(left).ok()?);
        Some(Trouble::ToldToWait(format!("{:.0}", until.time())))
    }

    pub(in crate::device) fn jitter(&self) -> u8 {
        self.environment.new_id().as_bytes()[15]
    }
}
