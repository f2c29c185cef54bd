//! Reads the streets and the water out of a Mapbox vector tile.

use super::{Tile, grid::unproject};

/// A street, or one ring of some water.
pub(crate) struct Outline {
    pub(crate) name: String,
    pub(crate) is_water: bool,
    /// Longitudes and latitudes.
    pub(crate) places: Vec<[f64; 2]>,
}

const LINE: u64 = 2;
const POLYGON: u64 = 3;

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|byte| *byte < 0x80)? + 1;
    let own = bytes.split_off(..length)?;
    Some(own.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)))
}

/// A message's fields, up to any that is damaged: each one's number, and its value or its bytes.
fn fields(mut bytes: &[u8]) -> impl Iterator<Item = (u64, u64, &[u8])> + Clone {
    std::iter::from_fn(move || {
        let key = varint(&mut bytes)?;
        let (number, length) = match key & 7 {
            0 => (varint(&mut bytes)?, 0),
            1 => (0, 8),
            2 => (0, varint(&mut bytes)?.try_into().ok()?),
            5 => (0, 4),
            _ => return None,
        };
        Some((key >> 3, number, bytes.split_off(..length)?))
    })
}

fn parts(message: &[u8], field: u64) -> impl Iterator<Item = &[u8]> {
    fields(message).filter(move |own| own.0 == field).map(|own| own.2)
}

fn number(message: &[u8], field: u64) -> Option<u64> {
    fields(message).find(|own| own.0 == field).map(|own| own.1)
}

fn packed(message: &[u8], field: u64) -> Vec<u64> {
    let mut bytes = parts(message, field).next().unwrap_or_default();
    std::iter::from_fn(|| varint(&mut bytes)).collect()
}

/// The paths that a feature's commands draw, in the tile's own units.
fn paths(commands: &[u64]) -> Vec<Vec<[f64; 2]>> {
    let (mut all, mut pen, mut words) = (Vec::<Vec<_>>::new(), [0.0; 2], commands.iter());
    while let Some(command) = words.next() {
        let is_move = command & 7 == 1;
        for _ in (0..command >> 3).take_while(|_| command & 7 != 7) {
            for at in &mut pen {
                let Some(step) = words.next() else { return all };
                *at += ((step >> 1) as i64 ^ -((step & 1) as i64)) as f64;
            }
            if is_move {
                all.push(Vec::new());
            }
            all.last_mut().into_iter().for_each(|path| path.push(pen));
        }
    }
    all
}

/// It knows the layers of Protomaps and of OpenMapTiles. Any other bytes give nothing.
pub(crate) fn outlines(tile: Tile, bytes: &[u8]) -> Vec<Outline> {
    let ([left, top, right, _], mut all) = (tile.square(0.0), Vec::new());
    for layer in parts(bytes, 3) {
        let wanted = match parts(layer, 1).next().unwrap_or_default() {
            b"roads" | b"transportation" | b"transportation_name" => LINE,
            b"water" => POLYGON,
            _ => continue,
        };
        let name_key = parts(layer, 3).position(|key| key == b"name").map(|at| at as u64);
        let values = Vec::from_iter(parts(layer, 4));
        let unit = (right - left) / number(layer, 5).unwrap_or(4_096).max(1) as f64;
        for feature in parts(layer, 2).filter(|own| number(own, 3) == Some(wanted)) {
            let tags = packed(feature, 2);
            let tag = tags.chunks_exact(2).find(|pair| Some(pair[0]) == name_key);
            let name = tag.and_then(|pair| parts(values.get(pair[1] as usize)?, 1).next());
            all.extend(
                paths(&packed(feature, 4)).into_iter().map(|path| Outline {
                    name: String::from_utf8_lossy(name.unwrap_or_default()).into_owned(),
                    is_water: wanted == POLYGON,
                    places: path
                        .iter()
                        .map(|[x, y]| unproject([left + x * unit, top + y * unit]))
                        .collect(),
                }),
            );
        }
    }
    all
}
