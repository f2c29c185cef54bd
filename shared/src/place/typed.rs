//! A place as someone types it or reads it out.

use super::{Fix, LonLat, usng::read_usng};

/// What word processors and phones' keyboards make of a minus.
const DASHES: [char; 8] = ['‐', '‑', '‒', '–', '—', '−', '﹣', '－'];

/// Reads a USNG reference, or latitude and longitude in degrees with or without minutes and seconds.
/// A number in parentheses of its own is negative, as a spreadsheet writes it.
pub fn read_place(text: &str) -> Option<(LonLat, Fix)> {
    if let Some((at, side)) = read_usng(text) {
        let rounded =
            LonLat { lon: (at.lon * 1e6).round() / 1e6, lat: (at.lat * 1e6).round() / 1e6 };
        return Some((rounded, Fix { accuracy: Some(side), ..Fix::by("usng") }));
    }
    read_degrees(text).filter(|at| is_on_earth(*at)).map(|at| (at, Fix::by("coordinates")))
}

pub(super) fn is_on_earth(at: LonLat) -> bool {
    at.lat.abs() <= 90.0 && at.lon.abs() <= 180.0
}

struct Number {
    size: f64,
    has_minus: bool,
    has_point: bool,
    is_in_parentheses: bool,
}

#[derive(Default)]
struct Parts {
    numbers: Vec<Number>,
    /// N, S, E and W, in their order.
    hemispheres: Vec<char>,
    /// Whether a sign or a word for degrees says that minutes may follow.
    has_degree_mark: bool,
    /// Whether a hyphen stands between degrees and minutes, as on a chart.
    has_hyphen: bool,
    /// Whether the first label, if there is one, is the longitude's.
    starts_with_longitude: Option<bool>,
}

/// The two numbers as they were typed, whether or not they are in range.
pub(super) fn read_degrees(text: &str) -> Option<LonLat> {
    let text = with_decimal_points(text.to_uppercase().replace(DASHES, "-").replace('º', "°"));
    let Parts { mut numbers, hemispheres, has_degree_mark, has_hyphen, starts_with_longitude } =
        parts(&text)?;
    if !numbers.iter().any(|number| number.has_minus) {
        numbers.iter_mut().for_each(|number| number.has_minus = number.is_in_parentheses);
    }
    let has_point = numbers.iter().any(|number| number.has_point);
    // With nothing to say so, four whole numbers may as well be two with decimal commas.
    let may_have_minutes = has_degree_mark || has_point || !hemispheres.is_empty();
    let (first, second) = match numbers.len() {
        2 if !has_hyphen => numbers.split_at(1),
        4 | 6 if has_hyphen && hemispheres.is_empty() => return None,
        4 | 6 if may_have_minutes || numbers[numbers.len() / 2].has_minus => {
            numbers.split_at(numbers.len() / 2)
        }
        _ => return None,
    };
    let (first, second) = (degrees(first)?, degrees(second)?);
    let toward = |degrees: f64, letter: char| {
        if matches!(letter, 'S' | 'W') { -degrees.abs() } else { degrees }
    };
    let (lat, lon) = match hemispheres[..] {
        [] if starts_with_longitude == Some(true) => (second, first),
        [] => (first, second),
        [north @ ('N' | 'S'), east @ ('E' | 'W')] => (toward(first, north), toward(second, east)),
        [east @ ('E' | 'W'), north @ ('N' | 'S')] => (toward(second, north), toward(first, east)),
        // "12 W 34" is an address.
        [north @ ('N' | 'S')] if has_point => (toward(first, north), second),
        [east] if has_point => (first, toward(second, east)),
        _ => return None,
    };
    Some(LonLat { lon, lat })
}

/// Two commas amid digits are decimal commas, unless they could as well part four numbers.
fn with_decimal_points(text: String) -> String {
    let digits_after = |at: usize| text[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
    let is_amid_digits =
        |at: &usize| text[..*at].ends_with(|c: char| c.is_ascii_digit()) && digits_after(*at) > 0;
    let commas = Vec::from_iter(text.match_indices(',').map(|(at, _)| at).filter(is_amid_digits));
    let is_marked = text.contains(|c: char| c.is_alphabetic() || "-;°".contains(c));
    let is_long = commas.iter().all(|&at| digits_after(at) > 2);
    if commas.len() != 2 || text.contains('.') || !(is_marked || is_long) {
        return text;
    }
    text.char_indices().map(|(at, c)| if commas.contains(&at) { '.' } else { c }).collect()
}

/// `None` if a word is none that coordinates have.
fn parts(text: &str) -> Option<Parts> {
    let (mut parts, mut at) = (Parts::default(), 0);
    let is_digit = |c: char| c.is_ascii_digit() || c == '.';
    let mut follows_minutes = false;
    while let Some(first) = text[at..].chars().next() {
        let (before, rest) = text.split_at(at);
        let run =
            |is_part: fn(char) -> bool| &rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())];
        if first.is_alphabetic() {
            let word = run(char::is_alphabetic);
            match word {
                "S" if follows_minutes && before.ends_with(is_digit) => {}
                "N" | "NORTH" | "NORTE" | "S" | "SOUTH" | "SUR" | "E" | "EAST" | "ESTE" | "W"
                | "WEST" => parts.hemispheres.push(first),
                "O" | "OESTE" => parts.hemispheres.push('W'),
                "LAT" | "LATITUDE" | "LATITUD" => {
                    _ = parts.starts_with_longitude.get_or_insert(false)
                }
                "LON" | "LONG" | "LNG" | "LONGITUDE" | "LONGITUD" => {
                    parts.starts_with_longitude.get_or_insert(true);
                }
                "D" | "DEG" | "DEGREES" | "GRADOS" => parts.has_degree_mark = true,
                "M" | "MIN" | "MINUTES" | "MINUTOS" | "SEC" | "SECONDS" | "SEGUNDOS" | "GEO" => {}
                _ => return None,
            }
            follows_minutes = word == "M";
            at += word.len();
        } else if is_digit(first) && run(is_digit) != "." {
            let digits = run(is_digit);
            let signed = before.trim_end().strip_suffix('-');
            let is_hyphen = signed.is_some_and(|left| left.ends_with(is_digit))
                && parts.numbers.last().is_some_and(|last| !last.has_point);
            parts.has_hyphen |= is_hyphen;
            parts.numbers.push(Number {
                size: digits.trim_end_matches('.').parse().ok()?,
                has_minus: signed.is_some() && !is_hyphen,
                has_point: digits.trim_end_matches('.').contains('.'),
                is_in_parentheses: before.trim_end().ends_with('(')
                    && rest[digits.len()..].trim_start_matches([' ', '°']).starts_with(')'),
            });
            at += digits.len();
        } else {
            parts.has_degree_mark |= first == '°';
            at += first.len_utf8();
        }
    }
    Some(parts)
}

/// From degrees, then perhaps minutes and seconds. Only the last may have a fraction.
fn degrees(parts: &[Number]) -> Option<f64> {
    let (whole, small) = parts.split_first()?;
    let is_sound = small.iter().all(|part| !part.has_minus && part.size < 60.0)
        && parts[..parts.len() - 1].iter().all(|part| !part.has_point);
    let size = whole.size + small.iter().rev().fold(0.0, |sum, part| (sum + part.size) / 60.0);
    is_sound.then_some(if whole.has_minus { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_of_a_place_is_read_and_nothing_else() {
        let memphis = LonLat { lon: -90.049, lat: 35.1495 };
        for (text, method, metres) in [
            ("35.1495, -90.049", "coordinates", 0.0),
            ("35.1495n 90.049w", "coordinates", 0.0),
            ("W 90.049 N 35.1495", "coordinates", 0.0),
            ("35°08.97' -90°02.94'", "coordinates", 0.1),
            ("35 8 58.2 N, 90 2 56.4 W", "coordinates", 0.1),
            ("35.1495, –90.049", "coordinates", 0.0),
            ("35.1495 — 90.049", "coordinates", 0.0),
            ("35.1495-90.049", "coordinates", 0.0),
            ("(35.1495, −90.049)", "coordinates", 0.0),
            ("35.1495, (90.049)", "coordinates", 0.0),
            ("(35.1495) (-90.049)", "coordinates", 0.0),
            ("35.1495, 90.049 W", "coordinates", 0.0),
            ("Lat: 35.1495 Long: -90.049", "coordinates", 0.0),
            ("lon -90.049, lat 35.1495", "coordinates", 0.0),
            ("35,1495; -90,049", "coordinates", 0.0),
            ("35,1495 norte 90,049 oeste", "coordinates", 0.0),
            ("35 08.97, -90 02.94", "coordinates", 0.1),
            ("35º08,97′N 90º02,94′O", "coordinates", 0.1),
            ("35-08.97N 090-02.94W", "coordinates", 0.1),
            ("35 deg 08.97 min N, 90 deg 02.94 min W", "coordinates", 0.1),
            ("35d08m58.2s N 90d02m56.4s W", "coordinates", 0.1),
            ("15S YU 68833 93610", "usng", 1.0),
            ("usng 15syu68839361", "usng", 10.0),
        ] {
            let (at, fix) = read_place(text).unwrap();
            assert!(at.metres_to(memphis) <= metres && fix.method == method, "{text}: {at}");
        }
        for text in [
            "",
            "12 Elm St 3",
            "-90.049, 35.1495",
            "35,14 90,04",
            "12-14",
            "12 W 34",
            "35.1495 -90.049 0 0",
            "35 -8 90 2",
            "35°61' 90°2'",
            "15S YU 688 9361",
            "15S AU 6883 9361",
            "15T YU 6883 9361",
        ] {
            assert_eq!(read_place(text), None, "{text}");
        }
    }
}
