//! The ids that this server gives out. Those that phones share are in `sizeup-shared`.

use std::{fmt, num::ParseIntError, str::FromStr};

use serde::{Deserialize, Serialize};

/// Each is stored, sent and shown as its bare number. Numbers start at 1, so the default comes
/// before all of them.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident(i64),)+) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub(crate) struct $name(pub(crate) i64);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl FromStr for $name {
            type Err = ParseIntError;

            fn from_str(text: &str) -> Result<Self, ParseIntError> {
                text.parse().map(Self)
            }
        }
    )+};
}

ids! {
    IncidentKey(i64),
    ActorId(i64),
    /// A revision's place in the log.
    Position(i64),
    /// The position of a report's first revision. A site has the number of its first report.
    ReportNumber(i64),
    /// A place in the order in which reports have changed.
    ChangeNumber(i64),
    AreaId(i64),
    AssignmentNumber(i64),
    SweepId(i64),
    /// It stays the same in every edition of the inventory.
    BuildingNumber(i64),
    /// One state of the inventory. A later one has a higher number.
    Edition(i64),
    /// One reading of all sites for a situation report. A later one has a higher number.
    Snapshot(i64),
    AuditId(i64),
    HubId(i64),
    JoinLinkId(i64),
    MessageNumber(i64),
    NoticeId(i64),
    PostingId(i64),
    /// It counts from 1 in each incident.
    SitrepNumber(i64),
    SubscriptionId(i64),
}

impl Edition {
    /// The inventory before anything was put in it.
    pub(crate) const NONE: Self = Self(0);
}

impl Position {
    /// A position that no revision comes after.
    pub(crate) const END: Self = Self(i64::MAX);
}

impl ReportNumber {
    /// A number that no report comes after.
    pub(crate) const END: Self = Self(i64::MAX);

    /// The number of the report whose first revision is at `position`.
    pub(crate) fn starting_at(position: Position) -> Self {
        Self(position.0)
    }
}

/// The SHA-256 of a secret, which is all that is stored of it.
#[derive(PartialEq)]
pub(crate) struct SecretHash(pub(crate) String);

/// The hash by which stored outlines or a stored ShakeMap are named.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct ContentHash(pub(crate) String);
