//! What a report says that its site is called, spelled one way.

use std::{collections::BTreeSet, fmt};

use serde_json::Value;
use sizeup_shared::{
    address::{self, Building, is_direction, is_suffix},
    eei::Shape,
    form::Finding,
};

use crate::model::{forms::catalogue, search};

/// The detail of a report on part of a block of flats, which does not say which part.
const UNTOLD: &str = "?";
/// An index holds the whole of it.
const LONGEST: usize = 400;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Identity {
    /// A facility's collection, or empty for a building.
    pub(super) kind: String,
    pub(crate) number: String,
    /// The street, or the facility's name.
    pub(crate) name: String,
    pub(crate) unit: String,
    pub(crate) outbuilding: String,
    /// What tells apart two things at one address or facility, such as the shops of one mall.
    pub(crate) detail: String,
    /// The part of a facility, such as a road's mile marker, or a building's town. It is stored apart
    /// from the rest, since a report that leaves it out may still be about the same part.
    pub(crate) part: String,
}

impl Identity {
    pub(crate) fn of(findings: &[Finding]) -> Option<Self> {
        let found = findings.iter().find_map(|finding| {
            let eei = catalogue().get(&finding.collection)?;
            let text = |name: &str| match finding
                .attributes
                .iter()
                .find(|own| own.name == name)
                .map(|own| &own.value)
            {
                Some(Value::String(text)) => text.clone(),
                Some(Value::Number(number)) => number.to_string(),
                _ => String::new(),
            };
            let told = eei.told_apart_by.iter().flat_map(|name| words(&text(name)));
            let detail = told.collect::<Vec<_>>().join(" ").chars().take(LONGEST / 2).collect();
            if eei.buildings {
                let building =
                    Self::of_building(&text("address"), &text("unit"), &text("structure"))?;
                let is_untold = text("dwelling") == "multi" && building.unit.is_empty();
                return Some(Self {
                    detail: if is_untold { UNTOLD.into() } else { detail },
                    ..building
                });
            }
            let spelled = |names: &[String]| {
                Vec::from_iter(names.iter().map(|name| facility_words(&text(name))))
            };
            let names = spelled(&eei.named_by);
            let is_whole = !names.is_empty() && !names.contains(&String::new());
            is_whole.then(|| Self {
                kind: eei.id.clone(),
                name: names.join(" "),
                part: part_of(&spelled(&eei.narrowed_by).join(" ")),
                detail,
                ..Self::default()
            })
        });
        found.filter(|identity| identity.to_string().len() <= LONGEST)
    }

    /// `None` unless the address has both a house number and a street.
    pub(crate) fn of_building(address: &str, unit: &str, structure: &str) -> Option<Self> {
        let [address, unit, structure] = [address, unit, structure].map(in_latin_letters);
        let Building { number, street, unit, outbuilding, locality } =
            Building::read(&address, &unit, &structure)?;
        Some(Self { number, name: street, unit, outbuilding, part: locality, ..Self::default() })
    }

    /// Reads what `Display` wrote, to suggest duplicates.
    pub(crate) fn stored(text: &str, part: String) -> Self {
        let mut parts = text.split('|').map(str::to_owned);
        let [kind, number, name, unit, outbuilding, detail] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        // Two names for a town keep two reports apart, and staff should then see the pair.
        let part = if kind.is_empty() { String::new() } else { part };
        Self { kind, number, name, unit, outbuilding, detail, part }
    }

    pub(crate) fn is_building(stored: &str) -> bool {
        stored.starts_with('|')
    }

    /// Whether one name covers many places, as a road's or a chain of filling stations' does.
    pub(super) fn has_parts(kind: &str) -> bool {
        catalogue()
            .get(kind)
            .is_some_and(|eei| !eei.narrowed_by.is_empty() || eei.geometry.contains(&Shape::Line))
    }

    /// Whether two reports with this stored identity are surely about one thing.
    pub(super) fn is_sure(stored: &str) -> bool {
        !stored.ends_with(UNTOLD)
    }

    /// Whether both are at an address, and name different occupants of it.
    pub(super) fn has_other_occupant(&self, other: &Self) -> bool {
        let (a, b) = (&self.detail, &other.detail);
        let are_named = [a, b].iter().all(|detail| !["", UNTOLD].contains(&detail.as_str()));
        self.kind.is_empty() && are_named && strsim::jaro_winkler(a, b) < 0.8
    }

    /// Whether the names differ by no more than a slip, or by words that one of them leaves out.
    pub(super) fn is_named_like(&self, other: &Self) -> bool {
        // Lot A is not Lot B, and one site's costs in two categories are not the same costs.
        let letter =
            |name: &str| name.rsplit(' ').next().filter(|word| word.len() == 1).map(str::to_owned);
        let are_lettered_apart =
            letter(&self.name).zip(letter(&other.name)).is_some_and(|(a, b)| a != b);
        are_like(&self.name, &other.name) && (self.kind.is_empty() || !are_lettered_apart)
    }

    /// Whether both name a part, and the two differ by no more than a slip.
    pub(super) fn has_part_like(&self, other: &Self) -> bool {
        !self.part.is_empty() && !other.part.is_empty() && are_like(&self.part, &other.part)
    }

    /// Whether their parts have different numbers, as two mile markers do.
    pub(super) fn has_other_part(&self, other: &Self) -> bool {
        let [a, b] = [self, other].map(|own| own.part.replace(|c: char| !c.is_ascii_digit(), ""));
        !a.is_empty() && !b.is_empty() && a != b
    }
}

/// Whether two names differ by no more than a slip, or by words that one of them leaves out.
pub(crate) fn are_like(a: &str, b: &str) -> bool {
    let core = |name: &str| -> String {
        name.split(' ').filter(|word| !is_suffix(word) && !is_direction(word)).collect()
    };
    let (mut a, mut b) = (core(a), core(b));
    if a.len() > b.len() {
        (a, b) = (b, a);
    }
    let digits = |name: &str| -> String {
        name.chars().take(a.len() + 1).filter(char::is_ascii_digit).collect()
    };
    let is_near =
        (a.len() >= 3 && b.starts_with(&a)) || strsim::osa_distance(&a, &b) <= (b.len() / 4).min(3);
    is_near && digits(&a) == digits(&b)
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, number, name, unit, outbuilding, detail, part: _ } = self;
        write!(f, "{kind}|{number}|{name}|{unit}|{outbuilding}|{detail}")
    }
}

/// A fraction is left for the address parser.
pub(crate) fn in_latin_letters(text: &str) -> String {
    let mut latin = String::with_capacity(text.len());
    for c in text.chars() {
        match deunicode::deunicode_char(c).filter(|_| !c.is_ascii() && !"½¼¾".contains(c)) {
            Some(letters) => latin.push_str(letters),
            None => latin.push(c),
        }
    }
    latin
}

/// In lower case, with no accents or punctuation, each in its short spelling.
pub(crate) fn words(text: &str) -> Vec<String> {
    address::words(&deunicode::deunicode(text))
}

/// Spells a facility's name one way, so that `I-40`, `I40` and `Interstate 40` are one road.
fn facility_words(text: &str) -> String {
    let mut spelled = Vec::new();
    for word in search::words(text) {
        match word.as_str() {
            "interstate" => spelled.push("i".to_owned()),
            "mm" | "mp" | "milepost" | "mi" => spelled.push("mile".to_owned()),
            "marker" | "post" if spelled.last().is_some_and(|last| last == "mile") => {}
            _ => spelled.push(word),
        }
    }
    spelled.join(" ")
}

/// Keeps only the telling words, in one order: `Elm St bridge` is `the bridge at Elm`.
fn part_of(spelled: &str) -> String {
    const FILLERS: [&str; 9] = ["at", "the", "near", "by", "of", "on", "over", "and", "from"];
    let mut words = Vec::from_iter(
        spelled.split_whitespace().filter(|word| !FILLERS.contains(word) && !is_suffix(word)),
    );
    // Numbers keep their own order, after the rest.
    words.sort_by_key(
        |word| if word.starts_with(|c: char| c.is_ascii_digit()) { "~" } else { word },
    );
    words.join(" ")
}

/// Whether one part only says more than the other, and neither has a number that the other lacks.
pub(crate) fn is_one_part(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|part| BTreeSet::from_iter(part.split(' ')));
    let is_number = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
    (a.is_subset(&b) || b.is_subset(&a)) && !a.symmetric_difference(&b).any(is_number)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(address: &str, unit: &str, structure: &str) -> Option<String> {
        Identity::of_building(address, unit, structure).map(|identity| identity.to_string())
    }

    #[test]
    fn spellings_of_one_address_are_one() {
        for (address, unit) in [
            ("12 North Peña Street, Apt. #4B", ""),
            ("12 n. pena st #4b", ""),
            ("Unit 4B, 12 N Pena St, Memphis, TN 38103", ""),
            ("12, N PENA STR 38103", "apt 4b"),
            ("12 N Pena St, 4B", "4B"),
        ] {
            assert_eq!(
                key(address, unit, "House with garage").unwrap(),
                "|12|n pena st|4b||",
                "{address}"
            );
        }
    }

    #[test]
    fn what_tells_buildings_apart_is_kept() {
        let keys = [
            key("12 Elm St", "", ""),
            key("12 Elm Ct", "", ""),
            key("12 N Elm St", "", ""),
            key("12A Elm St", "", ""),
            key("12 1/2 Elm St", "", ""),
            key("12 Elm St, rear", "", ""),
            key("12 Elm St", "2", ""),
            key("12 Elm St, Apt PH", "", ""),
            key("12 Elm St, Unit GG", "", ""),
            key("12 Elm St, left side", "", ""),
            key("12 Elm St, right side", "", ""),
            key("12 Elm St, guest house", "", ""),
            key("12 Elm St", "", "Large metal shed behind the house"),
            key("12 Elm St", "", "Detached garage"),
            key("12 County Road 14", "", ""),
            key("12 County Road 15", "", ""),
        ];
        let distinct: std::collections::BTreeSet<_> = keys.iter().flatten().collect();
        assert_eq!(distinct.len(), keys.len(), "{keys:?}");
    }

    #[test]
    fn a_street_or_a_block_names_no_building() {
        for address in ["", "Elm St", "5th Ave", "200 block of Elm St", "12", "0 Elm St", "Apt 4"] {
            assert_eq!(key(address, "", ""), None, "{address}");
        }
    }
}
