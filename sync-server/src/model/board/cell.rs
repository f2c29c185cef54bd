//! The status of one county for one EEI or lifeline. Pure.

use jiff::Timestamp;
use sizeup_shared::{CountyFips, eei::Status};

use crate::model::settings::hours_after;

/// The sites of one status, in one county and collection.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Evidence {
    pub(crate) county: CountyFips,
    pub(crate) collection: String,
    pub(crate) status: Status,
    pub(crate) before_aftershock: bool,
    pub(crate) sites: i64,
    /// Both are the latest of those sites.
    pub(crate) observed_at: Timestamp,
    pub(crate) received_at: Timestamp,
}

/// A status that was set by hand.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Posting {
    pub(crate) county: CountyFips,
    pub(crate) topic: String,
    /// `None` hands the cell back to the rule.
    pub(crate) status: Option<Status>,
    pub(crate) comment: String,
    /// Whether only staff may read the comment.
    #[serde(skip)]
    pub(crate) staff_only: bool,
    pub(crate) who: String,
    pub(crate) at: Timestamp,
}

impl Posting {
    /// The posting as anyone but this server's staff may have it. A hub needs some comment.
    pub(crate) fn for_partners(self) -> Self {
        if !self.staff_only {
            return self;
        }
        Self { comment: "Set by the EOC".to_owned(), staff_only: false, ..self }
    }
}

sizeup_shared::words! {
    /// Where a cell's status comes from.
    pub(crate) enum Basis {
        Nothing = "none",
        Reports = "reports",
        Hand = "hand",
        Eeis = "eeis",
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cell {
    pub(crate) status: Status,
    pub(crate) basis: Basis,
    pub(crate) comment: String,
    pub(crate) sites: i64,
    pub(crate) news_at: Option<Timestamp>,
    /// When the EOC last learned of something with this status, which may be long after it was seen.
    learned_at: Option<Timestamp>,
    /// No news has come, and it was due.
    pub(crate) overdue: bool,
    pub(crate) stale: bool,
    /// Something in it was inspected before the aftershock.
    pub(crate) recheck: bool,
}

/// What the plan asks of one EEI.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub(super) now: Timestamp,
    pub(super) due_at: Option<Timestamp>,
    pub(super) stale_hours: u32,
    /// `None` also for what an aftershock does not put in doubt.
    pub(super) aftershock_at: Option<Timestamp>,
}

/// Unknown is worse than green, so that no news is never green.
fn severity(status: Status) -> u8 {
    match status {
        Status::Red => 4,
        Status::Yellow => 3,
        Status::Unknown => 2,
        Status::Green => 1,
        Status::Inactive => 0,
    }
}

fn worst(statuses: impl Iterator<Item = Status>) -> Status {
    statuses.max_by_key(|status| severity(*status)).unwrap_or(Status::Unknown)
}

/// The worst of the county's sites. A posting overrules them until a worse report is received.
pub(crate) fn of_eei(evidence: &[&Evidence], posting: Option<&Posting>, clock: Clock) -> Cell {
    let in_doubt = |sites: &Evidence| {
        clock.aftershock_at.is_some() && sites.before_aftershock && sites.status != Status::Red
    };
    let status = |sites: &&Evidence| {
        if in_doubt(sites) && sites.status == Status::Green {
            Status::Unknown
        } else {
            sites.status
        }
    };
    let news_at = evidence.iter().map(|sites| sites.observed_at).max();
    let worst = worst(evidence.iter().map(status));
    let learned =
        evidence.iter().filter(|sites| status(sites) == worst).map(|sites| sites.received_at);
    let derived = Cell {
        status: worst,
        learned_at: learned.max(),
        basis: if evidence.is_empty() { Basis::Nothing } else { Basis::Reports },
        comment: String::new(),
        sites: evidence.iter().map(|sites| sites.sites).sum(),
        news_at,
        overdue: evidence.is_empty() && clock.due_at.is_some_and(|due| due < clock.now),
        stale: false,
        recheck: evidence.iter().any(|sites| in_doubt(sites)),
    };
    let news = evidence.iter().map(|sites| (sites.status, sites.received_at));
    aged(overruled(derived, posting, news, clock), clock)
}

/// The worst of its EEIs. A posting overrules them until one of them has worse news.
pub(crate) fn of_lifeline(cells: &[&Cell], posting: Option<&Posting>, clock: Clock) -> Cell {
    let derived = Cell {
        status: worst(cells.iter().map(|cell| cell.status)),
        basis: if cells.iter().all(|cell| cell.basis == Basis::Nothing) {
            Basis::Nothing
        } else {
            Basis::Eeis
        },
        comment: String::new(),
        sites: cells.iter().map(|cell| cell.sites).sum(),
        news_at: cells.iter().filter_map(|cell| cell.news_at).max(),
        learned_at: None,
        overdue: cells.iter().any(|cell| cell.overdue),
        stale: cells.iter().any(|cell| cell.stale),
        recheck: cells.iter().any(|cell| cell.recheck),
    };
    let news = cells.iter().filter_map(|cell| Some((cell.status, cell.learned_at?)));
    let cell = overruled(derived, posting, news, clock);
    if cell.basis == Basis::Hand { aged(cell, clock) } else { cell }
}

fn overruled(
    derived: Cell,
    posting: Option<&Posting>,
    mut news: impl Iterator<Item = (Status, Timestamp)>,
    clock: Clock,
) -> Cell {
    let Some(Posting { status: Some(status), comment, at, .. }) = posting else { return derived };
    let says_nothing = matches!(status, Status::Unknown | Status::Inactive);
    if news.any(|(newer, when)| when > *at && (says_nothing || severity(newer) > severity(*status)))
    {
        return derived;
    }
    let recheck = clock.aftershock_at.is_some_and(|shock| *at < shock)
        && matches!(status, Status::Green | Status::Yellow);
    Cell {
        status: if recheck && *status == Status::Green { Status::Unknown } else { *status },
        basis: Basis::Hand,
        comment: comment.clone(),
        news_at: Some(*at),
        learned_at: Some(*at),
        overdue: derived.overdue && *status == Status::Unknown,
        stale: false,
        recheck,
        ..derived
    }
}

/// Old bad news still stands. Old good news does not.
fn aged(cell: Cell, clock: Clock) -> Cell {
    let stale = cell.status != Status::Inactive
        && cell.news_at.is_some_and(|at| hours_after(at, clock.stale_hours) < clock.now);
    Cell {
        status: if stale && cell.status == Status::Green { Status::Unknown } else { cell.status },
        stale,
        ..cell
    }
}

#[cfg(test)]
mod tests {
    use Status::*;

    use super::*;

    fn hour(hour: u32) -> Timestamp {
        hours_after(Timestamp::UNIX_EPOCH, hour)
    }

    /// At hour 30, for an EEI that is due at hour 6 and stale after 24.
    fn cell(
        sites: &[(Status, u32)],
        posted: Option<(Status, u32)>,
        aftershock: Option<u32>,
    ) -> Cell {
        let county: CountyFips = "47157".parse().unwrap();
        let evidence = sites.iter().map(|&(status, at)| Evidence {
            county: county.clone(),
            collection: String::new(),
            status,
            before_aftershock: aftershock.is_some_and(|shock| at < shock),
            sites: 1,
            observed_at: hour(at),
            received_at: hour(at),
        });
        let evidence: Vec<_> = evidence.collect();
        let posting = posted.map(|(status, at)| Posting {
            county,
            topic: String::new(),
            status: Some(status),
            comment: String::new(),
            staff_only: false,
            who: String::new(),
            at: hour(at),
        });
        let clock = Clock {
            now: hour(30),
            due_at: Some(hour(6)),
            stale_hours: 24,
            aftershock_at: aftershock.map(hour),
        };
        of_eei(&evidence.iter().collect::<Vec<_>>(), posting.as_ref(), clock)
    }

    #[test]
    fn a_cell_follows_its_rule() {
        for (cell, expected) in [
            (cell(&[], None, None), "unknown none overdue"),
            (cell(&[(Green, 20)], None, None), "green reports"),
            (cell(&[(Green, 20), (Red, 10), (Yellow, 25)], None, None), "red reports"),
            (cell(&[(Green, 20), (Unknown, 20)], None, None), "unknown reports"),
            (cell(&[(Green, 2)], None, None), "unknown reports stale"),
            (cell(&[(Red, 2)], None, None), "red reports stale"),
            (cell(&[(Red, 10)], Some((Green, 20)), None), "green hand"),
            (cell(&[(Red, 25)], Some((Green, 20)), None), "red reports"),
            (cell(&[(Green, 25)], Some((Red, 20)), None), "red hand"),
            (cell(&[], Some((Green, 2)), None), "unknown hand stale"),
            (cell(&[], Some((Inactive, 2)), None), "inactive hand"),
            (cell(&[(Green, 25)], Some((Unknown, 20)), None), "green reports"),
            (cell(&[(Green, 20)], None, Some(22)), "unknown reports recheck"),
            (cell(&[(Green, 25)], None, Some(22)), "green reports"),
            (cell(&[(Red, 20)], None, Some(22)), "red reports"),
            (cell(&[], Some((Green, 20)), Some(22)), "unknown hand recheck"),
        ] {
            let flags =
                [(cell.overdue, " overdue"), (cell.stale, " stale"), (cell.recheck, " recheck")];
            let flags: String = flags.iter().filter(|(is, _)| *is).map(|(_, word)| *word).collect();
            assert_eq!(format!("{} {}{flags}", cell.status, cell.basis), expected);
        }
    }

    #[test]
    fn a_lifeline_is_green_only_if_nothing_in_it_is_unknown() {
        let [green, silent, inactive] = [
            cell(&[(Green, 20)], None, None),
            cell(&[], None, None),
            cell(&[], Some((Inactive, 2)), None),
        ];
        let clock = Clock { now: hour(30), due_at: None, stale_hours: 24, aftershock_at: None };
        assert_eq!(of_lifeline(&[&green, &silent], None, clock).status, Unknown);
        assert_eq!(of_lifeline(&[&green, &inactive], None, clock).status, Green);
        assert_eq!(of_lifeline(&[], None, clock).status, Unknown);
    }
}
