//! The rules by which a row finds its building, the strongest first.

use super::known::Known;
use crate::model::{
    ids::BuildingNumber,
    inventory::{Building, keys},
};

/// No more buildings with one id or address are compared with a row.
const MOST_COMPARED: usize = 64;
const MOST_ON_A_PARCEL: usize = 2_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// By id, to a building that already says all that the row does.
    Unchanged,
    Id,
    Address,
    Parcel,
    Place,
}

fn nearest<'a>(row: &Building, buildings: impl Iterator<Item = &'a Building>) -> Vec<Building> {
    let apart = |own: &Building| own.at.zip(row.at).map_or(0.0, |(a, b)| a.metres_to(b));
    let rank = |own: &&Building| {
        (own.differs_from(row), (own.metres_to(row) * 100.0) as i64, (apart(own) * 100.0) as i64)
    };
    buildings.min_by_key(rank).cloned().into_iter().collect()
}

impl Rule {
    pub(super) fn candidates(
        self,
        known: &mut Known,
        row: &Building,
        most: usize,
    ) -> Vec<BuildingNumber> {
        let (key, most) = match self {
            Self::Unchanged | Self::Id => (Some(keys::of_id(&row.id)), most.min(MOST_COMPARED)),
            Self::Address => (known.address_key(row), most.min(MOST_COMPARED)),
            Self::Parcel => {
                (row.parcel.as_deref().map(keys::of_parcel), most.min(MOST_ON_A_PARCEL))
            }
            Self::Place => {
                return known.near(row).into_iter().filter(|own| known.is_free(*own)).collect();
            }
        };
        key.map_or(Vec::new(), |key| known.named(key, most))
    }

    /// The buildings that a row is about. Only a parcel's row or an outline may have several.
    pub(super) fn choose(self, row: &Building, candidates: &[&Building]) -> Vec<Building> {
        let all = candidates.iter().copied();
        let is_point = row.at.is_some() && row.footprint.is_none();
        match self {
            Self::Unchanged => all
                .filter(|own| own.is_by_id(row) && own.with(row, true) == **own)
                .take(1)
                .cloned()
                .collect(),
            Self::Id => nearest(row, all.filter(|own| own.is_by_id(row))),
            Self::Address => nearest(row, all.filter(|own| own.is_by_address(row))),
            Self::Parcel => {
                let is_only = candidates.len() == 1 && row.at.is_none();
                let on_it = all.filter(|own| {
                    own.has_parcel_of(row) == Some(true) && (is_only || !own.differs_from(row))
                });
                if is_point { nearest(row, on_it) } else { on_it.cloned().collect() }
            }
            Self::Place => {
                let alike = all.filter(|own| !own.differs_from(row));
                let inside = alike.clone().filter(|own| own.at.is_some_and(|at| row.covers(at)));
                match Vec::from_iter(inside.cloned()) {
                    none if none.is_empty() => {
                        let reach = |own: &Building| {
                            if is_point || own.footprint.is_none() {
                                Building::SAME_POINT_METRES
                            } else {
                                0.0
                            }
                        };
                        nearest(row, alike.filter(|own| own.metres_to(row) <= reach(own)))
                    }
                    inside => inside,
                }
            }
        }
    }
}
