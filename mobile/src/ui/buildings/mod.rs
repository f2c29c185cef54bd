//! Working by building: the nearest that are left, and windshield mode.

mod nearest;
mod row;
mod walker;
mod windshield;

pub(super) use nearest::{Nearest, Tapped};
pub(super) use row::{VisitTag, describe, name};
pub(super) use windshield::WindshieldScreen;
