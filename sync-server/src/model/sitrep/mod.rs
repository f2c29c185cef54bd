//! Situation reports: one for each operational period, drafted from the data and frozen on issue.

mod changes;
mod figures;
mod narrative;
pub(crate) mod rules;
mod sites;

pub(crate) use figures::{Figures, Reading};
use jiff::Timestamp;
pub(crate) use sites::{Movement, SiteState};

use super::{ids::SitrepNumber, settings::hours_after};

pub(crate) struct Sitrep {
    pub(crate) number: SitrepNumber,
    pub(crate) starts_at: Timestamp,
    pub(crate) ends_at: Timestamp,
    pub(crate) narrative: String,
    pub(crate) figures: Figures,
    /// `None` while it is a draft.
    pub(crate) heading: Option<String>,
}

impl Sitrep {
    /// Tells this drafting from another of the same number, whose figures may differ.
    pub(crate) fn drafted(&self) -> String {
        self.figures.reading.map_or("unknown".to_owned(), |reading| reading.at.to_string())
    }

    /// Each paragraph, after its first line if that is a title in capitals.
    pub(crate) fn sections(&self) -> impl Iterator<Item = (&str, &str)> {
        self.narrative.split("\n\n").map(|paragraph| {
            paragraph
                .split_once('\n')
                .filter(|(title, _)| !title.contains(char::is_lowercase))
                .unwrap_or(("", paragraph))
        })
    }

    pub(crate) fn text(&self) -> String {
        let heading = self.heading.as_deref().unwrap_or("DRAFT, NOT ISSUED");
        format!("{heading}\n\n{}\n", self.narrative.trim_end())
    }
}

/// The length of a first operational period.
const PERIOD_HOURS: u32 = 12;

/// The period to offer for the next report: a draft's own, or one as long as the last and after it.
/// The first is the one that is under way `now`.
pub(crate) fn next_period(
    last: Option<&Sitrep>,
    start: Timestamp,
    now: Timestamp,
) -> (Timestamp, Timestamp) {
    match last {
        None => {
            let hours = u32::try_from(now.duration_since(start).as_hours()).unwrap_or(0);
            let start = hours_after(start, hours / PERIOD_HOURS * PERIOD_HOURS);
            (start, hours_after(start, PERIOD_HOURS))
        }
        Some(draft @ Sitrep { heading: None, .. }) => (draft.starts_at, draft.ends_at),
        Some(last) => {
            let length = last.ends_at.duration_since(last.starts_at);
            (last.ends_at, last.ends_at.checked_add(length).unwrap_or(last.ends_at))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_period_follows_the_last_one_issued() {
        let hour = |hours| hours_after(Timestamp::UNIX_EPOCH, hours);
        let sitrep = |heading: Option<&str>| Sitrep {
            number: SitrepNumber(1),
            starts_at: hour(2),
            ends_at: hour(10),
            narrative: String::new(),
            figures: Figures::default(),
            heading: heading.map(str::to_owned),
        };
        for (last, from, to) in
            [(None, 12, 24), (Some(sitrep(None)), 2, 10), (Some(sitrep(Some("Issued"))), 10, 18)]
        {
            assert_eq!(next_period(last.as_ref(), hour(0), hour(21)), (hour(from), hour(to)));
        }
    }
}
