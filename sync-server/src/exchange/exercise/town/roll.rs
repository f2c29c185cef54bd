//! The made-up town's buildings, as its county's tax roll would have them. It names no owners.

use fastrand::Rng;
use serde_json::{Value, json};

use super::layout::{self, BLOCK, MIDDLE, Metres};

/// From the middle of a street to the nearest lot.
const VERGE: f64 = 12.0;
const SCHOOL: [i32; 2] = [-1, 3];

pub(super) struct Building {
    pub(super) id: String,
    pub(super) address: String,
    pub(super) at: Metres,
    pub(super) kind: &'static Kind,
    pub(super) value: u32,
    outline: Vec<Metres>,
    year_built: u32,
    is_primary: bool,
}

pub(super) struct Kind {
    /// Its `use` in the inventory.
    pub(super) word: &'static str,
    /// What an assessor calls it.
    pub(super) called: &'static str,
    /// How many stand along one side of a block.
    lots: u32,
    /// Its usual width and depth.
    size: Metres,
    dollars_per_square_metre: f64,
    units: Option<u32>,
}

const fn kind(
    (word, called): (&'static str, &'static str),
    lots: u32,
    size: Metres,
    dollars_per_square_metre: f64,
    units: Option<u32>,
) -> Kind {
    Kind { word, called, lots, size, dollars_per_square_metre, units }
}

static HOUSE: Kind = kind(("single", "House"), 5, [15.0, 14.0], 900.0, Some(1));
static MOBILE_HOME: Kind = kind(("manufactured", "Mobile home"), 9, [6.0, 19.0], 420.0, Some(1));
static APARTMENTS: Kind = kind(("multi", "Apartments"), 2, [44.0, 17.0], 1_700.0, Some(12));
static SHOP: Kind = kind(("business", "Shop"), 5, [19.0, 25.0], 850.0, None);
static PUBLIC: Kind = kind(("public", "School"), 1, [88.0, 25.0], 1_900.0, None);

/// `faced` is the row of the avenue that this side of the block is on.
fn zoning(block: [i32; 2], faced: i32) -> &'static Kind {
    match block {
        SCHOOL => &PUBLIC,
        [-2..=1, _] if faced == 0 => &SHOP,
        [-5..=-4, -3] => &MOBILE_HOME,
        [1, 2] | [-3, -2] | [-2, 1] => &APARTMENTS,
        _ => &HOUSE,
    }
}

/// They are the same each time, so that a later start finds the ids of the first.
pub(super) fn buildings() -> Vec<Building> {
    let mut random = Rng::with_seed(18);
    let blocks =
        (-MIDDLE..MIDDLE).flat_map(|row| (-MIDDLE..MIDDLE).map(move |column| [column, row]));
    let is_park = |block| layout::PARKS.iter().any(|(own, _)| *own == block);
    let mut all = Vec::new();
    for block in blocks.filter(|block| layout::is_built(*block) && !is_park(*block)) {
        for side in [0, 1] {
            let kind = zoning(block, block[1] + side);
            for lot in 0..kind.lots {
                let building = Building::on_lot(all.len(), block, side, lot, &mut random);
                let is_vacant = kind.word == HOUSE.word && random.f64() < 0.06;
                if !is_vacant && layout::metres_from_river(building.at) > 60.0 {
                    all.push(building);
                }
            }
        }
    }
    all
}

impl Building {
    /// `side` is 0 for the block's south side, and 1 for its north.
    fn on_lot(index: usize, block: [i32; 2], side: i32, lot: u32, random: &mut Rng) -> Self {
        let faced = block[1] + side;
        let kind = zoning(block, faced);
        let mut about = |usual: f64| usual * (0.82 + 0.36 * random.f64());
        let [width, depth] = kind.size.map(&mut about);
        let setback = VERGE + about(if kind.units.is_some() { 5.0 } else { 1.0 });
        let inward = if side == 0 { 1.0 } else { -1.0 };
        let [west, street] = layout::corner([block[0], faced]);
        let frontage = (BLOCK[0] - 2.0 * VERGE) / f64::from(kind.lots);
        let middle = west + VERGE + frontage * (f64::from(lot) + 0.5);
        let dollars = width * depth * about(kind.dollars_per_square_metre);

        // Half of the houses have a wing at the back, on one side or the other.
        let plan: &[Metres] = if kind.word == HOUSE.word && random.bool() {
            &[[-0.5, 0.0], [0.5, 0.0], [0.5, 1.3], [0.0, 1.3], [0.0, 0.8], [-0.5, 0.8]]
        } else {
            &[[-0.5, 0.0], [0.5, 0.0], [0.5, 1.0], [-0.5, 1.0]]
        };
        let mirror = if random.bool() { 1.0 } else { -1.0 };
        let place = |[across, back]: Metres| {
            [middle + across * width * mirror, street + inward * (setback + back * depth)]
        };
        let number = (block[0] + MIDDLE + 1) * 100 + lot.cast_signed() * 4 + 2 + side;
        Self {
            id: format!("CB-{:04}", index + 1),
            address: format!("{number} {}", layout::avenue(faced)),
            at: place([0.0, 0.4]),
            kind,
            value: (dollars / 100.0) as u32 * 100,
            outline: plan.iter().copied().map(place).collect(),
            year_built: random.u32(1_920..2_020),
            is_primary: random.f64() < 0.88,
        }
    }

    pub(super) fn feature(&self) -> Value {
        let is_primary = if self.is_primary { "yes" } else { "no" };
        json!({
            "type": "Feature",
            "geometry": layout::area(self.outline.iter().copied()),
            "properties": {
                "id": self.id,
                "parcel": self.id.replace("CB", "073-18"),
                "address": self.address,
                "city": layout::NAME,
                "use": self.kind.word,
                "units": self.kind.units,
                "value": self.value,
                "primary_residence": self.kind.units.map(|_| is_primary),
                "flood_zone": if layout::metres_from_river(self.at) < 170.0 { "AE" } else { "X" },
                "year_built": self.year_built,
            },
        })
    }
}
