//! A row's place, and what is wrong with a whole file's.

use serde_json::{Value, json};
use sizeup_shared::{
    address::Address,
    place::{Geometry, LonLat, read_place},
};
use wkt::TryFromWkt;

use super::answers::is_blank;
use crate::{formats::shapes, model::counties::built_in};

/// Nothing is assessed south of this, and the US lands there when its axes are swapped.
const ANTARCTIC: f64 = -60.0;

/// Degrees, with or without minutes, seconds and a letter. The second letter is negative.
fn degrees(cell: &str, letters: [char; 2]) -> Option<f64> {
    let cell = cell.to_uppercase().replace(['−', '–'], "-").replace("DEG", " ");
    let cell = if cell.contains('.') { cell.replace(',', "") } else { cell.replace(',', ".") };
    if let Ok(number) = cell.parse::<f64>() {
        return number.is_finite().then_some(number);
    }
    if cell.chars().any(|c| c.is_ascii_alphabetic() && !letters.contains(&c)) {
        return None;
    }
    let parts =
        cell.split(|c: char| !c.is_ascii_digit() && c != '.').filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(str::parse).collect::<Result<_, _>>().ok()?;
    let is_sound = matches!(parts.len(), 1..=3) && parts[1..].iter().all(|part| *part < 60.0);
    let size: f64 = parts.iter().zip([1.0, 60.0, 3_600.0]).map(|(part, each)| part / each).sum();
    let is_negative =
        cell.starts_with(['-', '(']) || cell.ends_with('-') || cell.contains(letters[1]);
    is_sound.then_some(if is_negative { -size } else { size })
}

pub(crate) fn of_columns(latitude: &str, longitude: &str) -> Result<Option<Geometry>, String> {
    if is_blank(latitude) && is_blank(longitude) {
        return Ok(None);
    }
    let at = degrees(longitude, ['E', 'W']).zip(degrees(latitude, ['N', 'S']));
    let (lon, lat) = at.ok_or_else(|| {
        format!("{latitude:?} and {longitude:?} are not a latitude and a longitude")
    })?;
    // What a geocoder or a GPS writes when it has nothing.
    Ok((lon != 0.0 || lat != 0.0).then(|| Geometry::Point(vec![lon, lat])))
}

/// WKT, USNG, or latitude and then longitude.
pub(crate) fn of_text(cell: &str) -> Result<Option<Geometry>, String> {
    let upper = cell.rsplit_once("SRID=4326;").map_or(cell, |(_, rest)| rest).to_uppercase();
    if is_blank(cell) || upper.ends_with("EMPTY") {
        return Ok(None);
    }
    if ["POINT", "LINESTRING", "POLYGON", "MULTI"].iter().any(|start| upper.starts_with(start)) {
        let shape = geo::Geometry::try_from_wkt_str(&upper)
            .map_err(|why| format!("{cell:.60} is not valid WKT: {why}"))?;
        return shapes::from_geo(&shape).map(Some);
    }
    let not_a_place = || format!("{:?} is not a place", format!("{cell:.60}"));
    if is_grid_address(cell) {
        return Err(not_a_place());
    }
    if let Some((at, _)) = read_place(cell) {
        return Ok(Some(Geometry::Point(vec![at.lon, at.lat])));
    }
    // Numbers that are out of range, have decimal commas, or are followed by ODK's altitude.
    let inner = cell.trim_matches(['(', ')', '[', ']']);
    let parts: Vec<_> = inner
        .split([';', ' '])
        .map(|part| part.trim_matches(','))
        .filter(|part| !part.is_empty())
        .collect();
    let pair = match parts[..] {
        [first, second, ..]
            if parts.len() <= 4
                && parts.iter().all(|part| part.replace(',', ".").parse::<f64>().is_ok()) =>
        {
            Some((first, second))
        }
        _ => inner
            .split_once(',')
            .filter(|(first, second)| first.contains('.') && second.contains('.')),
    };
    pair.and_then(|(first, second)| of_columns(first, second).ok()).ok_or_else(not_a_place)
}

/// Utah's `55 N 100 E` is a house, and whole degrees would place none.
fn is_grid_address(cell: &str) -> bool {
    let numbers = cell.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
    let has_direction = || !Address::read(cell, "").before.is_empty();
    numbers.count() == 2 && !cell.contains(['°', 'º']) && has_direction()
}

/// The answer to a question that asks for a point. ODK's four numbers keep their altitude and accuracy.
pub(super) fn point_answer(cell: &str) -> Option<Value> {
    let numbers =
        cell.split_whitespace().map(|part| part.parse::<f64>().ok().filter(|own| own.is_finite()));
    match numbers.collect::<Option<Vec<_>>>().as_deref() {
        // Four numbers may also be degrees and minutes, whose degrees are whole and whose minutes are not.
        Some(&[latitude, longitude, altitude, accuracy])
            if latitude.fract() != 0.0 || longitude < 0.0 || accuracy.fract() == 0.0 =>
        {
            let position =
                [longitude, latitude].into_iter().chain((altitude != 0.0).then_some(altitude));
            let mut point = json!(Geometry::Point(position.collect()));
            if accuracy > 0.0 {
                point["accuracy"] = accuracy.into();
            }
            Some(point)
        }
        _ => of_text(cell).ok().flatten().map(|shape| json!(shape)),
    }
}

pub(super) fn swap_axes(geometry: &mut Geometry) {
    shapes::positions(geometry).into_iter().filter(|at| at.len() >= 2).for_each(|at| at.swap(0, 1));
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    Projected,
    Swapped,
    /// It may be right, so it is only pointed out.
    MissingMinus,
}

impl Doubt {
    pub(crate) fn of(geometry: &Geometry) -> Option<(Self, LonLat)> {
        let [lon, lat, ..] = shapes::bounds(geometry)?;
        let is_in_a_county = |lon, lat| built_in().at(LonLat { lon, lat }).is_some();
        let doubt = match () {
            () if lon.abs() > 360.0 || lat.abs() > 360.0 => Self::Projected,
            () if lat.abs() > 90.0 && lon.abs() <= 90.0 => Self::Swapped,
            () if lat < ANTARCTIC && lon.abs() <= 90.0 && is_in_a_county(lat, lon) => Self::Swapped,
            () if lon > 0.0
                && lat.abs() <= 90.0
                && !is_in_a_county(lon, lat)
                && is_in_a_county(-lon, lat) =>
            {
                Self::MissingMinus
            }
            () => return None,
        };
        Some((doubt, LonLat { lon, lat }))
    }

    pub(crate) fn explain(self, LonLat { lon, lat }: LonLat) -> String {
        match self {
            Self::Projected => format!(
                "{lon}, {lat} looks like projected coordinates in metres or feet, not degrees; save the file in WGS 84, or as a Shapefile with its .prj"
            ),
            Self::Swapped => format!(
                "latitude {lat} and longitude {lon} look swapped; if they are, import with --swap-axes"
            ),
            Self::MissingMinus => format!(
                "longitude {lon} is in the eastern hemisphere; a US longitude needs its minus sign"
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_is_the_same_place() {
        let columns = [
            ("35.1495", "-90.049"),
            ("35,1495", "−90,049"),
            ("35° 8.97' N", "90°2'56.4\"W"),
            ("N35.1495", "-90 02.94"),
            ("35.1495", "(90.049)"),
            ("35.1495", "90.049-"),
        ];
        let texts = [
            "POINT (-90.049 35.1495)",
            "15S YU 68833 93610",
            "(35.1495, -90.049)",
            "35,1495; -90,049",
            "35.1495 -90.049 80 5",
        ];
        for place in
            columns.map(|(lat, lon)| of_columns(lat, lon)).into_iter().chain(texts.map(of_text))
        {
            let at = place.unwrap().unwrap().anchor().unwrap();
            assert!(at.metres_to(LonLat { lon: -90.049, lat: 35.1495 }) < 1.5, "{at}");
        }
        assert_eq!(
            [of_columns("0", "0"), of_columns("", "N/A"), of_text("POINT EMPTY")],
            [Ok(None), Ok(None), Ok(None)]
        );
        assert!(
            of_columns("35", "").is_err()
                && of_columns("90 W", "35 N").is_err()
                && of_text("12 Elm St").is_err()
        );
        for address in ["55 N 100 E", "55 N. 100 E.", "55 North 100 West", "35 S 90 E #2"] {
            assert!(of_text(address).is_err(), "{address}");
        }
    }
}
