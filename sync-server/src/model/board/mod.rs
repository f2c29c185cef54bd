//! The county board: each county's status for each EEI, and for each Community Lifeline.

pub(crate) mod cell;

pub(crate) use cell::{Basis, Cell, Clock, Evidence, Posting};
use sizeup_shared::{
    CountyFips,
    eei::{Eei, Lifeline},
};

use super::{
    error::{Error, Result},
    forms::catalogue,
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
