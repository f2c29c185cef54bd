//! Syncing, with the network left out: the device says what to send, and is told what came back.
//!
//! Whatever is lost, repeated or cut off between the two, nothing is marked sent without the
//! server's receipt, and sending twice is harmless.

#[cfg(feature = "ui")]
pub(super) mod addresses;
mod backoff;
mod budget;
mod http;
mod join;
mod pack;
mod plan;
mod pull;
mod push;
mod trouble;
mod upload;
mod waiting;

pub use backoff::pause;
use budget::Budget;
pub use http::{Http, HttpReply, HttpRequest, Unreachable};
use jiff::Timestamp;
pub use join::JoinLink;
use plan::{Backlog, Step};
use sizeup_shared::{
    Message, Slug,
    wire::{Basemap, Changes, FOLLOW},
};
pub use trouble::Trouble;
pub(super) use trouble::cause;
use trouble::{later, read, read_bytes};

use super::{Device, IncidentKey, buildings::PackStep, outbox::Outgoing, uploads::Upload};

/// What this phone has learned of its link to one incident's server.
#[derive(Default)]
pub(super) struct Link {
    pub(super) trouble: Option<Message>,
    /// When the server may be called again, if it has asked for a pause.
    not_before: Option<Timestamp>,
    budget: Budget,
    /// The incidents that the server offered, and then did not let this phone into.
    refused: Vec<Slug>,
}

/// A request, and how much of the budget it uses.
type Sending = (HttpRequest, usize);

/// One pass over all that an incident has to send and fetch.
pub struct Round {
    incident: IncidentKey,
    needs_token: bool,
    briefed: bool,
    pulled: bool,
    has_visits: bool,
    /// The incidents to follow its standing team to.
    sequels: Vec<Slug>,
    /// The refusal of a closed incident, which ends the round once any sequels have been followed.
    closed: Option<Trouble>,
    /// How many more times this round may start over, so that it always ends.
    fresh_starts: u8,
    awaited: Option<(Awaited, usize)>,
}

/// What the request under way is for.
enum Awaited {
    Token(JoinLink),
    Receipts(Vec<Outgoing>),
    HandedOn(i64),
    Briefing,
    Sequel(JoinLink),
    Changes,
    Upload(Upload),
    Pack(PackStep),
    Download((Basemap, u32)),
}

impl Round {
    pub fn new(incident: IncidentKey) -> Self {
        Self {
            incident,
            needs_token: false,
            briefed: false,
            pulled: false,
            has_visits: false,
            sequels: Vec::new(),
            closed: None,
            fresh_starts: 2,
            awaited: None,
        }
    }
}

impl Device {
    /// Runs a whole round over HTTP.
    pub async fn sync(&mut self, incident: IncidentKey, http: &Http) -> Result<(), Trouble> {
        let mut round = Round::new(incident);
        while let Some(request) = self.next_request(&mut round)? {
            self.take_exchange(&mut round, http.exchange(request).await)?;
        }
        Ok(())
    }

    /// `None` when the round is over.
    pub fn next_request(&mut self, round: &mut Round) -> Result<Option<HttpRequest>, Trouble> {
        let next = self.told_to_wait(round.incident).map_or_else(|| self.prepare(round), Err);
        let link = self.link(round.incident);
        // A wait has ended, or storage works again, as soon as a request can be made.
        let is_past = link
            .trouble
            .as_ref()
            .is_some_and(|last| ["storage", "told_to_wait"].contains(&&*last.code));
        if is_past || !matches!(next, Ok(Some(_))) {
            link.trouble = next.as_ref().err().map(Trouble::message);
        }
        next
    }

    /// Takes the answer to the last request. An error ends the round.
    pub fn take_reply(
        &mut self,
        round: &mut Round,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<(), Trouble> {
        let Some((awaited, size)) = round.awaited.take() else { return Ok(()) };
        let cause = cause(&reply);
        let outcome = match self.settle(round, awaited, size, reply) {
            Ok(()) => {
                self.link(round.incident).budget.carried(size);
                Ok(())
            }
            Err(trouble) => self.recover(round, size, trouble),
        };
        let trouble = outcome.as_ref().err().or(round.closed.as_ref());
        self.link(round.incident).trouble =
            trouble.map(|trouble| cause.unwrap_or_else(|| trouble.message()));
        outcome
    }

    fn link(&mut self, incident: IncidentKey) -> &mut Link {
        self.links.entry(incident).or_default()
    }

    fn prepare(&mut self, round: &mut Round) -> Result<Option<HttpRequest>, Trouble> {
        let incident = round.incident;
        let backlog = Backlog {
            token: round.needs_token,
            is_closed: round.closed.is_some(),
            revisions: self.has_outgoing(incident)?,
            carried: self.next_carried(incident)?,
            briefing: !round.briefed,
            changes: !round.pulled,
            sequel: round.sequels.last().cloned(),
            photo: if self.holds_photos()? { None } else { self.next_upload(incident)? },
            pack: self.next_pack_step(incident, !round.has_visits)?,
            map_part: self.next_basemap_part(incident)?,
        };
        let (access, budget) = (self.access(incident)?, self.link(incident).budget.bytes);
        let (awaited, (request, size)) = match plan::next(backlog) {
            None => return round.closed.take().map_or(Ok(None), Err),
            Some(Step::JoinAgain) => {
                (Awaited::Token(access.link.clone()), (self.join_request(&access.link)?, 0))
            }
            Some(Step::Follow(slug)) => {
                let link = JoinLink { code: format!("{FOLLOW}{slug}"), ..access.link.clone() };
                (Awaited::Sequel(link.clone()), (self.join_request(&link)?, 0))
            }
            Some(Step::Push) => {
                let (sent, sending) = self.prepare_push(incident, &access, budget)?;
                (Awaited::Receipts(sent), sending)
            }
            Some(Step::HandOn(bundle)) => {
                let request =
                    access.request("POST", "bundles?photos=later", self.carried_head(bundle)?);
                (Awaited::HandedOn(bundle), (request, 0))
            }
            Some(Step::Brief) => {
                let offered = self.offered(incident)?;
                let known: Vec<_> = offered
                    .iter()
                    .map(|(_, version)| format!("{:.16}", version.as_str()))
                    .collect();
                let route = format!(
                    "forms?known={},{}",
                    known.join(","),
                    self.assignments_version(incident)?
                );
                (Awaited::Briefing, (access.request("GET", &route, Vec::new()), 0))
            }
            Some(Step::Download(part)) => {
                let request = access.request(
                    "GET",
                    &format!("basemaps/{}/{}", part.0.id, part.1),
                    Vec::new(),
                );
                (Awaited::Download(part), (request, 0))
            }
            Some(Step::Pack(step)) => {
                let request = pack::prepare(&access, &step, budget);
                (Awaited::Pack(step), (request, 0))
            }
            Some(Step::Pull) => {
                let holder = self.holder_in(incident)?;
                (
                    Awaited::Changes,
                    pull::prepare(&access, &self.unsent(incident)?, holder.as_deref(), budget),
                )
            }
            Some(Step::Upload(upload)) => {
                let sending = self.prepare_upload(&upload, &access, budget)?;
                (Awaited::Upload(upload), sending)
            }
        };
        round.awaited = Some((awaited, size));
        Ok(Some(request))
    }

    fn settle(
        &mut self,
        round: &mut Round,
        awaited: Awaited,
        size: usize,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<(), Trouble> {
        let incident = round.incident;
        match awaited {
            Awaited::Receipts(sent) => self.settle_push(incident, &sent, size, reply)?,
            Awaited::HandedOn(bundle) => self.settle_hand_on(incident, bundle, reply)?,
            Awaited::Upload(upload) => {
                self.settle_upload(incident, &upload, read(reply))?;
                // Asking for changes again tells the EOC that the last photo has gone.
                round.pulled &= self.next_upload(incident)?.is_some();
            }
            Awaited::Pack(step) => self.settle_pack(round, step, reply)?,
            Awaited::Download(part) => {
                let length = Basemap::PART_BYTES.min(part.0.bytes - part.1 * Basemap::PART_BYTES);
                self.save_basemap_part(incident, &part, &read_bytes(reply, length as usize)?)?;
            }
            Awaited::Token(link) => {
                let (around, joined) = (later(&reply), read(reply)?);
                self.transaction(|| self.save_joined(&link, &joined, &around))?;
                (round.needs_token, round.pulled) = (false, false);
            }
            Awaited::Briefing => {
                let (around, briefing) = (later(&reply), read(reply)?);
                self.transaction(|| self.save_briefing(incident, &briefing, &around))?;
                round.briefed = true;
                for slug in around.next {
                    if !self.has_beside(incident, &slug)?
                        && !self.link(incident).refused.contains(&slug)
                    {
                        round.sequels.push(slug);
                    }
                }
            }
            // It stays off the screen until its holder asks, so that no report goes to it unawares.
            Awaited::Sequel(link) => match (round.sequels.pop(), later(&reply), read(reply)) {
                (slug, _, Err(Trouble::Refused(why))) if !why.retry => {
                    self.link(incident).refused.extend(slug)
                }
                (_, around, joined) => {
                    let joined = joined?;
                    self.transaction(|| self.save_joined(&link, &joined, &around))?;
                }
            },
            Awaited::Changes => {
                let (replaced, page): (_, Changes) = (later(&reply), read(reply)?);
                self.settle_pull(incident, &page, &replaced)?;
                round.pulled = !page.more;
            }
        }
        Ok(())
    }

    /// `Ok` if the round can go on.
    fn recover(&mut self, round: &mut Round, size: usize, trouble: Trouble) -> Result<(), Trouble> {
        let budget = &mut self.link(round.incident).budget;
        match (&trouble, trouble.code()) {
            (Trouble::TooLarge, _) if budget.refused(size) => return Ok(()),
            (Trouble::Unreachable | Trouble::Gateway(_), _) | (_, Some("interrupted")) => {
                budget.dropped(size);
                budget.forget_ceiling();
            }
            (_, Some("incident_closed")) if round.closed.is_none() && !round.needs_token => {
                round.closed = Some(trouble);
                return Ok(());
            }
            // A server restored from a backup has forgotten its later tokens, or its later marks.
            (_, Some(code @ ("unknown_token" | "restored"))) if round.fresh_starts > 0 => {
                round.fresh_starts -= 1;
                round.pulled = false;
                round.needs_token = code == "unknown_token";
                if !round.needs_token {
                    self.send_everything_again(round.incident)?;
                }
                return Ok(());
            }
            _ => {}
        }
        Err(trouble)
    }
}
