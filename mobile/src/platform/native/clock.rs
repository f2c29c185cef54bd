//! The device's time zone. It is looked up each time, since a team may drive into another.

use jiff::{
    Timestamp,
    civil::DateTime,
    tz::{Offset, TimeZone},
};

fn zone() -> TimeZone {
    let names = [std::env::var("TZ").ok(), iana_time_zone::get_timezone().ok()];
    names.iter().flatten().find_map(|name| TimeZone::get(name).ok()).unwrap_or(TimeZone::UTC)
}

pub(super) fn offset() -> Offset {
    zone().to_offset(Timestamp::now())
}

pub(super) fn offset_at(clock: DateTime) -> Offset {
    let zone = zone();
    zone.to_timestamp(clock).map_or_else(|_| offset(), |instant| zone.to_offset(instant))
}
