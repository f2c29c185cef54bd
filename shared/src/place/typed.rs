//! A place as someone types it or reads it out.

use super::{Fix, LonLat, usng::read_usng};

/// Reads a USNG reference, or latitude and longitude in degrees with or without minutes and seconds.
pub fn read_place(text: &str) -> Option<(LonLat, Fix)> {
    if let Some((at, side)) = read_usng(text) {
        let rounded =
            LonLat { lon: (at.lon * 1e6).round() / 1e6, lat: (at.lat * 1e6).round() / 1e6 };
        return Some((rounded, Fix { accuracy: Some(side), ..Fix::by("usng") }));
    }
    let text = text.to_ascii_uppercase().replace('−', "-");
    let is_number = |c: char| c.is_ascii_digit() || matches!(c, '.' | '-' | '+');
    let letters: Vec<_> = text.chars().filter(|c| c.is_alphabetic() && *c != 'º').collect();
    let numbers: Vec<_> = text.split(|c| !is_number(c)).filter(|part| !part.is_empty()).collect();
    // With no marks to say so, four numbers may as well be two with decimal commas.
    let is_marked = !letters.is_empty() || text.contains(['°', 'º']);
    let (first, second) = match numbers.len() {
        2 => numbers.split_at(1),
        4 | 6 if is_marked => numbers.split_at(numbers.len() / 2),
        _ => return None,
    };
    let (first, second) = (degrees(first)?, degrees(second)?);
    let toward = |degrees: f64, letter: char| {
        if matches!(letter, 'S' | 'W') { -degrees.abs() } else { degrees }
    };
    let (lat, lon) = match letters[..] {
        [] => (first, second),
        [north @ ('N' | 'S'), east @ ('E' | 'W')] => (toward(first, north), toward(second, east)),
        [east @ ('E' | 'W'), north @ ('N' | 'S')] => (toward(second, north), toward(first, east)),
        _ => return None,
    };
    (lat.abs() <= 90.0 && lon.abs() <= 180.0).then(|| (LonLat { lon, lat }, Fix::by("coordinates")))
}

fn degrees(parts: &[&str]) -> Option<f64> {
    let whole: f64 = parts[0].parse().ok()?;
    let mut fraction = 0.0;
    for part in parts[1..].iter().rev() {
        fraction =
            (fraction + part.parse::<f64>().ok().filter(|part| (0.0..60.0).contains(part))?) / 60.0;
    }
    Some(whole + fraction.copysign(whole))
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
            "35°61' 90°2'",
            "15S YU 688 9361",
            "15S AU 6883 9361",
            "15T YU 6883 9361",
        ] {
            assert_eq!(read_place(text), None, "{text}");
        }
    }
}
