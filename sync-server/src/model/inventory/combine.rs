//! When a file's row is a building that the inventory has, and what it then changes. Pure.

use super::{Building, Footprint, Spelling};

/// Two points with one id, this close, are one building's whatever else is said.
const SAME_SPOT_METRES: f64 = 25.0;
/// How far a new survey may move a building, or two sources' points for one address lie apart.
const NEARBY_METRES: f64 = 250.0;
/// Further apart, and in two counties, one address is in two towns.
const SAME_TOWN_METRES: f64 = 2_000.0;

impl Building {
    /// Two files' points are one building's if they are this close and nothing else differs.
    pub(crate) const SAME_POINT_METRES: f64 = 5.0;

    /// From its outline if that covers the other's point, and 0 if either has no place.
    pub(crate) fn metres_to(&self, other: &Self) -> f64 {
        match self.at.zip(other.at) {
            Some((a, b)) if a != b && !self.covers(b) && !other.covers(a) => a.metres_to(b),
            _ => 0.0,
        }
    }

    /// Each of these two is `None` unless both have one.
    fn has_address_of(&self, other: &Self) -> Option<bool> {
        self.spelling.as_ref().zip(other.spelling.as_ref()).map(|(a, b)| a.is_one_with(b))
    }

    pub(crate) fn has_parcel_of(&self, other: &Self) -> Option<bool> {
        self.parcel.as_ref().and(other.parcel.as_deref()).map(|parcel| self.is_on_parcel(parcel))
    }

    /// Whether a `row` says that it is another building than this. An outline takes in every unit.
    pub(crate) fn differs_from(&self, row: &Self) -> bool {
        let is_other =
            self.spelling.as_ref().zip(row.spelling.as_ref()).is_some_and(|(own, theirs)| {
                let is_whole = row.footprint.is_some() && theirs.unit.is_empty();
                let unit = if is_whole { String::new() } else { own.unit.clone() };
                !Spelling { unit, ..own.clone() }.is_one_with(theirs)
            });
        is_other || self.has_parcel_of(row) == Some(false)
    }

    /// Two files may both number their rows from 1, so an id alone is not enough.
    pub(crate) fn is_by_id(&self, row: &Self) -> bool {
        if Self::stem(&self.id) != Self::stem(&row.id) {
            return false;
        }
        let metres = self.metres_to(row);
        let is_named_alike = self.has_address_of(row).or(self.has_parcel_of(row)) == Some(true);
        let may_be_row_number =
            self.source != row.source && row.id.len() <= 6 && row.id.parse::<u32>().is_ok();
        if is_named_alike {
            // A point that was mistyped, or is now, may be anywhere.
            let is_mistyped = self.has_parcel_of(row) == Some(true)
                || self.county.is_none() != row.county.is_none();
            self.county == row.county || metres <= SAME_TOWN_METRES || is_mistyped
        } else if may_be_row_number {
            self.at.is_none()
                || row.at.is_none()
                || (metres <= Self::SAME_POINT_METRES && !self.differs_from(row))
        } else {
            metres <= SAME_SPOT_METRES || (metres <= NEARBY_METRES && !self.differs_from(row))
        }
    }

    pub(crate) fn is_by_address(&self, row: &Self) -> bool {
        self.has_address_of(row) == Some(true)
            && self.has_parcel_of(row) != Some(false)
            && self.metres_to(row) <= NEARBY_METRES
    }

    /// What it is once a `row` has been added to it. A blank takes nothing away. Only its own
    /// row, which `is_own` says this is, moves it or gives it another address.
    pub(crate) fn with(&self, row: &Self, is_own: bool) -> Self {
        // A model's facts fill blanks, and never replace an assessor's.
        let (first, second) = if row.is_modelled && !is_own { (self, row) } else { (row, self) };
        let keeps_value =
            row.value.is_none() || (row.is_modelled && self.value.is_some() && !self.is_modelled);
        let named =
            if row.address.is_some() && (is_own || self.address.is_none()) { row } else { self };
        let mut next = Self {
            parcel: first.parcel.clone().or(second.parcel.clone()),
            address: named.address.clone(),
            unit: named.unit.clone(),
            city: named.city.clone().or(self.city.clone()).or(row.city.clone()),
            spelling: named.spelling.clone(),
            usage: first.usage.or(second.usage),
            units: first.units.or(second.units),
            value: if keeps_value { self.value } else { row.value },
            is_modelled: if keeps_value { self.is_modelled } else { row.is_modelled },
            primary_residence: first.primary_residence.or(second.primary_residence),
            flood_zone: first.flood_zone.clone().or(second.flood_zone.clone()),
            year_built: first.year_built.or(second.year_built),
            owner: first.owner.clone().or(second.owner.clone()),
            ..self.clone()
        };
        if next.city != named.city {
            next.spell();
        }
        next.take_place(row, is_own);
        next
    }

    fn take_place(&mut self, row: &Self, is_own: bool) {
        let is_inside = self.at.is_some_and(|at| Some(at) == row.at || row.covers(at));
        if row.at.is_some() && (self.at.is_none() || (is_own && !is_inside)) {
            if self.metres_to(row) > SAME_SPOT_METRES {
                self.footprint = None;
            }
            self.at = row.at;
            self.county = row.county.clone();
        }
        if let Some(outline) =
            row.footprint.as_ref().filter(|own| self.footprint.as_ref() != Some(own))
        {
            // A parcel does not replace the footprint of the house on it.
            let is_finer = |own: &Footprint| 2.0 * own.area() < outline.area();
            if !self.footprint.as_ref().is_some_and(is_finer) {
                self.footprint = Some(outline.clone());
            }
        }
    }

    /// What a row about several buildings, such as a parcel's, says of each. Its value is divided,
    /// by area if each has an outline, and the largest gets its address and its homes.
    pub(crate) fn divided_among(&self, buildings: &[Self]) -> Vec<Self> {
        let areas = buildings.iter().map(|own| own.footprint.as_ref().map(Footprint::area));
        let areas =
            areas.collect::<Option<Vec<_>>>().filter(|all| all.iter().all(|area| *area > 0.0));
        let weights = areas.unwrap_or_else(|| vec![1.0; buildings.len()]);
        // Rounded, so that equal outlines give the parts that no outlines do.
        let largest = weights.iter().copied().fold(0.0, f64::max);
        let weights = Vec::from_iter(weights.iter().map(|own| (own / largest * 1_000.0).ceil()));
        let (sum, main) =
            (weights.iter().sum::<f64>(), weights.iter().position(|own| *own >= 1_000.0));
        let parts = weights.iter().enumerate().map(|(index, weight)| {
            let part =
                Self { value: self.value.map(|value| value * (weight / sum)), ..self.clone() };
            if Some(index) == main {
                return part;
            }
            Self {
                address: None,
                unit: None,
                spelling: None,
                units: None,
                primary_residence: None,
                ..part
            }
        });
        parts.collect()
    }
}
