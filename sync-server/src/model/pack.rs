//! A team's pack: which buildings its phones hold, and how they are cut into chunks. Pure.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde_json::json;
use sizeup_shared::{
    place::{Bounds, LonLat},
    wire::pack::{Manifest, PackedBuilding, chunk_name, write_chunk},
};

use super::{ids::BuildingNumber, inventory::Building};
use crate::formats::shapes::union;

/// About 4 MB on the wire. A team with more is asked to get a smaller area.
const MOST_BUILDINGS: usize = 100_000;
/// About 30 kB, which one bar of 2G carries before a request is given up.
const MOST_IN_A_CHUNK: usize = 1_000;
/// Squares this small, about a metre, are not cut again, as for condominiums on one point.
const SMALLEST_SQUARE: f64 = 1e-5;
/// Another team's building is held if it is in the same cell as one of the team's own, or in the next.
const CELL_DEGREES: f64 = 0.001;
/// So none that is held lies farther than this outside the team's areas.
pub(crate) const NEAR_DEGREES: f64 = 2.0 * CELL_DEGREES;

#[derive(Default)]
pub(crate) struct Pack {
    pub(crate) manifest: Manifest,
    pub(crate) chunks: HashMap<String, Vec<u8>>,
    pub(crate) ids: HashSet<String>,
}

/// Gathers the buildings of a pack. One that is offered twice is held once.
pub(crate) struct Packer {
    manifest: Manifest,
    buildings: BTreeMap<BuildingNumber, PackedBuilding>,
    own: usize,
}

fn cell(building: &PackedBuilding) -> [i32; 2] {
    [building.lon, building.lat].map(|degrees| (degrees / CELL_DEGREES).floor() as i32)
}

impl Packer {
    pub(crate) fn new(version: String, areas: Vec<String>, has_owners: bool) -> Self {
        let mut manifest = Manifest::default();
        manifest.version = version;
        manifest.areas = areas;
        manifest.has_owners = has_owners;
        Self { manifest, buildings: BTreeMap::new(), own: 0 }
    }

    /// Gives up, as when the inventory's own counts already say that it would not fit.
    pub(crate) fn refuse_over_limit(&mut self, own: usize) -> bool {
        self.manifest.too_many |= own > MOST_BUILDINGS;
        self.manifest.too_many
    }

    pub(crate) fn offer(&mut self, building: Building, is_own: bool) {
        let Some(LonLat { lon, lat }) = building.at else { return };
        if self.refuse_over_limit(self.own) {
            return;
        }
        let mut facts = vec![
            ("address", json!(building.address)),
            ("unit", json!(building.unit)),
            ("city", json!(building.city)),
            ("parcel", json!(building.parcel)),
            ("use", json!(building.usage)),
            ("units", json!(building.units)),
            ("primary_residence", json!(building.primary_residence)),
            ("flood_zone", json!(building.flood_zone)),
            ("year_built", json!(building.year_built)),
        ];
        if self.manifest.has_owners {
            facts.push(("owner", json!(building.owner)));
            facts.push(("value", json!(building.value.map(|dollars| dollars.round() as i64))));
        }
        let known = facts.into_iter().filter(|(_, value)| !value.is_null());
        let mut packed = PackedBuilding::default();
        packed.id = building.id;
        // To a tenth of a metre, since more digits would be the largest part of a pack.
        [packed.lon, packed.lat] = [lon, lat].map(|degrees| (degrees * 1e6).round() / 1e6);
        packed.own = is_own;
        packed.facts = known.map(|(name, value)| (name.to_owned(), value)).collect();
        if self.buildings.insert(building.number, packed).is_none() && is_own {
            self.own += 1;
        }
    }

    pub(crate) fn finish(mut self) -> Pack {
        if self.refuse_over_limit(self.own) {
            return Pack { manifest: self.manifest, ..Pack::default() };
        }
        let own = || self.buildings.values().filter(|building| building.own);
        let cells = HashSet::<_>::from_iter(own().map(cell));
        let is_near = |building: &&PackedBuilding| {
            let [x, y] = cell(building);
            (x - 1..=x + 1).any(|x| (y - 1..=y + 1).any(|y| cells.contains(&[x, y])))
        };
        let held = Vec::from_iter(self.buildings.values().filter(is_near));
        let mut pack = Pack {
            manifest: self.manifest.clone(),
            ids: held.iter().map(|building| building.id.clone()).collect(),
            chunks: HashMap::new(),
        };
        pack.manifest.bounds =
            own().map(|own| [own.lon, own.lat, own.lon, own.lat]).reduce(union).map(Bounds);
        pack.cut(held, [-256.0, -256.0], 512.0);
        pack
    }
}

impl Pack {
    /// Quarters a square until each part fits in a chunk. The squares are the same for every pack, so
    /// a change to one building changes one chunk.
    fn cut(&mut self, buildings: Vec<&PackedBuilding>, [west, south]: [f64; 2], side: f64) {
        if buildings.len() <= MOST_IN_A_CHUNK || side < SMALLEST_SQUARE {
            for some in buildings.chunks(MOST_IN_A_CHUNK) {
                let bytes = write_chunk(some.iter().copied());
                let name = chunk_name(&bytes);
                self.manifest.chunks.push(name.clone());
                self.chunks.insert(name, bytes);
            }
            return;
        }
        let half = side / 2.0;
        let (westerly, easterly): (Vec<_>, Vec<_>) =
            buildings.into_iter().partition(|own| own.lon < west + half);
        for (column, west) in [(westerly, west), (easterly, west + half)] {
            let (below, above) = column.into_iter().partition(|own| own.lat < south + half);
            self.cut(below, [west, south], half);
            self.cut(above, [west, south + half], half);
        }
    }
}
