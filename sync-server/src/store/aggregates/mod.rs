//! Running totals of sites, and the sums that are read from them.

mod recount;
mod sums;
mod totals;

pub(super) use totals::{COUNTED, KEY};
