//! Sites: the reports about one building or facility, which totals count once.
//!
//! A site is derived from the reports and the EOC's decisions alone, whatever their order.

mod buildings;
mod decision;
pub(crate) mod facts;
pub(crate) mod group;
mod grouping;
mod identity;
mod overlap;
mod placing;
mod suggest;

pub(crate) use buildings::sharers;
pub(crate) use decision::{Change, Pairing};
pub(crate) use group::{Claim, Decision, Member};
pub(crate) use identity::{Identity, are_like, in_latin_letters, is_one_part, words};
pub(crate) use overlap::Overlap;
pub(crate) use placing::{Find, Placing, Showing};
pub(crate) use suggest::{Candidate, Suggestion, suggest};
