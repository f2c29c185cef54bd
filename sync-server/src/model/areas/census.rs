//! Which area and street each of an incident's buildings is in. It changes only with the inventory
//! and the areas, so progress is worked out from it without reading a building.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
};

use sizeup_shared::address::street_of;

use super::Areas;
use crate::model::{ids::AreaId, inventory::Building};

pub(crate) struct Street {
    /// Its name and its town, spelled one way.
    pub(crate) key: String,
    /// As its first building has it.
    pub(crate) name: String,
    /// Empty if the roll gives none.
    pub(crate) town: String,
}

impl Street {
    pub(crate) fn key_of(building: &Building) -> Option<String> {
        building.spelling.as_ref().map(|own| format!("{}|{}", own.street, own.town))
    }

    pub(crate) fn name_of(building: &Building) -> Option<String> {
        let spelled = &building.spelling.as_ref()?.street;
        Some(
            building
                .address
                .as_deref()
                .and_then(street_of)
                .unwrap_or_else(|| spelled.to_uppercase()),
        )
    }
}

/// The buildings that one street has in one area. Either may be none.
pub(super) struct Block {
    pub(super) area: Option<AreaId>,
    pub(super) street: Option<usize>,
    pub(super) buildings: i64,
}

#[derive(Default)]
pub(crate) struct Census {
    pub(crate) streets: Vec<Street>,
    pub(super) blocks: Vec<Block>,
    street_indexes: HashMap<String, usize>,
    block_indexes: HashMap<(Option<AreaId>, Option<usize>), u32>,
    /// The index of each building's block, by the hash of its id.
    members: HashMap<u64, u32>,
    hasher: RandomState,
}

impl Census {
    pub(crate) fn add(&mut self, building: &Building, areas: &Areas) {
        let street = Street::key_of(building).map(|key| {
            *self.street_indexes.entry(key).or_insert_with_key(|key| {
                let spelled_town = || key.rsplit('|').next().unwrap_or_default().to_uppercase();
                self.streets.push(Street {
                    key: key.clone(),
                    name: Street::name_of(building).unwrap_or_default(),
                    town: building.city.clone().unwrap_or_else(spelled_town),
                });
                self.streets.len() - 1
            })
        });
        let area = areas.of(building).map(|area| area.id);
        let block = *self.block_indexes.entry((area, street)).or_insert_with(|| {
            self.blocks.push(Block { area, street, buildings: 0 });
            self.blocks.len() as u32 - 1
        });
        self.blocks[block as usize].buildings += 1;
        self.members.insert(self.hasher.hash_one(building.id.as_str()), block);
    }

    /// `None` if the incident has no such building.
    pub(super) fn block_of(&self, id: &str) -> Option<usize> {
        self.members.get(&self.hasher.hash_one(id)).map(|block| *block as usize)
    }
}
