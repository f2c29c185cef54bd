//! The numbers by which buildings are found. They are stored, so none of this may change. Each has
//! its kind in its top bits. Two things may share one, so whatever is found must be checked.

use std::ops::RangeInclusive;

use super::{Building, Spelling};

const ID: i64 = 0;
const ADDRESS: i64 = 1 << 60;
const PARCEL: i64 = 2 << 60;
const CELL: i64 = 3 << 60;

/// A cell is about 280 m high.
const CELLS_PER_DEGREE: f64 = 400.0;
const COLUMN_BITS: u32 = 20;
/// An outline that is more cells across than this is found only near its point.
const WIDEST: i64 = 8;

/// FNV-1a, with its top bits stirred.
fn hash(bytes: impl IntoIterator<Item = u8>, bits: u32) -> i64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, step);
    ((hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as i64
}

/// It is shared by the rows that repeat one id.
pub(crate) fn of_id(id: &str) -> i64 {
    ID | hash(Building::stem(id).bytes(), 60)
}

/// Next year's roll has the same, and another agency's file has not.
pub(crate) fn of_headings(headings: &[String]) -> i64 {
    hash(headings.iter().flat_map(|own| own.bytes().chain([0])), 60)
}

/// With no case or punctuation, in which rolls differ.
pub(super) fn plain_parcel(parcel: &str) -> impl Iterator<Item = u8> {
    let marks = parcel.bytes().filter(|byte| !byte.is_ascii() || byte.is_ascii_alphanumeric());
    marks.map(|byte| byte.to_ascii_uppercase())
}

pub(crate) fn of_parcel(parcel: &str) -> i64 {
    PARCEL | hash(plain_parcel(parcel), 60)
}

/// It is shared by every spelling that could match, and by all the units at one address.
pub(crate) fn of_address(spelling: &Spelling) -> i64 {
    of_house_number(spelling).start() | hash(spelling.first_word().bytes(), 30)
}

/// Those of every address with its house number.
pub(crate) fn of_house_number(spelling: &Spelling) -> RangeInclusive<i64> {
    let first = ADDRESS | hash(spelling.number.bytes(), 30) << 30;
    first..=first + (1 << 30) - 1
}

fn cell_of(lon: f64, lat: f64) -> [i64; 2] {
    [lon.clamp(-180.0, 180.0) + 180.0, lat.clamp(-90.0, 90.0) + 90.0]
        .map(|degrees| (degrees * CELLS_PER_DEGREE) as i64)
}

/// Those of the cells that a box touches, a row at a time.
pub(crate) fn of_box(
    [west, south, east, north]: [f64; 4],
) -> impl Iterator<Item = RangeInclusive<i64>> {
    let ([left, bottom], [right, top]) = (cell_of(west, south), cell_of(east, north));
    (bottom..=top).map(move |y| CELL | y << COLUMN_BITS | left..=CELL | y << COLUMN_BITS | right)
}

/// All that a building is found by.
pub(crate) fn all(building: &Building) -> Vec<i64> {
    let mut keys = vec![of_id(&building.id)];
    keys.extend(building.spelling.as_ref().map(of_address));
    keys.extend(building.parcel.as_deref().map(of_parcel));
    if let Some((at, [west, south, east, north])) = building.at.zip(building.bounds()) {
        let reach = WIDEST as f64 / CELLS_PER_DEGREE;
        let near = [
            west.max(at.lon - reach),
            south.max(at.lat - reach),
            east.min(at.lon + reach),
            north.min(at.lat + reach),
        ];
        keys.extend(of_box(near).flatten());
    }
    keys
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_as_they_were_stored() {
        assert_eq!([of_id("A-1"), of_id("A-1~2")], [1_121_630_381_084_167_290; 2]);
        assert_eq!(of_parcel("001-a 7"), of_parcel("001A7"));
        assert_eq!(
            Vec::from_iter(of_box([-90.0, 35.0, -90.0, 35.0]).flatten()),
            [3_458_764_566_249_376_928]
        );
    }
}
