//! Making up for a phone's wrong clock. The revision is never changed; the correction is kept by it.

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::Revision;

/// A slow upload looks like a slow clock, and a few minutes mislead nobody.
const TOLERANCE: SignedDuration = SignedDuration::from_mins(10);

/// A report that took longer than this to fill in had its clock set meanwhile.
const LONGEST_DRAFT: SignedDuration = SignedDuration::from_hours(180 * 24);

#[derive(Clone, Copy)]
pub(crate) struct Clocks {
    /// When the incident was made, before which no phone can have saved a report for it.
    pub(crate) opened: Timestamp,
    pub(crate) now: Timestamp,
    /// What the sender's clock said when it sent the batch.
    pub(crate) sender: Option<Timestamp>,
}

impl Clocks {
    /// What to add to the revision's times, in whole seconds.
    pub(crate) fn correction(self, revision: &Revision, relayed: bool) -> SignedDuration {
        let none = SignedDuration::ZERO;
        let skew = self.sender.filter(|_| !relayed).map(|sender| self.now.duration_since(sender));
        let skew = skew.filter(|skew| skew.abs() > TOLERANCE).unwrap_or(none);
        let age = |time: Timestamp| self.now.duration_since(time);

        // The clock may have been set right, or gone wrong, between the saving and the sending.
        let correction = match (self.sender, &revision.saved_at) {
            (Some(_), Some(saved)) => {
                let possible = -TOLERANCE..=age(self.opened) + TOLERANCE;
                let fits = |correction: &SignedDuration| {
                    possible.contains(&(age(saved.instant()) - *correction))
                };
                let fitting = [skew, none].into_iter().find(fits).unwrap_or(age(saved.instant()));
                let drafting = saved.instant().duration_since(revision.observed_at.instant());
                if revision.parents.is_empty() && drafting > LONGEST_DRAFT {
                    fitting + drafting
                } else {
                    fitting
                }
            }
            _ => skew,
        };
        // Whatever else is known, nothing was observed in the future.
        let observed = age(revision.observed_at.instant());
        let correction = if observed - correction < -TOLERANCE { observed } else { correction };
        SignedDuration::from_secs(correction.as_secs())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_correction_makes_the_time_possible() {
        const YEAR: i64 = 365 * 24;
        let now: Timestamp = "2026-03-08T12:00:00Z".parse().unwrap();
        let at = |hours| now + SignedDuration::from_hours(hours);
        // In hours from now, in an incident that is three days old.
        for (case, sent, saved, observed, relayed, expected) in [
            ("a right clock", Some(0), Some(-5), -6, false, 0),
            ("a year slow", Some(-YEAR), Some(-YEAR - 5), -YEAR - 6, false, YEAR),
            ("a year fast", Some(YEAR), Some(YEAR - 5), YEAR - 6, false, -YEAR),
            ("an hour fast", Some(1), Some(-4), -4, false, -1),
            ("set right before sending", Some(0), Some(-YEAR), -YEAR - 1, false, YEAR),
            ("gone wrong after saving", Some(-YEAR), Some(-5), -5, false, 0),
            ("set right while drafting", Some(0), Some(-5), -YEAR - 5, false, YEAR),
            ("paper keyed in later", Some(0), Some(0), -200, false, 0),
            ("another's, from a phone an hour fast", Some(1), Some(-5), -5, true, 0),
            ("an old report from a program", None, None, -YEAR, false, 0),
            ("a future report from a program", None, None, YEAR, false, -YEAR),
        ] {
            let id = "0195783c-0000-7000-8000-000000000000";
            let revision = json!({"id": id, "report": id, "form": "f", "observed_at": at(observed), "saved_at": saved.map(at)});
            let clocks = Clocks { opened: at(-72), now, sender: sent.map(at) };
            let correction = clocks.correction(&serde_json::from_value(revision).unwrap(), relayed);
            assert_eq!(correction, SignedDuration::from_hours(expected), "{case}");
        }
    }
}
