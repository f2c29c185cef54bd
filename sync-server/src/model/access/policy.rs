//! Every rule about what a role may do or see.

use sizeup_shared::{FormId, Role};

use super::{
    actor::{Actor, ActorKind, Caller},
    refusal::Refusal,
};
use crate::model::{
    forms::Offer,
    reconcile::{Attachment, Entry, Owner, Report, Review, Source, origin},
};

sizeup_shared::words! {
    pub(crate) enum Action {
        Submit = "send reports or photos",
        ReadFeeds = "read feeds or totals",
        ReadUnverified = "read reports that are not verified",
        ReadAudit = "read the audit log",
        ReadMetrics = "read metrics",
        UseEoc = "use the EOC's pages",
        Watch = "watch the EOC's wall display",
        TakeCalls = "use the EOC's page for calls",
        ReadPack = "download a team's buildings",
        HandOn = "hand on a bundle",
        SendMessages = "send or read archived EDXL messages",
        Forward = "forward as a server; that takes a hub link",
        SetTargets = "say where this server sends data",
    }
}

impl Caller {
    pub(crate) fn may_submit(&self) -> Result<(), Refusal> {
        self.actor.may(Action::Submit)?;
        self.may_add()
    }

    /// As a sender does, or as a server that forwards.
    pub(crate) fn may_add(&self) -> Result<(), Refusal> {
        self.actor.may(Action::Forward).or_else(|_| self.actor.may(Action::Submit))?;
        // The EOC goes on correcting after the field has stood down.
        if self.incident.closed && !self.actor.is_staff() { Err(Refusal::Closed) } else { Ok(()) }
    }
}

impl Actor {
    pub(crate) fn may(&self, action: Action) -> Result<(), Refusal> {
        let allowed = match action {
            Action::Forward => self.kind == ActorKind::Hub,
            _ if self.kind == ActorKind::Hub => false,
            Action::TakeCalls => self.is_staff() || self.is_call_taker(),
            Action::Watch => self.is_staff() || self.is_viewer(),
            Action::HandOn | Action::ReadPack => self.is_staff() || self.role == Role::Assessor,
            Action::SetTargets | Action::ReadMetrics => self.role == Role::Admin,
            Action::Submit => self.role != Role::Partner,
            Action::ReadFeeds => self.role != Role::Public,
            Action::ReadUnverified | Action::ReadAudit | Action::UseEoc | Action::SendMessages => {
                self.is_staff()
            }
        };
        match allowed {
            true => Ok(()),
            false if self.is_viewer() => Err(Refusal::Forbidden(
                "A viewer may see only the wall display, the photos and the progress.",
            )),
            false => Err(Refusal::Role { role: self.role, action }),
        }
    }

    pub(crate) fn is_staff(&self) -> bool {
        matches!(self.role, Role::Admin | Role::Eoc)
    }

    /// An admin's token is for one incident; an admin's account is for all of them.
    pub(crate) fn runs_server(&self) -> bool {
        self.kind == ActorKind::Account && self.role == Role::Admin
    }

    pub(crate) fn is_offered(&self, form: &FormId, offers: &[Offer]) -> bool {
        self.is_staff() || self.offer(form, offers).is_some_and(|offer| offer.stands)
    }

    /// An offer that has ended still counts: the phone may have been offline since.
    pub(crate) fn may_fill(&self, form: &FormId, offers: &[Offer]) -> bool {
        !self.is_bound_by_offers() || self.offer(form, offers).is_some()
    }

    pub(crate) fn is_bound_by_offers(&self) -> bool {
        self.role == Role::Public
    }

    fn offer<'a>(&self, form: &FormId, offers: &'a [Offer]) -> Option<&'a Offer> {
        offers.iter().find(|offer| offer.form == *form && offer.role == self.role)
    }

    pub(crate) fn as_owner(&self) -> Owner {
        let source = match self.role {
            _ if self.kind == ActorKind::Import => Source::Import,
            Role::Admin | Role::Eoc => Source::Eoc,
            Role::Assessor => Source::Assessor,
            Role::Partner | Role::Public => Source::Public,
        };
        Owner { author: self.id, source, team: self.team.clone() }
    }

    /// Whether a report is this actor's to see whole, private answers and all, and to change.
    pub(crate) fn owns(&self, owner: &Owner) -> bool {
        // A phone that is now the public's has no hold on what it sent for a team.
        let is_author = self.id == owner.author
            && (self.role != Role::Public || owner.source == Source::Public);
        self.is_staff() || is_author || (self.team.is_some() && self.team == owner.team)
    }

    pub(crate) fn may_revise(&self, history: &[Entry]) -> bool {
        // The EOC's correction may outrun the report that it corrects, and must not lock it out.
        let awaits_origin = history
            .iter()
            .all(|entry| entry.sender.source == Source::Eoc && !entry.revision.parents.is_empty());
        awaits_origin || origin(history).is_some_and(|entry| self.owns(&entry.sender))
    }

    /// Whether this actor may know that the report exists, and read it less its private answers.
    pub(crate) fn may_know_of(&self, report: &Report) -> bool {
        self.may(Action::ReadFeeds).is_ok()
            && report.review == Review::Verified
            && (self.official_use || !report.official_use)
    }

    pub(crate) fn may_read_in_feeds(&self, report: &Report) -> bool {
        self.may_know_of(report) && !report.withdrawn
    }

    pub(crate) fn may_see_photo(&self, report: &Report, attachment: &Attachment) -> bool {
        // Anyone can name any hash in a report, so for the public that proves nothing.
        let is_own = self.role != Role::Public && self.owns(&report.owner);
        let is_shown =
            attachment.position.is_some() && !attachment.private && report.held.is_none();
        is_own || (is_shown && self.may_read_in_feeds(report))
    }
}
