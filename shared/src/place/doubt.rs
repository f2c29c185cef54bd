//! Noticing a typed place that is far from the incident, and what its typist probably meant.

use serde::{Deserialize, Serialize};

use super::{
    LonLat, read_place,
    typed::{is_on_earth, read_degrees},
};

/// A team may work a few counties away.
const FAR_METRES: f64 = 100_000.0;

/// Where an incident probably is when nothing says where: the states and territories.
const UNITED_STATES: [Bounds; 6] = [
    Bounds([-125.0, 24.0, -66.0, 50.0]),
    Bounds([-180.0, 51.0, -129.0, 72.0]),
    Bounds([-161.0, 18.0, -154.0, 23.0]),
    Bounds([-68.0, 17.0, -64.0, 19.0]),
    Bounds([144.0, 13.0, 146.0, 16.0]),
    Bounds([-171.0, -15.0, -169.0, -14.0]),
];

/// West, south, east and north.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Bounds(pub [f64; 4]);

impl From<LonLat> for Bounds {
    fn from(LonLat { lon, lat }: LonLat) -> Self {
        Self([lon, lat, lon, lat])
    }
}

impl Bounds {
    fn metres_to(self, at: LonLat) -> f64 {
        let Self([west, south, east, north]) = self;
        at.metres_to(LonLat { lon: at.lon.max(west).min(east), lat: at.lat.max(south).min(north) })
    }
}

/// Why a typed place should be confirmed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// `None` if it is nowhere on earth, as when the longitude was typed first.
    pub typed: Option<LonLat>,
    /// How far that is from the incident, if it is known where the incident is.
    pub metres: Option<f64>,
    /// The same numbers with a sign or their order changed.
    pub likely: Option<LonLat>,
}

impl Doubt {
    /// `None` if `text` is near any of the areas `around`, or is no place at all.
    pub fn about(text: &str, around: &[Bounds]) -> Option<Self> {
        let distance = |at: LonLat, areas: &[Bounds]| {
            areas.iter().map(|area| area.metres_to(at)).min_by(f64::total_cmp)
        };
        let is_near = |at: LonLat, areas: &[Bounds]| {
            is_on_earth(at) && distance(at, areas).is_some_and(|metres| metres <= FAR_METRES)
        };
        let typed = read_place(text).map(|(at, _)| at);
        if typed.is_some_and(|at| is_near(at, around)) {
            return None;
        }
        let slips = read_degrees(text).into_iter().flat_map(|LonLat { lon, lat }| {
            let signs =
                |(lon, lat): (f64, f64)| [(lon, lat), (-lon, lat), (lon, -lat), (-lon, -lat)];
            [(lon, lat), (lat, lon)]
                .into_iter()
                .flat_map(signs)
                .map(|(lon, lat)| LonLat { lon, lat })
        });
        let slips = Vec::from_iter(slips);
        let within = |areas: &[Bounds]| slips.iter().copied().find(|at| is_near(*at, areas));
        let likely =
            within(around).or_else(|| within(&UNITED_STATES)).filter(|at| Some(*at) != typed);
        let metres = typed.and_then(|at| distance(at, around));
        (likely.is_some() || metres.is_some()).then_some(Self { typed, metres, likely })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHELBY: &[Bounds] = &[Bounds([-90.31, 34.99, -89.63, 35.41])];
    const MEMPHIS: Option<LonLat> = Some(LonLat { lon: -90.049, lat: 35.1495 });

    #[test]
    fn a_slip_of_sign_or_order_is_questioned_with_its_likely_meaning() {
        for text in ["35.1495, 90.049", "-90.049, 35.1495", "90.049 35.1495", "-35.1495, 90.049"] {
            for around in [SHELBY, &[]] {
                assert_eq!(Doubt::about(text, around).unwrap().likely, MEMPHIS, "{text}");
            }
        }
        assert_eq!(Doubt::about("-90.049, 35.1495", SHELBY).unwrap().typed, None);
    }

    #[test]
    fn a_far_place_is_questioned_even_with_no_likely_meaning() {
        for text in ["45.1495, -90.049", "14T MK 14639 28236"] {
            let doubt = Doubt::about(text, SHELBY).unwrap();
            assert!(doubt.likely.is_none() && doubt.metres.unwrap() > 900_000.0, "{text}");
        }
    }

    #[test]
    fn a_place_near_the_incident_is_taken_wherever_in_the_world_that_is() {
        let kathmandu = [LonLat { lon: 85.3, lat: 27.7 }.into()];
        for (text, around) in [
            ("35.1495, -90.049", SHELBY),
            ("35.8, -90.7", SHELBY),
            ("by the church", SHELBY),
            ("27.71, 85.32", &kathmandu),
            ("13.4443, 144.7937", &[]),
            ("51.5, -0.12", &[]),
        ] {
            assert_eq!(Doubt::about(text, around), None, "{text}");
        }
    }
}
