//! Dates and times as numbers: days since 1970 on the clock of whoever fills the form.
//!
//! A date has no zone, so it is the same whole number everywhere, and never slips a day.

use jiff::{
    SignedDuration, Timestamp,
    civil::{Date, DateTime, Time},
    tz::Offset,
};

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
const DAY_MILLISECONDS: f64 = 86_400_000.0;

/// A date, or a date and time as the clock at `offset` showed it.
pub(crate) fn wall_clock(text: &str, offset: Offset) -> Option<DateTime> {
    let text = text.trim();
    // ISO 8601 also reads 20260308 as a date, and here that is a number.
    if text.as_bytes().get(4) != Some(&b'-') {
        return None;
    }
    match text.parse::<Timestamp>() {
        Ok(instant) => Some(offset.to_datetime(instant)),
        Err(_) => text.parse().ok(),
    }
}

/// A time of day as it was written; an offset after it does not move it.
pub(crate) fn wall_time(text: &str) -> Option<Time> {
    let text = text.trim();
    (text.as_bytes().get(2) == Some(&b':')).then(|| text.trim_end_matches('Z').parse().ok())?
}

pub(super) fn days(text: &str, offset: Offset) -> Option<f64> {
    let clock =
        wall_clock(text, offset).or_else(|| Some(EPOCH.date().to_datetime(wall_time(text)?)))?;
    Some(clock.duration_since(EPOCH).as_millis() as f64 / DAY_MILLISECONDS)
}

pub(super) fn clock_of_days(days: f64) -> Option<DateTime> {
    let milliseconds = Some((days * DAY_MILLISECONDS).round()).filter(|ms| ms.abs() < 1e15)?;
    let clock = EPOCH.checked_add(SignedDuration::from_millis(milliseconds as i64)).ok()?;
    (clock.year() >= 0).then_some(clock)
}

pub(crate) fn date_of_days(days: f64) -> Option<Date> {
    clock_of_days(days).map(|clock| clock.date())
}

pub(crate) fn time_of_days(days: f64) -> Option<Time> {
    clock_of_days(days.rem_euclid(1.0)).map(|clock| clock.time())
}

pub(crate) fn date_time_of_days(days: f64, offset: Offset) -> Option<String> {
    let instant = offset.to_timestamp(clock_of_days(days)?).ok()?;
    Some(format!("{:.3}", instant.display_with_offset(offset)))
}
