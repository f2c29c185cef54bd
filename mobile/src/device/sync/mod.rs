//! Syncing, with the network left out: the device says what to send, and is told what came back.
//!
//! Whatever is lost, repeated or cut off between the two, nothing is marked sent without the
//! server's receipt, and sending twice is harmless.

mod backoff;
mod http;
mod join;
mod plan;
mod push;
mod trouble;
mod upload;

pub use backoff::pause;
pub use http::{Http, HttpReply, HttpRequest, Unreachable};
pub use join::JoinLink;
use plan::{Backlog, Step};
use sizeup_shared::PhotoId;
pub use trouble::Trouble;
use trouble::read;

use super::{Device, IncidentKey, outbox::Outgoing};

/// What this phone has learned of its link to one incident's server.
#[derive(Default)]
pub(super) struct Link {
    pub(super) trouble: Option<String>,
}

/// One pass over all that an incident has to send and fetch.
pub struct Round {
    incident: IncidentKey,
    briefed: bool,
    awaited: Option<Awaited>,
}

/// What the request under way is for.
enum Awaited {
    Receipts(Vec<Outgoing>),
    Briefing,
    Upload(PhotoId),
}

impl Round {
    pub fn new(incident: IncidentKey) -> Self {
        Self { incident, briefed: false, awaited: None }
    }
}

impl Device {
    /// Runs a whole round over HTTP.
    pub async fn sync(&mut self, incident: IncidentKey, http: &Http) -> Result<(), Trouble> {
        let mut round = Round::new(incident);
        while let Some(request) = self.next_request(&mut round)? {
            self.take_reply(&mut round, http.send(request).await)?;
        }
        Ok(())
    }

    /// `None` when the round is over.
    pub fn next_request(&mut self, round: &mut Round) -> Result<Option<HttpRequest>, Trouble> {
        let next = self.prepare(round);
        if !matches!(next, Ok(Some(_))) {
            self.link(round.incident).trouble = next.as_ref().err().map(Trouble::to_string);
        }
        next
    }

    /// Takes the answer to the last request. An error ends the round.
    pub fn take_reply(
        &mut self,
        round: &mut Round,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<(), Trouble> {
        let settled = self.settle(round, reply);
        self.link(round.incident).trouble = settled.as_ref().err().map(Trouble::to_string);
        settled
    }

    fn link(&mut self, incident: IncidentKey) -> &mut Link {
        self.links.entry(incident).or_default()
    }

    fn prepare(&mut self, round: &mut Round) -> Result<Option<HttpRequest>, Trouble> {
        let incident = round.incident;
        let backlog = Backlog {
            revisions: self.has_outgoing(incident)?,
            briefing: !round.briefed,
            photo: self.next_upload(incident)?,
        };
        let access = self.access(incident)?;
        let (awaited, request) = match plan::next(backlog) {
            None => return Ok(None),
            Some(Step::Push) => self.prepare_push(incident, &access)?,
            Some(Step::Brief) => (Awaited::Briefing, access.request("GET", "forms", Vec::new())),
            Some(Step::Upload(photo)) => self.prepare_upload(photo, &access)?,
        };
        round.awaited = Some(awaited);
        Ok(Some(request))
    }

    fn settle(
        &mut self,
        round: &mut Round,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<(), Trouble> {
        let incident = round.incident;
        match round.awaited.take() {
            None => Ok(()),
            Some(Awaited::Receipts(sent)) => self.settle_push(incident, &sent, read(reply)),
            Some(Awaited::Upload(photo)) => self.settle_upload(incident, &photo, read(reply)),
            Some(Awaited::Briefing) => {
                let briefing = read(reply)?;
                round.briefed = true;
                Ok(self.transaction(|| self.save_briefing(incident, &briefing))?)
            }
        }
    }
}
