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
        fn every_point_between_the_polar_caps_has_a_reference(
            lon in prop_oneof![-180.0..=180.0, Just(180.0), Just(-180.0), Just(3.0)],
            lat in prop_oneof![-90.0..=90.0, Just(84.0), Just(-80.0), Just(0.0), Just(56.0)],
        ) {
            prop_assert_eq!(usng(LonLat { lon, lat }).is_some(), (-80.0..=84.0).contains(&lat));
        }
    }
}
