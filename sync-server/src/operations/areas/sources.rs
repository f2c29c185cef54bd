//! What an area can be made from.

use geo::MultiPolygon;
use sizeup_shared::place::Geometry;

use crate::{
    formats::shapes,
    model::{
        areas::{Street, outline_around, outline_of},
        error::{Error, Result},
        ids::IncidentKey,
        overlay::Drawing,
    },
    store::Db,
};

/// An outline that followed more buildings than this would be slow to draw.
const MOST_ON_STREETS: usize = 20_000;

pub(crate) enum Source {
    /// Longitudes and latitudes.
    Drawn(Vec<[f64; 2]>),
    File(Vec<u8>),
    /// By its name.
    Overlay(String),
    /// By their keys.
    Streets(Vec<String>),
    AllBuildings,
}

fn invalid(why: impl Into<String>) -> Error {
    Error::Invalid(why.into())
}

impl Source {
    /// The area's outline, and the only streets in it that count. It needs no write lock.
    pub(crate) fn outline(
        self,
        db: &mut Db,
        incident: IncidentKey,
    ) -> Result<(MultiPolygon, Vec<String>)> {
        let shapes = match self {
            Self::Drawn(corners) => {
                let ring = corners.iter().chain(corners.first()).map(|corner| corner.to_vec());
                let shape = Geometry::Polygon(vec![ring.collect()]);
                if corners.len() < 3
                    || !shapes::bounds(&shape).is_some_and(|own| shapes::are_degrees(&own))
                {
                    return Err(invalid("Click at least three corners on the map."));
                }
                vec![shape]
            }
            Self::File(bytes) => {
                Drawing::read(&bytes)
                    .map_err(|why| invalid(format!("No area can be made of this file: {why}.")))?
                    .shapes
            }
            Self::Overlay(name) => db
                .overlay_shapes(incident, &name)?
                .ok_or_else(|| invalid(format!("This incident has no overlay named {name}.")))?,
            Self::Streets(keys) => return Ok((along(db, incident, &keys)?, keys)),
            Self::AllBuildings => {
                let bounds = db.stock_of(incident)?.bounds;
                let bounds = bounds.ok_or_else(|| {
                    invalid("This incident has no buildings with a place. Import them first.")
                })?;
                return Ok((outline_around([bounds]), Vec::new()));
            }
        };
        let outline = outline_of(&shapes).ok_or_else(|| {
            invalid("That encloses nothing. An area is made of polygons, and not of lines.")
        })?;
        Ok((outline, Vec::new()))
    }
}

fn along(db: &mut Db, incident: IncidentKey, streets: &[String]) -> Result<MultiPolygon> {
    let mut boxes = Vec::new();
    db.each_building(incident, None, |own| {
        boxes.extend(
            own.bounds().filter(|_| Street::key_of(&own).is_some_and(|key| streets.contains(&key))),
        );
    })?;
    match boxes.len() {
        0 => Err(invalid("Tick at least one street that has a building with a place.")),
        1..=MOST_ON_STREETS => Ok(outline_around(boxes)),
        _ => {
            Err(invalid("Those streets have over 20,000 buildings. Draw the area, or tick fewer."))
        }
    }
}
