//! Working by building: the team's pack, who has been where, and reports that start from a building.

mod nearest;
mod pack;
mod reports;
mod target;
mod views;
mod visits;

pub(super) use pack::PackStep;
pub(super) use target::Target;
pub use views::{BuildingRow, BuildingView, PackStatus, VisitRow};
