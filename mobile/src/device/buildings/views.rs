//! What the core tells the screens about buildings.

use serde::{Deserialize, Serialize};
use sizeup_shared::{
    FormId, Moment,
    eei::DamageLevel,
    place::LonLat,
    wire::pack::{PackedBuilding, VisitKind},
};

use crate::device::views::FormRow;

/// How much of its pack a phone has, and how much of the work is done.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PackStatus {
    /// The names of the team's areas.
    pub areas: Vec<String>,
    /// The team's own buildings, and how many of them any team has assessed.
    pub buildings: u32,
    pub assessed: u32,
    /// How much of the buildings and streets has come. It is 100 when the phone can go offline.
    pub percent: u32,
    /// Whether the incident has a street map that this phone is not fetching.
    pub lacks_streets: bool,
    /// Whether the server gave no buildings because there are too many.
    pub too_many: bool,
    /// The forms that can be started from a building, and the one that a tap opens.
    pub forms: Vec<FormRow>,
    pub form: Option<FormId>,
    /// Whether the quick form is on offer, which windshield mode and "Nothing here" fill.
    pub can_rate: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BuildingRow {
    pub id: String,
    /// With its unit.
    pub address: Option<String>,
    /// The inventory's word for its use, such as `single`.
    pub usage: Option<String>,
    pub units: Option<u64>,
    pub at: LonLat,
    /// Whether it is the team's own work.
    pub is_own: bool,
    /// The one that stands comes first, and then the newest.
    pub visits: Vec<VisitRow>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VisitRow {
    /// `None` for a resident, the EOC or an import.
    pub team: Option<String>,
    pub damage: DamageLevel,
    pub kind: VisitKind,
    pub at: Moment,
}

/// The building that a draft is about.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BuildingView {
    Listed {
        row: BuildingRow,
        can_rate: bool,
    },
    /// "Not on the list": the server adds it.
    New,
}

/// Its address with its unit, as the server writes that.
pub(super) fn full_address(building: &PackedBuilding) -> Option<String> {
    let address = building.text("address")?;
    Some(match building.text("unit") {
        Some(unit) if unit.contains([' ', '#']) => format!("{address}, {unit}"),
        Some(unit) => format!("{address} #{unit}"),
        None => address.to_owned(),
    })
}
