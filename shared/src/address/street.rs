//! Going from one house to the next along a street. Where in doubt these give nothing, since no
//! help is better than a wrong address.

use super::{UNIT_WORDS, is_direction, is_suffix, is_unit, words};

/// Words before which a road has a number of its own, as in "County Road 14".
const NUMBERED_ROADS: &[&str] = &["county", "co", "state", "us", "farm", "market", "ranch"];

/// The street of an address as it was typed, less its house number, unit and town.
pub fn street_of(address: &str) -> Option<String> {
    let (_, rest) = address.split([',', ';', '\n']).find_map(split_number)?;
    let unit = (1..rest.len()).find(|&at| starts_unit(&rest[at..]));
    let mut street = &rest[..unit.unwrap_or(rest.len())];
    let short = Vec::from_iter(street.iter().map(|word| words(word).concat()));
    let first = short.first()?;
    // In "12 A Elm St" the letter may be the house's, and "200 block of Elm" names no house.
    let is_letter = first.len() == 1 && !is_direction(first) && short.len() > 2;
    if is_letter
        || first.bytes().all(|byte| byte.is_ascii_digit())
        || starts_unit(street)
        || short.iter().any(|word| word == "block" || word == "blk")
    {
        return None;
    }
    let suffix = short.iter().rposition(|word| is_suffix(word));
    let after = suffix.map_or(1, |suffix| suffix + 1);
    let odd = (after..short.len()).find(|&at| is_unit(&short[at]) && !is_direction(&short[at]));
    match (odd, suffix) {
        (None, _) => {}
        (Some(_), None) => return None,
        (Some(odd), Some(suffix))
            if odd == after && (suffix == 0 || NUMBERED_ROADS.contains(&&*short[suffix - 1])) =>
        {
            let has_direction = short.get(odd + 1).is_some_and(|word| is_direction(word));
            street = &street[..=odd + usize::from(has_direction)];
        }
        (Some(_), Some(0)) => return None,
        (Some(_), Some(suffix)) if ["rd", "hwy", "rte"].contains(&&*short[suffix]) => return None,
        (Some(odd), Some(_)) => street = &street[..odd],
    }
    Some(street.join(" "))
}

/// The whole address, if only a house number and perhaps a unit were `typed`.
pub fn completed(typed: &str, street: &str) -> Option<String> {
    let typed = typed.replace(',', " ");
    let (number, rest) = split_number(&typed)?;
    let number = number.join(" ");
    match rest[..] {
        [] => Some(format!("{number} {street}")),
        [letter] if letter.len() == 1 && letter.chars().all(char::is_alphabetic) => {
            Some(format!("{number}{letter} {street}"))
        }
        _ => starts_unit(&rest).then(|| format!("{number} {street}, {}", rest.join(" "))),
    }
}

/// The words of the house number that starts a line, as in `12`, `12B`, `12-14` or `12 1/2`, and
/// the words after it.
fn split_number(line: &str) -> Option<(Vec<&str>, Vec<&str>)> {
    let mut number = Vec::from_iter(line.split_whitespace());
    let first = number.first()?;
    let letters = first.chars().filter(|c| c.is_alphabetic()).count();
    if !first.starts_with(|c: char| c.is_ascii_digit()) || letters > 1 {
        return None;
    }
    let has_half = number.get(1).is_some_and(|word| ["1/2", "½", "1/4", "3/4"].contains(word));
    let rest = number.split_off(1 + usize::from(has_half));
    Some((number, rest))
}

fn starts_unit(rest: &[&str]) -> bool {
    match &words(&rest.join(" "))[..] {
        [word, next, ..] => UNIT_WORDS.contains(&word.as_str()) && (is_unit(next) || next == "#"),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_street_is_kept_whole_and_alone_or_not_at_all() {
        for (address, street) in [
            ("12 Elm St", "Elm St"),
            (" 12B  N. Peña Street ", "N. Peña Street"),
            ("12 1/2 Elm St", "Elm St"),
            ("12-14 Elm St NW", "Elm St NW"),
            ("12 Elm St Apt 4", "Elm St"),
            ("12 Elm St #4, Memphis, TN", "Elm St"),
            ("Apt 4, 12 Elm St", "Elm St"),
            ("12 Elm St 4B", "Elm St"),
            ("12 Front St rear", "Front St"),
            ("120 5th Ave", "5th Ave"),
            ("12 B St", "B St"),
            ("12 Broadway", "Broadway"),
            ("900 County Road 14", "County Road 14"),
            ("900 Highway 61 Lot 7", "Highway 61"),
            ("900 Highway 61 N", "Highway 61 N"),
            ("12 St Charles 4B", ""),
            ("5th Ave", ""),
            ("Elm St", ""),
            ("12", ""),
            ("12 Apt 4", ""),
            ("12 A Elm St", ""),
            ("12 & 14 Elm St", ""),
            ("12 Broadway 4B", ""),
            ("12 Mill Rd 4", ""),
            ("200 block of Elm St", ""),
        ] {
            assert_eq!(street_of(address).unwrap_or_default(), street, "{address}");
        }
    }

    #[test]
    fn only_a_house_number_is_completed() {
        for (typed, address) in [
            ("14", "14 Elm St"),
            ("14 b ", "14b Elm St"),
            ("14 1/2", "14 1/2 Elm St"),
            ("14, Apt 2", "14 Elm St, Apt 2"),
            ("14 #2", "14 Elm St, #2"),
            ("", ""),
            ("14 Oak Ave", ""),
            ("14th", ""),
            ("The old mill", ""),
        ] {
            assert_eq!(completed(typed, "Elm St").unwrap_or_default(), address, "{typed}");
        }
    }
}
