//! Mail that is to be sent, and how far it has got.

use jiff::{SignedDuration, Timestamp};

use super::ids::IncidentKey;

const LONGEST_PAUSE_SECONDS: i64 = 1_800;

sizeup_shared::words! {
    pub(crate) enum MailKind {
        /// An invitation, or a way back in.
        Link = "link",
        Notices = "notices",
        Sitrep = "sitrep",
        Receipt = "receipt",
        Test = "test",
    }
}

sizeup_shared::words! {
    pub(crate) enum MailState {
        Waiting = "waiting",
        Sent = "sent",
        Failed = "failed",
    }
}

pub(crate) struct Letter {
    pub(crate) incident: Option<IncidentKey>,
    pub(crate) kind: MailKind,
    /// The account, report or situation report.
    pub(crate) about: String,
    pub(crate) recipient: String,
    pub(crate) subject: String,
    pub(crate) body: String,
}

pub(crate) struct Mail {
    pub(crate) id: i64,
    pub(crate) letter: Letter,
    pub(crate) state: MailState,
    pub(crate) tries: i64,
    pub(crate) trouble: Option<String>,
    pub(crate) created_at: Timestamp,
    /// When it is next tried, or was last.
    pub(crate) due_at: Timestamp,
}

impl Mail {
    /// A link lasts a day, and an EOC may be without the internet for several.
    pub(crate) fn is_too_old(&self, now: Timestamp) -> bool {
        let hours = if self.letter.kind == MailKind::Link { 24 } else { 72 };
        now.duration_since(self.created_at).as_hours() >= hours
    }

    pub(crate) fn sent(&mut self, now: Timestamp) {
        (self.state, self.trouble, self.due_at) = (MailState::Sent, None, now);
        self.letter.body.clear();
    }

    pub(crate) fn failed(&mut self, why: String, is_final: bool, now: Timestamp) {
        let pause = LONGEST_PAUSE_SECONDS.min(1 << self.tries.min(20));
        self.state =
            if is_final || self.is_too_old(now) { MailState::Failed } else { MailState::Waiting };
        (self.trouble, self.due_at) = (Some(why), now + SignedDuration::from_secs(pause));
    }
}
