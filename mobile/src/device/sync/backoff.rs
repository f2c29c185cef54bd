//! How long to wait between rounds.

use std::time::Duration;

const WHEN_WELL: Duration = Duration::from_secs(60);
/// Short, because a phone in a moving truck may have a signal for under a minute.
const LONGEST_RETRY: Duration = Duration::from_secs(30);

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
    fn the_pause_doubles_up_to_half_a_minute() {
        let longest = [0, 1, 2, 3, 5, 6, u32::MAX].map(|failures| pause(failures, 255).as_secs());
        assert_eq!(longest, [60, 1, 2, 4, 16, 30, 30]);
        assert_eq!(pause(6, 0).as_secs(), 15);
    }
}
