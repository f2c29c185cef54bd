//! Street addresses, spelled one way so that phone and server can tell when two name one building.
//! It serves Sizeup's own crates, and is no public API.

mod street;

pub use street::{completed, street_of};

/// Each word with the others that people write for it.
const SPELLINGS: &[(&str, &[&str])] = &[
    ("n", &["north"]),
    ("s", &["south"]),
    ("e", &["east"]),
    ("w", &["west"]),
    ("ne", &["northeast"]),
    ("nw", &["northwest"]),
    ("se", &["southeast"]),
    ("sw", &["southwest"]),
    ("1st", &["first"]),
    ("2nd", &["second"]),
    ("3rd", &["third"]),
    ("4th", &["fourth"]),
    ("5th", &["fifth"]),
    ("6th", &["sixth"]),
    ("7th", &["seventh"]),
    ("8th", &["eighth"]),
    ("9th", &["ninth"]),
    ("10th", &["tenth"]),
    ("mt", &["mount"]),
    ("ft", &["fort"]),
];
const SUFFIXES: &[(&str, &[&str])] = &[
    ("st", &["street", "str", "saint"]),
    ("ave", &["avenue", "av", "avenida"]),
    ("rd", &["road"]),
    ("dr", &["drive", "drv"]),
    ("ln", &["lane"]),
    ("blvd", &["boulevard", "bl"]),
    ("ct", &["court"]),
    ("pl", &["place"]),
    ("cir", &["circle"]),
    ("ter", &["terrace", "terr"]),
    ("way", &["wy"]),
    ("hwy", &["highway"]),
    ("pkwy", &["parkway"]),
    ("trl", &["trail"]),
    ("cv", &["cove"]),
    ("rte", &["route", "rt"]),
    ("sq", &["square"]),
];
/// Words after which a unit's number follows.
const UNIT_WORDS: &[&str] = &[
    "#",
    "apt",
    "apartment",
    "unit",
    "ste",
    "suite",
    "lot",
    "space",
    "spc",
    "bldg",
    "building",
    "trailer",
    "floor",
    "room",
    "apto",
    "apartamento",
    "departamento",
    "depto",
    "lote",
    "unidad",
];
/// Buildings that share an address with a house and are not that house.
const OUTBUILDINGS: &[&str] = &[
    "garage",
    "shed",
    "barn",
    "carport",
    "outbuilding",
    "utility",
    "workshop",
    "guesthouse",
    "adu",
    "guest",
    "cottage",
    "casita",
];
/// Words for a part of a building or lot, which serve as a unit's number.
const SIDES: &[&str] = &[
    "rear",
    "front",
    "back",
    "left",
    "right",
    "upper",
    "lower",
    "upstairs",
    "downstairs",
    "basement",
];
/// After these, any word is a unit's name. The other unit words are also found in streets' names.
const SURE_UNIT_WORDS: &[&str] = &["#", "apt", "apartment", "unit", "suite"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Building {
    pub number: String,
    pub street: String,
    pub unit: String,
    pub outbuilding: String,
}

impl Building {
    /// `None` unless the address has both a house number and a street.
    pub fn read(address: &str, unit: &str, structure: &str) -> Option<Self> {
        let (mut line, mut units) = (Vec::new(), Vec::new());
        for part in address.split([',', ';', '\n']) {
            let rest = take_units(words(part), &mut units);
            match &rest[..] {
                _ if line.len() < 2 => line.extend(rest),
                [word] if is_unit(word) && !is_zip(word) => units.push(word.clone()),
                [word, kind]
                    if is_unit(word) && ["side", "house", "half"].contains(&kind.as_str()) =>
                {
                    units.push(word.clone())
                }
                [_, word] if OUTBUILDINGS.contains(&word.as_str()) => units.push(word.clone()),
                // A town, a state or a ZIP code.
                _ => {}
            }
        }
        let own = take_units(words(unit), &mut units);
        units.extend(own);

        let (first, mut street) = line.split_first()?;
        let (number, letter) = first.split_at(first.bytes().take_while(u8::is_ascii_digit).count());
        // "5th Ave" and "200 block of Elm" name no house.
        if number.is_empty()
            || letter.len() > 1
            || street.iter().any(|word| word == "block" || word == "blk")
        {
            return None;
        }
        if let [rest @ .., suffix, last] = street
            && !rest.is_empty()
            && is_suffix(suffix)
            && is_zip(last)
        {
            street = &street[..street.len() - 1];
        }
        units.extend((!letter.is_empty()).then(|| letter.to_owned()));
        units.dedup();
        let described = words(structure);
        // "House with garage" is a house, and "garage behind house" is a garage.
        let mut head =
            described.iter().take_while(|word| !["with", "and", "w"].contains(&word.as_str()));
        let outbuilding = head.find(|word| OUTBUILDINGS.contains(&word.as_str()));
        let number = number.trim_start_matches('0').to_owned();
        (!street.is_empty() && !number.is_empty()).then(|| Self {
            number,
            street: street.join(" "),
            unit: units.join(" "),
            outbuilding: outbuilding.cloned().unwrap_or_default(),
        })
    }
}

/// In lower case, with no punctuation, each in its short spelling.
pub fn words(text: &str) -> Vec<String> {
    let plain = text.to_lowercase().replace('\'', "").replace('#', " # ");
    let words =
        plain.split(|c: char| !c.is_alphanumeric() && c != '#').filter(|word| !word.is_empty());
    let short = |word| SPELLINGS.iter().chain(SUFFIXES).find(|(_, long)| long.contains(&word));
    words.map(|word| short(word).map_or(word, |(short, _)| short).to_owned()).collect()
}

/// Moves each unit's number to `units`, and gives the words that are left.
fn take_units(words: Vec<String>, units: &mut Vec<String>) -> Vec<String> {
    let (mut rest, mut words) = (Vec::new(), words.into_iter().peekable());
    while let Some(word) = words.next() {
        if !UNIT_WORDS.contains(&word.as_str()) {
            rest.push(word);
        } else if let Some(unit) = words.next_if(|next| {
            is_unit(next) || (next != "#" && SURE_UNIT_WORDS.contains(&word.as_str()))
        }) {
            units.push(unit);
        } else if words.peek().is_none_or(|next| next != "#") {
            rest.push(word);
        }
    }
    rest
}

fn is_unit(word: &str) -> bool {
    let is_letter = word.len() == 1 && word != "#";
    is_letter
        || word.contains(|c: char| c.is_ascii_digit())
        || SIDES.contains(&word)
        || OUTBUILDINGS.contains(&word)
}

pub fn is_suffix(word: &str) -> bool {
    SUFFIXES.iter().any(|(short, _)| *short == word)
}

fn is_zip(word: &str) -> bool {
    word.len() == 5 && word.bytes().all(|b| b.is_ascii_digit())
}

/// Whether each names a building, and not the same one. A street may be written more or less fully.
pub fn are_different(a: &str, b: &str) -> bool {
    let Some((a, b)) = Building::read(a, "", "").zip(Building::read(b, "", "")) else {
        return false;
    };
    let is_same_street = a.street.starts_with(&b.street) || b.street.starts_with(&a.street);
    let have_units = !a.unit.is_empty() && !b.unit.is_empty();
    a.number != b.number || !is_same_street || (have_units && a.unit != b.unit)
}

pub fn is_direction(word: &str) -> bool {
    SPELLINGS[..8].iter().any(|(short, _)| *short == word)
}

#[cfg(test)]
mod tests {
    #[test]
    fn addresses_differ_only_if_both_name_a_building() {
        let differs = |other| super::are_different("308 Pine St, Apt 1", other);
        assert_eq!(["310 Pine St", "308 Oak St", "308 Pine St #2"].map(differs), [true; 3]);
        assert_eq!(["308 Pine St, Lote 2", "308 Pine St apto 1"].map(differs), [true, false]);
        assert_eq!(["308 pine street", "308 Pine", "Water tower", "310"].map(differs), [false; 4]);
    }
}
