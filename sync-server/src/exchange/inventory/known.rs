//! What an import holds in memory of the buildings that were there before it: enough to know which
//! to read for a row, and whether another row has had them.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, RandomState},
};

use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use crate::{
    model::{
        error::Result,
        ids::BuildingNumber,
        inventory::{Building, keys},
    },
    operations::inventory::Change,
    store::Store,
};

const PAGE: usize = 5_000;
/// About 10 m, which takes in both the reach of a match and the rounding of the tree.
const MARGIN: f64 = 1e-4;

type Place = GeomWithData<Rectangle<[f32; 2]>, u32>;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Absent,
    Unclaimed,
    /// It was added by hand, and so no roll is expected to list it.
    Added,
    Claimed,
}

#[derive(Default)]
pub(super) struct Known {
    /// Keys of ids, addresses and parcels, in order, each with its building.
    names: Vec<(i64, u32)>,
    /// For a key that many share, how many at its start are claimed.
    passed: HashMap<i64, usize>,
    places: RTree<Place>,
    /// By number.
    states: Vec<State>,
    /// The hashes of the ids that are taken, and for one that is repeated, its last count.
    ids: HashSet<u64>,
    repeats: HashMap<u64, u32>,
    hasher: RandomState,
}

impl Known {
    pub(super) fn read(store: &Store, change: &Change<'_>) -> Result<Self> {
        let (mut known, mut places, mut after) =
            (Self::default(), Vec::new(), BuildingNumber::default());
        while let page @ [.., last] =
            &store.read(|db| db.buildings_after(change.before, after, PAGE))?[..]
        {
            after = last.number;
            known.states.resize(after.0 as usize + 1, State::Absent);
            for own in page {
                let number = own.number.0 as u32;
                known.states[number as usize] =
                    if own.is_from_no_file() { State::Added } else { State::Unclaimed };
                known.ids.insert(known.hasher.hash_one(&own.id));
                let names = [
                    Some(keys::of_id(&own.id)),
                    known.address_key(own),
                    own.parcel.as_deref().map(keys::of_parcel),
                ];
                known.names.extend(names.into_iter().flatten().map(|key| (key, number)));
                places.extend(own.bounds().map(|bounds| {
                    let [west, south, east, north] = bounds.map(|degrees| degrees as f32);
                    Place::new(Rectangle::from_corners([west, south], [east, north]), number)
                }));
            }
            change.beat()?;
        }
        known.names.sort_unstable();
        known.names.shrink_to_fit();
        known.places = RTree::bulk_load(places);
        Ok(known)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Each unit has its own, since hundreds may share an address.
    pub(super) fn address_key(&self, building: &Building) -> Option<i64> {
        let spelling = building.spelling.as_ref()?;
        Some(self.hasher.hash_one((keys::of_address(spelling), &spelling.unit)) as i64)
    }

    pub(super) fn is_free(&self, number: BuildingNumber) -> bool {
        matches!(self.states.get(number.0 as usize), Some(State::Unclaimed | State::Added))
    }

    pub(super) fn claim(&mut self, number: BuildingNumber) {
        self.states[number.0 as usize] = State::Claimed;
    }

    /// The first so many with this key that no row has claimed.
    pub(super) fn named(&mut self, key: i64, most: usize) -> Vec<BuildingNumber> {
        let start = self.names.partition_point(|(own, _)| *own < key);
        let passed = self.passed.get(&key).copied().unwrap_or(0);
        let all = self.names[start + passed..].iter().take_while(|(own, _)| *own == key);
        let all = all.map(|(_, number)| BuildingNumber((*number).into()));
        let claimed = all.clone().take_while(|number| !self.is_free(*number)).count();
        let free = all.skip(claimed).filter(|number| self.is_free(*number)).take(most).collect();
        if claimed > 8 {
            self.passed.insert(key, passed + claimed);
        }
        free
    }

    /// In order, those whose bounds come near a row's, claimed or not.
    pub(super) fn near(&self, row: &Building) -> Vec<BuildingNumber> {
        let Some([west, south, east, north]) = row.bounds() else { return Vec::new() };
        let [low, high] = [[west - MARGIN, south - MARGIN], [east + MARGIN, north + MARGIN]]
            .map(|corner| corner.map(|degrees| degrees as f32));
        let found = self.places.locate_in_envelope_intersecting(AABB::from_corners(low, high));
        let mut numbers = Vec::from_iter(found.map(|place| BuildingNumber(place.data.into())));
        numbers.sort_unstable();
        numbers
    }

    /// Gives a new building an id that no other has, and says whether that is not the one it had.
    pub(super) fn make_distinct(&mut self, building: &mut Building) -> bool {
        let hash = self.hasher.hash_one(&building.id);
        if self.ids.insert(hash) {
            return false;
        }
        let (stem, count) =
            (Building::stem(&building.id).to_owned(), self.repeats.entry(hash).or_insert(1));
        loop {
            *count += 1;
            building.id = format!("{stem}~{count}");
            if self.ids.insert(self.hasher.hash_one(&building.id)) {
                return true;
            }
        }
    }

    /// Those from files that no row has claimed.
    pub(super) fn unlisted(&self) -> Vec<BuildingNumber> {
        let unclaimed = (0..).zip(&self.states).filter(|(_, state)| **state == State::Unclaimed);
        unclaimed.map(|(number, _)| BuildingNumber(number)).collect()
    }
}
