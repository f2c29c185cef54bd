//! The agency's buildings, and what they bring to reports: a link, a place and a value.

mod beginning;
mod building;
mod combine;
mod footprint;
pub(crate) mod keys;
mod lead;
mod link;
mod loss;
mod roll;
mod spelling;
mod usage;
mod valuation;

pub(crate) use beginning::Beginning;
pub(crate) use building::Building;
pub(crate) use footprint::Footprint;
pub(crate) use lead::Lead;
pub(crate) use link::{Link, LinkDecision, LinkedBy, attach};
pub(crate) use loss::{Loss, Shares};
pub(crate) use roll::{Roll, RollKind, RollState, Stock};
pub(crate) use spelling::{Fit, Spelling};
pub(crate) use usage::Use;
pub(crate) use valuation::Valuation;

/// The id of the collection that has a point for each building.
pub(crate) const BUILDINGS: &str = "buildings";
