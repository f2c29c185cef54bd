//! The county board: each county's status for each EEI, and for each Community Lifeline.

mod cell;
mod plan;

use std::collections::{BTreeSet, HashMap};

use cell::Clock;
pub(crate) use cell::{Basis, Cell, Evidence, Posting};
use jiff::Timestamp;
pub(crate) use plan::{Line, plan};
use sizeup_shared::{
    CountyFips,
    eei::{Eei, Lifeline},
};

use super::{
    error::{Error, Result},
    forms::catalogue,
    incident::Incident,
    settings::{STALE_HOURS, Settings, hours_after},
};

/// A column of the board.
#[derive(Clone, Copy)]
pub(crate) enum Topic {
    Eei(&'static Eei),
    Lifeline(Lifeline),
}

impl Topic {
    /// The EEIs, then the lifelines.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        eeis().map(Self::Eei).chain(Lifeline::ALL.iter().copied().map(Self::Lifeline))
    }

    pub(crate) fn named(id: &str) -> Result<Self> {
        Self::all()
            .find(|topic| topic.id() == id)
            .ok_or_else(|| Error::NotFound(format!("The board has no column named {id}.")))
    }

    pub(crate) fn id(self) -> &'static str {
        match self {
            Self::Eei(eei) => &eei.id,
            Self::Lifeline(lifeline) => lifeline.as_str(),
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Eei(eei) => &eei.title,
            Self::Lifeline(lifeline) => lifeline.label(),
        }
    }

    pub(crate) fn eei(self) -> Option<&'static Eei> {
        match self {
            Self::Eei(eei) => Some(eei),
            Self::Lifeline(_) => None,
        }
    }

    pub(crate) fn is_informed_by(self, other: Self) -> bool {
        self.sources().any(|eei| eei.id == other.id())
    }

    /// The EEI itself, or those that inform the lifeline.
    pub(crate) fn sources(self) -> impl Iterator<Item = &'static Eei> {
        eeis().filter(move |eei| match self {
            Self::Eei(own) => own.id == eei.id,
            Self::Lifeline(lifeline) => eei.lifeline == Some(lifeline),
        })
    }
}

/// Those for which a county owes a status.
pub(crate) fn eeis() -> impl Iterator<Item = &'static Eei> {
    catalogue().iter().filter(|eei| !eei.extra)
}

pub(crate) struct Row {
    pub(crate) county: CountyFips,
    /// In the order of [`Topic::all`].
    cells: Vec<Cell>,
}

impl Row {
    pub(crate) fn cells(&self) -> impl Iterator<Item = (Topic, &Cell)> {
        Topic::all().zip(&self.cells)
    }
}

/// A row for each county in the incident's area or with any news, by FIPS code.
pub(crate) fn rows(
    incident: &Incident,
    settings: &Settings,
    evidence: &[Evidence],
    postings: &[Posting],
    now: Timestamp,
) -> Vec<Row> {
    let mut by_cell = HashMap::<_, Vec<_>>::new();
    evidence.iter().for_each(|sites| {
        by_cell.entry((&sites.county, sites.collection.as_str())).or_default().push(sites)
    });
    let posted: HashMap<_, _> = postings
        .iter()
        .filter(|p| p.status.is_some())
        .map(|p| ((&p.county, p.topic.as_str()), p))
        .collect();
    let counties: BTreeSet<_> = by_cell
        .keys()
        .chain(posted.keys())
        .map(|(county, _)| *county)
        .chain(&settings.area)
        .collect();

    let clocks = eeis().map(|eei| {
        let duty = settings.duty(eei);
        let due_at = duty.due_hours.map(|hours| hours_after(settings.start(incident), hours));
        (
            eei,
            Clock {
                now,
                due_at,
                stale_hours: duty.stale_hours,
                aftershock_at: settings.aftershock_at.filter(|_| eei.inspected),
            },
        )
    });
    let clocks: Vec<_> = clocks.collect();
    let rows = counties.into_iter().map(|county| {
        let cells = clocks.iter().map(|(eei, clock)| {
            let key = (county, eei.id.as_str());
            cell::of_eei(
                by_cell.get(&key).map_or(&[], Vec::as_slice),
                posted.get(&key).copied(),
                *clock,
            )
        });
        let mut cells: Vec<_> = cells.collect();
        for &lifeline in Lifeline::ALL {
            let own = eeis()
                .zip(&cells)
                .filter(|(eei, _)| eei.lifeline == Some(lifeline))
                .map(|(_, cell)| cell);
            let is_inspected = Topic::Lifeline(lifeline).sources().any(|eei| eei.inspected);
            let aftershock_at = settings.aftershock_at.filter(|_| is_inspected);
            let clock = Clock { now, due_at: None, stale_hours: STALE_HOURS, aftershock_at };
            cells.push(cell::of_lifeline(
                &own.collect::<Vec<_>>(),
                posted.get(&(county, lifeline.as_str())).copied(),
                clock,
            ));
        }
        Row { county: county.clone(), cells }
    });
    rows.collect()
}
