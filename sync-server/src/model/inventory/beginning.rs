//! The addresses that someone may mean by the beginning that they have typed. Pure.

use sizeup_shared::address::{is_direction, is_suffix, may_be_one_unit};

use super::{
    Building, Fit, Spelling,
    link::{at_address, only_one},
};
use crate::model::sites::{Identity, in_latin_letters, words};

/// Nothing is matched by less of a street than this, so that a house number lists no buildings.
const FEWEST_CHARACTERS: usize = 3;
const LONGEST: usize = 200;

/// A house number and some of a street.
pub(crate) struct Beginning {
    /// It is read as a whole address, so its street and unit may be wrong until it is one.
    pub(crate) spelling: Spelling,
    words: Vec<Word>,
}

struct Word {
    written: String,
    short: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Likeness {
    /// The address starts with all that was typed.
    Starts,
    /// The whole address was typed, in another way.
    Same,
    /// It differs by a slip, or by the last word.
    Near,
}

/// An address to offer.
pub(crate) struct Match<'a> {
    pub(crate) building: &'a Building,
    /// A report with this address is linked to the building, unless the roll has its twin.
    pub(crate) address: String,
    /// Whether the address has a typed unit that the roll does not list.
    pub(crate) is_portion: bool,
}

fn words_after_number(address: &str) -> Vec<Word> {
    let text = in_latin_letters(address).to_lowercase().replace('\'', "");
    let rest = text.split_whitespace().skip(1).skip_while(|part| part.contains(['/', '½']));
    let each = rest.flat_map(|part| part.split(|c: char| !c.is_alphanumeric()));
    each.filter(|word| !word.is_empty())
        .map(|word| Word { written: word.to_owned(), short: words(word).concat() })
        .collect()
}

fn is_enough(words: &[Word]) -> bool {
    words.iter().map(|word| word.short.len()).sum::<usize>() >= FEWEST_CHARACTERS
}

/// A direction before the street may be left out. The last word may be unfinished.
fn starts(typed: &[Word], address: &[Word]) -> bool {
    let from = |address: &[Word]| {
        typed.len() <= address.len()
            && typed.iter().zip(address).enumerate().all(|(at, (ours, theirs))| {
                let is_begun = theirs.written.starts_with(&ours.written);
                ours.short == theirs.short || (at + 1 == typed.len() && is_begun)
            })
    };
    let has_direction = address.first().is_some_and(|word| is_direction(&word.short));
    is_enough(typed) && (from(address) || (has_direction && from(&address[1..])))
}

impl Beginning {
    /// `None` until there is enough to match.
    pub(crate) fn read(typed: &str) -> Option<Self> {
        let words = words_after_number(typed);
        if typed.len() > LONGEST || !is_enough(&words) {
            return None;
        }
        // Half a street's name may read as a unit or a state, and leave no street.
        let first = typed.split_whitespace().next()?;
        let spelling = Spelling::of(typed, "", "").or_else(|| {
            let sample = Spelling::of(&format!("{first} Main St"), "", "")?;
            Some(Spelling { street: String::new(), ..sample })
        })?;
        Some(Self { spelling, words })
    }

    fn likeness(&self, address: &str, spelling: &Spelling) -> Option<Likeness> {
        let typed = &self.spelling;
        let words = words_after_number(address);
        if typed.number != spelling.number {
            return None;
        }
        if starts(&self.words, &words) {
            return Some(Likeness::Starts);
        }
        if !spelling.unit.starts_with(&typed.unit) && !may_be_one_unit(&typed.unit, &spelling.unit)
        {
            return None;
        }
        let is_name =
            |word: &str| word.len() >= FEWEST_CHARACTERS && !is_suffix(word) && !is_direction(word);
        let (last, before) = self.words.split_last()?;
        // Another number is another road.
        let is_unfinished = !last.written.starts_with(|c: char| c.is_ascii_digit());
        match typed.fit(spelling).filter(|_| !typed.street.is_empty()) {
            Some(Fit::Exact | Fit::Shortened) => Some(Likeness::Same),
            Some(Fit::Near) if typed.street.split(' ').any(is_name) => Some(Likeness::Near),
            _ => (is_unfinished && starts(before, &words)).then_some(Likeness::Near),
        }
    }

    /// Whether a report's address may be the one that is being typed.
    pub(crate) fn may_mean(&self, address: &str, spelling: &Spelling) -> bool {
        self.likeness(address, spelling).is_some()
    }

    /// The best few of the buildings that `is_offered`. `numbered` has all with the house number.
    pub(crate) fn matches<'a>(
        &self,
        numbered: &'a [Building],
        is_offered: impl Fn(&Building) -> bool,
        most: usize,
    ) -> Vec<Match<'a>> {
        let each = numbered.iter().filter(|own| is_offered(own)).filter_map(|building| {
            let spelling = building.spelling.as_ref()?;
            let likeness = self.likeness(&with_town(building)?, spelling)?;
            Some((likeness, spelling, building))
        });
        let mut found = Vec::from_iter(each);
        if found.iter().any(|(likeness, ..)| *likeness != Likeness::Near) {
            found.retain(|(likeness, ..)| *likeness != Likeness::Near);
        }
        let unit = &self.spelling.unit;
        if !unit.is_empty() && found.iter().any(|(_, own, _)| own.unit == *unit) {
            found
                .retain(|(likeness, own, _)| *likeness == Likeness::Starts || !own.unit.is_empty());
        }
        // One unit of each address comes first, so that a block of flats cannot hide a house.
        found.sort_by_key(|&(_, own, _)| (&own.street, &own.town, own.unit.len(), &own.unit));
        let addresses = found.chunk_by(|a, b| (&a.1.street, &a.1.town) == (&b.1.street, &b.1.town));
        let mut ranked = Vec::from_iter(addresses.flat_map(|units| units.iter().enumerate()));
        ranked.sort_by_key(|(rank, _)| *rank);
        let offers = ranked.into_iter().take(most).map(|(_, &(likeness, spelling, building))| {
            let is_portion =
                likeness != Likeness::Starts && spelling.unit.is_empty() && !unit.is_empty();
            let mut named = building.clone();
            if is_portion {
                named.unit = Some(unit.to_uppercase());
            }
            Match { building, address: linking_address(&named, numbered), is_portion }
        });
        offers.collect()
    }
}

fn with_town(building: &Building) -> Option<String> {
    let address = building.full_address()?;
    Some(building.city.as_ref().map_or(address.clone(), |city| format!("{address}, {city}")))
}

/// The shortest way to write a building's address that a report would be linked to it by.
fn linking_address(building: &Building, numbered: &[Building]) -> String {
    let links = |address: &String| {
        Identity::of_building(address, "", "").is_some_and(|identity| {
            let spelling = Spelling::of_identity(&identity, &identity.part);
            let linked = only_one(&spelling.unit, &at_address(&spelling, numbered.iter()));
            linked.is_some_and(|linked| linked.id == building.id)
        })
    };
    // A roll may run the town into the street, where the parser needs a comma to see it.
    let respelled = building.spelling.as_ref().map(|Spelling { number, street, town, .. }| {
        let address = Some(format!("{number} {street}").to_uppercase());
        let city = Some(town.to_uppercase()).filter(|town| !town.is_empty());
        Building { address, city, unit: building.unit.clone(), ..Building::default() }
    });
    let ways =
        [building.full_address(), with_town(building), respelled.as_ref().and_then(with_town)];
    ways.into_iter().flatten().find(links).or_else(|| with_town(building)).unwrap_or_default()
}
