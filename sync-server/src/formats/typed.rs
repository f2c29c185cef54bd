//! Reads what people type, in a command, a page or a cell. An error says what to type instead.

use jiff::{Timestamp, civil::DateTime, tz::TimeZone};
use reqwest::Url;
use sizeup_shared::place::{Bounds, Doubt, LonLat, read_place};

/// A name for people to read.
pub(crate) fn label(text: &str) -> Result<String, &'static str> {
    let text = text.trim();
    if text.is_empty() || text.chars().count() > 200 || text.contains(char::is_control) {
        return Err("give one line of 1 to 200 characters");
    }
    Ok(text.to_owned())
}

/// One bare address, in lower case.
pub(crate) fn email(text: &str) -> Result<String, &'static str> {
    let text = text.trim().to_lowercase();
    let is_plain = text.len() <= 254
        && !text.contains(|c: char| c.is_control() || c.is_whitespace() || "\"<>,;[]".contains(c));
    let is_whole =
        is_plain && text.parse::<lettre::Address>().is_ok_and(|own| own.domain().contains('.'));
    is_whole.then_some(text).ok_or("give one address, such as name@example.org")
}

pub(crate) fn place(text: &str) -> Result<LonLat, &'static str> {
    read_place(text)
        .map(|(at, _)| at)
        .ok_or("give latitude and then longitude, as in \"35.1495, -90.049\", or a USNG reference")
}

/// Refuses what looks like a slip of a sign or of the order, unless letters name its hemispheres.
pub(crate) fn place_near(text: &str, area: Option<Bounds>) -> Result<LonLat, String> {
    let likely = Doubt::about(text, area.as_slice()).and_then(|doubt| doubt.likely);
    let mut words = text.split(|c: char| !c.is_alphabetic()).map(str::to_lowercase);
    let names_hemisphere = words.any(|word| ["e", "w", "east", "west"].contains(&&*word));
    match likely.filter(|_| !names_hemisphere) {
        Some(likely) => Err(format!(
            "that is far from this incident. Did you mean {likely}? If not, write it with N or S, and E or W"
        )),
        None => Ok(place(text)?),
    }
}

/// Thousands may be grouped, and a spreadsheet may have added `.0`.
pub(crate) fn whole_number(text: &str) -> Result<i64, &'static str> {
    let text = text.trim();
    let text = text.strip_suffix(".0").or(text.strip_suffix(".00")).unwrap_or(text);
    let groups: Vec<_> = text.split([',', '.', ' ', '\u{a0}', '\u{202f}']).collect();
    let is_grouped = groups.len() == 1
        || (matches!(groups[0].len(), 1..=3) && groups[1..].iter().all(|group| group.len() == 3));
    let number = groups.concat().parse::<u32>().ok().filter(|_| is_grouped);
    number.map(i64::from).ok_or("give a whole number, such as 12,500")
}

/// Dollars and cents, with no floating point on the way.
pub(crate) fn cents(text: &str) -> Result<i64, &'static str> {
    let text = text.trim().trim_start_matches('$');
    let (dollars, cents) = text.split_once('.').unwrap_or((text, ""));
    let cents = format!("{cents:0<2}").parse::<u8>().ok().filter(|_| cents.len() <= 2);
    let amount = whole_number(dollars)
        .ok()
        .zip(cents)
        .map(|(dollars, cents)| dollars * 100 + i64::from(cents));
    amount.ok_or("give dollars and cents, such as 4.86")
}

/// As in `value=IMP_VAL`.
pub(crate) fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("give two names with = between them")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

pub(crate) fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').trim().parse().ok();
    number
        .filter(|own| (0.0..=100.0).contains(own))
        .ok_or("give a percentage from 0 to 100, such as 60")
}

/// A date and a time on the clocks of `zone`.
pub(crate) fn local_time(text: &str, zone: &TimeZone) -> Result<Timestamp, &'static str> {
    let clock =
        text.trim().parse::<DateTime>().ok().filter(|clock| (1900..2200).contains(&clock.year()));
    clock
        .and_then(|clock| zone.to_timestamp(clock).ok())
        .ok_or("give a date and a time, such as 2026-03-08 14:05")
}

pub(crate) fn web_address(text: &str) -> Result<Url, &'static str> {
    let url =
        text.trim().parse::<Url>().ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.ok_or("give an address that starts with https://")
}

/// A name as it can stand in an address: its words in lower-case ASCII, joined by hyphens.
pub(crate) fn slug(role: &str) -> String {
    let plain = deunicode::deunicode(role).to_lowercase();
    let words = plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-")
}

/// Gives a time zone's IANA name, however its letters were cased.
pub(crate) fn zone(name: &str) -> Result<String, &'static str> {
    let zone = TimeZone::get(name.trim()).ok();
    zone.as_ref()
        .and_then(TimeZone::iana_name)
        .map(str::to_owned)
        .ok_or("give a zone's name, such as America/Chicago")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_longitude_with_no_minus_is_questioned_unless_it_says_east() {
        let shelby = Some(Bounds([-90.31, 34.99, -89.63, 35.41]));
        let refusal = place_near("Latitude 35.1495, longitude 90.049", shelby).unwrap_err();
        assert!(refusal.contains("Did you mean 35.14950, -90.04900?"), "{refusal}");
        assert_eq!(place_near("35.1495 N, 90.049 E", shelby).unwrap().lon, 90.049);
        assert_eq!(place_near("35.1495, (90.049)", shelby).unwrap().lon, -90.049);
    }

    #[test]
    fn numbers_are_read_exactly_or_refused() {
        for text in ["929744", "929,744", "929.744", "929 744", " 929744.0"] {
            assert_eq!(whole_number(text), Ok(929_744), "{text}");
        }
        assert_eq!(["4.86", "$1,000,000", "0.1"].map(cents), [Ok(486), Ok(100_000_000), Ok(10)]);
        for text in ["", "-5", "4,86", "1.945", "1e3", "4.x"] {
            assert!(cents(text).is_err(), "{text}");
        }
    }
}
