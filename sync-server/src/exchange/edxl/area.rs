//! Areas as CAP and EDXL-DE spell them: latitude first, and circles in kilometres.

use geo::{Destination, Haversine, Point};
use sizeup_shared::place::Geometry;

use super::leaf;
use crate::formats::shapes;

const CIRCLE_CORNERS: u32 = 36;

/// Polygons without their holes; anything else is a circle that covers it.
pub(super) fn write(geometry: &Geometry) -> String {
    let ring = |rings: &Vec<Vec<Vec<f64>>>| {
        let corners = rings
            .first()
            .into_iter()
            .flatten()
            .filter_map(|at| Some(format!("{},{}", at.get(1)?, at.first()?)));
        leaf("polygon", corners.collect::<Vec<_>>().join(" "))
    };
    match geometry {
        Geometry::Polygon(rings) => ring(rings),
        Geometry::MultiPolygon(polygons) => polygons.iter().map(ring).collect(),
        _ => String::from_iter(geometry.anchor().map(|centre| {
            let mut copy = geometry.clone();
            let reach = shapes::positions(&mut copy).into_iter().map(|at| {
                centre.metres_to(sizeup_shared::place::LonLat { lon: at[0], lat: at[1] })
            });
            leaf(
                "circle",
                format!("{},{} {:.2}", centre.lat, centre.lon, reach.fold(0.0, f64::max) / 1000.0),
            )
        })),
    }
}

fn position(text: &str) -> Option<Vec<f64>> {
    let (lat, lon) = text.split_once(',')?;
    Some(vec![lon.parse().ok()?, lat.parse().ok()?])
}

/// Some senders put a space after the comma.
fn words(text: &str) -> String {
    text.split(',').map(str::trim).collect::<Vec<_>>().join(",")
}

pub(super) fn polygon(text: &str) -> Option<Geometry> {
    let mut ring: Vec<_> = words(text).split_whitespace().map(position).collect::<Option<_>>()?;
    ring.extend(ring.first().filter(|first| Some(*first) != ring.last()).cloned());
    Geometry::Polygon(vec![ring]).normalised().ok()
}

/// One with no radius is a point.
pub(super) fn circle(text: &str) -> Option<Geometry> {
    let text = words(text);
    let (centre, radius) = text.split_once(char::is_whitespace)?;
    let (centre, kilometres) = (
        position(centre)?,
        radius.trim().parse::<f64>().ok().filter(|km| (0.0..=10_000.0).contains(km))?,
    );
    let point = Geometry::Point(centre.clone()).normalised().ok()?;
    let corner = |step| {
        let bearing = f64::from(step % CIRCLE_CORNERS) * 360.0 / f64::from(CIRCLE_CORNERS);
        let corner =
            Haversine.destination(Point::new(centre[0], centre[1]), bearing, kilometres * 1000.0);
        // Kept on the centre's side of the date line.
        vec![centre[0] + (corner.x() - centre[0] + 540.0).rem_euclid(360.0) - 180.0, corner.y()]
    };
    let outline = Geometry::Polygon(vec![(0..=CIRCLE_CORNERS).map(corner).collect()]);
    Some(outline.normalised().ok().filter(|_| kilometres > 0.0).unwrap_or(point))
}
