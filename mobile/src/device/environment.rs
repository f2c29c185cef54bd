//! The clock and the source of ids, which a simulation replaces.

use jiff::{Timestamp, tz::Offset};
use sizeup_shared::Moment;
use uuid::Uuid;

pub trait Environment: Send {
    fn now(&self) -> Moment;
    /// Unique among all devices, even after this one is restored from a backup.
    fn new_id(&self) -> Uuid;
}

/// The real clock, and random version 7 UUIDs.
pub struct System {
    /// The local time zone's offset now. Only the platform knows it.
    pub offset: fn() -> Offset,
}

impl Environment for System {
    fn now(&self) -> Moment {
        Moment::new(Timestamp::now(), (self.offset)())
    }

    fn new_id(&self) -> Uuid {
        Uuid::now_v7()
    }
}
