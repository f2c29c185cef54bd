//! An address spelled one way, and how well a report's fits a building's.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use sizeup_shared::address::{Address, is_direction, is_suffix};

use crate::model::sites::{Identity, are_like, in_latin_letters, is_one_part, words};

/// A street that ends with one of these has its suffix. `Oak Hill` may be short for `Oak Hill Rd`.
const PLAIN_SUFFIXES: [&str; 12] =
    ["st", "ave", "rd", "dr", "ln", "ct", "blvd", "way", "pl", "cir", "ter", "pkwy"];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Spelling {
    pub(crate) number: String,
    pub(crate) street: String,
    pub(crate) unit: String,
    pub(crate) town: String,
}

/// The best first. Units are not compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Exact,
    /// Exact, but for a suffix that the roll leaves out.
    Shortened,
    /// Only a person can tell.
    Near,
}

impl Spelling {
    /// Reads a roll's address. Words after its street are its town, unless it has another.
    pub(crate) fn of(address: &str, unit: &str, city: &str) -> Option<Self> {
        let mut parts = Address::read(&in_latin_letters(address), &in_latin_letters(unit));
        let mut town = if city.is_empty() { parts.town.clone() } else { words(city).join(" ") };
        if town.is_empty() {
            town = std::mem::take(&mut parts.extra);
        }
        let street = parts.street();
        let without_town = street.strip_suffix(&town).and_then(|rest| rest.strip_suffix(' '));
        // In `12 N Memphis`, the town's name is the street's.
        let street = without_town.filter(|rest| !is_direction(rest)).unwrap_or(&street).to_owned();
        (!parts.number.is_empty() && !street.is_empty()).then_some(Self {
            number: parts.number,
            street,
            unit: parts.unit,
            town,
        })
    }

    /// A report's. Its street may still end with its town.
    pub(crate) fn of_identity(identity: &Identity, town: &str) -> Self {
        Self {
            number: identity.number.clone(),
            street: identity.name.clone(),
            unit: identity.unit.clone(),
            town: town.to_owned(),
        }
    }

    pub(crate) fn first_word(&self) -> &str {
        self.street.split(' ').find(|word| !is_direction(word)).unwrap_or(&self.street)
    }

    /// How well this fits the address of a building on the `roll`.
    pub(crate) fn fit(&self, roll: &Self) -> Option<Fit> {
        if self.number != roll.number {
            return None;
        }
        let [ours, theirs] = [self, roll].map(|own| Vec::from_iter(own.street.split(' ')));
        if self.is_same(&ours, roll, &theirs) {
            return Some(Fit::Exact);
        }
        let may_be_short = !theirs.iter().skip(1).any(|word| PLAIN_SUFFIXES.contains(word));
        let suffixes = (1..ours.len()).filter(|&at| may_be_short && is_suffix(ours[at]));
        let mut shortened = suffixes.map(|at| [&ours[..at], &ours[at + 1..]].concat());
        if shortened.any(|ours| self.is_same(&ours, roll, &theirs)) {
            return Some(Fit::Shortened);
        }
        are_like(&self.street, &roll.street).then_some(Fit::Near)
    }

    /// Whether two streets differ at most by a town at the end of one, and the towns may be one.
    fn is_same(&self, ours: &[&str], roll: &Self, theirs: &[&str]) -> bool {
        let agree = |a: &str, b: &str| a.is_empty() || b.is_empty() || is_one_part(a, b);
        match (ours.strip_prefix(theirs), theirs.strip_prefix(ours)) {
            (Some([]), _) => agree(&self.town, &roll.town),
            (Some(more), _) => {
                let has_ended = theirs.iter().skip(1).any(|word| is_suffix(word));
                let is_town = !is_direction(more[0]) && !is_suffix(more[0]);
                let more = more.join(" ");
                more == roll.town || (has_ended && is_town && agree(&more, &roll.town))
            }
            (_, Some(more)) => more.join(" ") == self.town,
            _ => false,
        }
    }

    /// This address with the street and the town of a neighbour's, if it is on that street.
    pub(crate) fn on_street_of(&self, neighbour: &Self) -> Option<Self> {
        let own =
            Self { number: self.number.clone(), unit: self.unit.clone(), ..neighbour.clone() };
        self.fit(&own).is_some_and(|fit| fit != Fit::Near).then_some(own)
    }

    /// Whether two rolls mean one address and unit by these.
    pub(crate) fn is_one_with(&self, other: &Self) -> bool {
        let fits = |a: &Self, b| a.fit(b).is_some_and(|fit| fit != Fit::Near);
        self.unit == other.unit && (fits(self, other) || fits(other, self))
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}|{}|{}|{}", self.number, self.street, self.unit, self.town)
    }
}

impl FromStr for Spelling {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parts = text.split('|').map(str::to_owned);
        let [number, street, unit, town] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        Ok(Self { number, street, unit, town })
    }
}

#[cfg(test)]
mod tests {
    use super::{Fit::*, *};
    use crate::model::inventory::keys;

    #[test]
    fn a_report_fits_a_roll_however_that_writes_its_addresses() {
        for (report, roll, city, fit) in [
            ("12 North Peña Street", "12 N PENA ST", "", Some(Exact)),
            ("12 Elm St", "12 ELM ST MEMPHIS", "", Some(Exact)),
            ("12 Elm St", "12 ELM ST MEMPHIS TN 38103", "", Some(Exact)),
            ("12 Elm St, Memphis, TN", "12 ELM ST", "Memphis", Some(Exact)),
            ("12 Elm St Memphis", "12 ELM ST", "", Some(Exact)),
            ("12 Elm St", "12 ELM", "", Some(Shortened)),
            ("12 Elm St NW", "12 ELM NW", "", Some(Shortened)),
            ("12 Elm St", "12 ELM MEMPHIS", "MEMPHIS", Some(Shortened)),
            ("12 Elm St, Memphis", "12 ELM MEMPHIS", "", Some(Shortened)),
            ("12 Oak Hill Rd", "12 OAK HILL", "", Some(Shortened)),
            ("12 Elm St, Bartlett, TN", "12 ELM ST MEMPHIS", "", Some(Near)),
            ("12 Elm Ave", "12 ELM ST", "", Some(Near)),
            ("12 Elm", "12 ELM ST", "", Some(Near)),
            ("12 N Elm St", "12 ELM ST", "", Some(Near)),
            ("12 Elm St NW", "12 ELM ST", "", Some(Near)),
            ("12 Magnolai St", "12 MAGNOLIA ST", "", Some(Near)),
            ("12 Oak St", "12 ELM ST", "", None),
            ("14 Elm St", "12 ELM ST", "", None),
            ("12 County Road 14", "12 COUNTY ROAD 15", "", None),
        ] {
            let identity = Identity::of_building(report, "", "").unwrap();
            let ours = Spelling::of_identity(&identity, &identity.part);
            let theirs = Spelling::of(roll, "", city).unwrap();
            assert_eq!(ours.fit(&theirs), fit, "{report} and {roll}");
            if fit.is_some_and(|fit| fit != Near) {
                assert_eq!(keys::of_address(&ours), keys::of_address(&theirs), "{report}");
            }
        }
    }
}
