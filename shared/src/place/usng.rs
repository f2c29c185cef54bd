//! The United States National Grid, the reference that responders say over the radio.

use super::LonLat;

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const CENTRAL_SCALE: f64 = 0.9996;

const BANDS: &[u8; 20] = b"CDEFGHJKLMNPQRSTUVWX";
/// The alphabet without I and O. Columns use all of it, and rows the first twenty.
const LETTERS: &[u8; 24] = b"ABCDEFGHJKLMNPQRSTUVWXYZ";

/// A one-metre reference, truncated and never rounded. The polar caps have none.
pub fn usng(point: LonLat) -> Option<String> {
    let LonLat { lon, lat } = point;
    if !(-80.0..=84.0).contains(&lat) || !(-180.0..=180.0).contains(&lon) {
        return None;
    }
    let zone = zone(point);
    let (easting, northing) = project(lat, lon - (zone as f64 * 6.0 - 183.0));
    let (easting, northing) = (easting as usize, northing as usize);

    let band = BANDS[(((lat + 80.0) / 8.0) as usize).min(19)] as char;
    let column = LETTERS[(zone - 1) % 3 * 8 + easting / 100_000 - 1] as char;
    let row_offset = if zone.is_multiple_of(2) { 5 } else { 0 };
    let row = LETTERS[(northing / 100_000 + row_offset) % 20] as char;
    Some(format!("{zone}{band} {column}{row} {:05} {:05}", easting % 100_000, northing % 100_000))
}

/// The middle of the square that a reference names, and that square's side in metres.
pub(super) fn read_usng(text: &str) -> Option<(LonLat, f64)> {
    let text: String = text.split_whitespace().collect::<String>().to_ascii_uppercase();
    let (zone, rest) = text
        .trim_start_matches("USNG")
        .split_at(text.trim_start_matches("USNG").find(|c: char| !c.is_ascii_digit())?);
    let zone = zone.parse::<usize>().ok().filter(|zone| (1..=60).contains(zone))?;
    let [band, column, row, digits @ ..] = rest.as_bytes() else { return None };
    if !matches!(digits.len(), 4 | 6 | 8 | 10) || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let index = |letters: &[u8], letter| letters.iter().position(|known| known == letter);
    let south = index(BANDS, band)? as f64 * 8.0 - 80.0;
    let column = index(&LETTERS[(zone - 1) % 3 * 8..][..8], column)? + 1;
    let row = (index(&LETTERS[..20], row)? + if zone.is_multiple_of(2) { 15 } else { 0 }) % 20;

    let side = 10_f64.powi(5 - digits.len() as i32 / 2);
    let metres = |square: usize, digits: &[u8]| {
        square as f64 * 1e5
            + (digits.iter().fold(0.0, |sum, digit| sum * 10.0 + f64::from(digit - b'0')) + 0.5)
                * side
    };
    let (east, north) = digits.split_at(digits.len() / 2);
    let (easting, northing) = (metres(column, east), metres(row, north));
    // Row letters come round every 2,000 km, and the band says which turn is meant.
    let (mut lat, mut lon) = (south + 4.0, 0.0);
    let northing = northing + ((project(lat, lon).1 - northing) / 2e6).round() * 2e6;
    for _ in 0..40 {
        let (x, y) = project(lat, lon);
        // South of the equator northings start at 10,000 km, and a step may cross it.
        let short = (northing - y + 5e6).rem_euclid(1e7) - 5e6;
        (lat, lon) =
            (lat + short / 111_000.0, lon + (easting - x) / (111_000.0 * lat.to_radians().cos()));
    }
    let point = LonLat { lon: lon + zone as f64 * 6.0 - 183.0, lat };
    let height = if *band == b'X' { 12.0 } else { 8.0 };
    ((south - 0.1..=south + height + 0.1).contains(&lat) && lon.abs() <= 6.5)
        .then_some((point, side))
}

fn zone(LonLat { lon, lat }: LonLat) -> usize {
    if (56.0..64.0).contains(&lat) && (3.0..12.0).contains(&lon) {
        return 32; // widened for Norway
    }
    if lat >= 72.0 && (0.0..42.0).contains(&lon) {
        return 31 + 2 * ((lon + 3.0) / 12.0) as usize; // Svalbard has only the odd zones
    }
    (((lon + 180.0) / 6.0) as usize).min(59) + 1
}

/// Transverse Mercator on WGS 84 by Krüger's series, good to well under a millimetre in a zone.
fn project(lat: f64, lon_from_centre: f64) -> (f64, f64) {
    let n = FLATTENING / (2.0 - FLATTENING);
    let (n2, n3, n4) = (n.powi(2), n.powi(3), n.powi(4));
    let radius = CENTRAL_SCALE * EQUATORIAL_RADIUS / (1.0 + n) * (1.0 + n2 / 4.0 + n4 / 64.0);
    let alphas = [
        n / 2.0 - 2.0 * n2 / 3.0 + 5.0 * n3 / 16.0 + 41.0 * n4 / 180.0,
        13.0 * n2 / 48.0 - 3.0 * n3 / 5.0 + 557.0 * n4 / 1440.0,
        61.0 * n3 / 240.0 - 103.0 * n4 / 140.0,
        49_561.0 * n4 / 161_280.0,
    ];

    let eccentricity = (FLATTENING * (2.0 - FLATTENING)).sqrt();
    let (sin_lat, lon) = (lat.to_radians().sin(), lon_from_centre.to_radians());
    let t = (sin_lat.atanh() - eccentricity * (eccentricity * sin_lat).atanh()).sinh();
    let xi = t.atan2(lon.cos());
    let eta = (lon.sin() / t.hypot(1.0)).atanh();

    let (mut x, mut y) = (eta, xi);
    for (alpha, k) in alphas.into_iter().zip([2.0, 4.0, 6.0, 8.0]) {
        x += alpha * (k * xi).cos() * (k * eta).sinh();
        y += alpha * (k * xi).sin() * (k * eta).cosh();
    }
    let false_northing = if lat < 0.0 { 10_000_000.0 } else { 0.0 };
    (500_000.0 + radius * x, false_northing + radius * y)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn references_match_the_mgrs_library() {
        for (lat, lon, expected) in [
            (40.0, -100.0, "14T MK 14639 28236"),
            (35.1495, -90.049, "15S YU 68833 93610"),
            (36.5864, -89.5279, "16S BF 73843 51966"),
            (13.4443, 144.7937, "55P BQ 61125 87339"),
            (-14.2756, -170.702, "2L NK 32142 21772"),
        ] {
            assert_eq!(usng(LonLat { lon, lat }).as_deref(), Some(expected));
        }
    }

    proptest! {
        #[test]
        fn a_reference_reads_back_within_a_metre(lon in -179.9..179.9, lat in -79.9..83.9) {
            let point = LonLat { lon, lat };
            prop_assert!(read_usng(&usng(point).unwrap()).unwrap().0.metres_to(point) < 1.0);
        }

        #[test]
        fn every_point_between_the_polar_caps_has_a_reference(
            lon in prop_oneof![-180.0..=180.0, Just(180.0), Just(-180.0), Just(3.0)],
            lat in prop_oneof![-90.0..=90.0, Just(84.0), Just(-80.0), Just(0.0), Just(56.0)],
        ) {
            prop_assert_eq!(usng(LonLat { lon, lat }).is_some(), (-80.0..=84.0).contains(&lat));
        }
    }
}
