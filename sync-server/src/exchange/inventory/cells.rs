//! Tidies a roll's cells, and joins those of an address.

use super::Field;

const LONGEST_TEXT: usize = 300;

/// A number that a spreadsheet has made of a code loses its `.0`.
pub(super) fn code(cell: &str) -> &str {
    cell.strip_suffix(".0")
        .filter(|whole| whole.bytes().all(|own| own.is_ascii_digit()))
        .unwrap_or(cell)
}

pub(super) fn text(cell: &str) -> Option<String> {
    let words =
        cell.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let line = Vec::from_iter(words).join(" ");
    (!line.is_empty())
        .then(|| if line.len() > LONGEST_TEXT { format!("{line:.LONGEST_TEXT$}") } else { line })
}

/// A column of whole addresses wins, unless it turns out to hold only the street.
pub(super) fn address<'a>(cell: impl Fn(Field) -> &'a str) -> Option<String> {
    use Field::{Address, Direction, DirectionAfter, Number, NumberSuffix, Street, Suffix};
    let [whole, number, letter, before, street, suffix, after] =
        [Address, Number, NumberSuffix, Direction, Street, Suffix, DirectionAfter].map(cell);
    let number = Some(code(number)).filter(|own| *own != "0").unwrap_or_default();
    if !whole.is_empty()
        && (number.is_empty() || whole.split([' ', ',']).any(|word| word.starts_with(number)))
    {
        return text(whole);
    }
    let street = if street.is_empty() { whole } else { street };
    if street.is_empty() {
        return None;
    }
    // A column of whole street names may stand beside those of their parts.
    let words = Vec::from_iter(street.split_whitespace());
    let unless = |part: &'_ str, word: &str| {
        if words.len() > 1 && word.eq_ignore_ascii_case(part) {
            String::new()
        } else {
            part.to_owned()
        }
    };
    let (before, suffix) = (unless(before, words[0]), unless(suffix, words[words.len() - 1]));
    let gap = if letter.len() == 1 { "" } else { " " };
    text(&format!("{number}{gap}{letter} {before} {street} {suffix} {after}"))
}
