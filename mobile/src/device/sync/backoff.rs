//! How long to wait between rounds.

use std::time::Duration;

use jiff::{Timestamp, fmt::rfc2822::DateTimeParser};

const WHEN_WELL: Duration = Duration::from_secs(60);
/// Short, because a phone in a moving truck may have a signal for under a minute.
const LONGEST_RETRY: Duration = Duration::from_secs(30);

/// A mistaken proxy must not silence a phone for a day.
pub(super) const LONGEST_WAIT: Duration = Duration::from_secs(3_600);

/// How long a `Retry-After` header asks for. A date is measured from the reply's own `Date`, since
/// the phone's clock may be wrong.
pub(super) fn retry_after(header: &str, date: Option<&str>) -> Option<Duration> {
    let time = |text: &str| DateTimeParser::new().parse_timestamp(text).ok();
    let seconds = header.trim().parse().ok().or_else(|| {
        let now = date.and_then(time).unwrap_or_else(Timestamp::now);
        Some(time(header)?.duration_since(now).as_secs().max(0).unsigned_abs())
    });
    seconds.map(Duration::from_secs)
}

/// Never less than was `asked`, and up to half as long again, so that the phones that were turned
/// away together do not come back together.
pub(super) fn wait_as_told(asked: Duration, jitter: u8) -> Duration {
    let asked = asked.clamp(Duration::from_secs(1), LONGEST_WAIT);
    asked + asked * u32::from(jitter) / 510
}

/// `jitter` is random. It keeps a region's phones from all calling in the same second.
pub fn pause(failures: u32, jitter: u8) -> Duration {
    let full = match failures {
        0 => WHEN_WELL,
        _ => Duration::from_secs(1 << (failures - 1).min(8)).min(LONGEST_RETRY),
    };
    full / 2 + full * u32::from(jitter) / 510
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_is_read_as_seconds_or_as_a_date_and_is_never_cut_short() {
        let now = Some("Sun, 08 Mar 2026 14:05:00 GMT");
        let read = |header| retry_after(header, now).map(|wait| wait.as_secs());
        let headers =
            ["120", "Sun, 08 Mar 2026 14:06:30 GMT", "Sun, 08 Mar 2026 14:00:00 GMT", "soon"];
        assert_eq!(headers.map(read), [Some(120), Some(90), Some(0), None]);
        let waits = [(120, 0), (120, 255), (0, 0), (u64::MAX, 0)];
        let waits =
            waits.map(|(asked, jitter)| wait_as_told(Duration::from_secs(asked), jitter).as_secs());
        assert_eq!(waits, [120, 180, 1, 3_600]);
    }

    #[test]
    fn the_pause_doubles_up_to_half_a_minute() {
        let longest = [0, 1, 2, 3, 5, 6, u32::MAX].map(|failures| pause(failures, 255).as_secs());
        assert_eq!(longest, [60, 1, 2, 4, 16, 30, 30]);
        assert_eq!(pause(6, 0).as_secs(), 15);
    }
}
