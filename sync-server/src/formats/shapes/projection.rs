//! From a projected system, such as State Plane or UTM, back to longitude and latitude.

use proj4rs::{Proj, adaptors::transform_xy};
use sizeup_shared::place::Geometry;

const ADVICE: &str = "save the file in WGS 84 (EPSG:4326)";

pub(super) struct Projection {
    from: Proj,
    to: Proj,
}

impl Projection {
    fn new(definition: &str) -> Result<Option<Self>, String> {
        let read = |text| {
            Proj::from_proj_string(text)
                .map_err(|why| format!("its projection cannot be used ({why}); {ADVICE}"))
        };
        let (from, to) = (read(definition)?, read("+proj=longlat +ellps=WGS84")?);
        Ok((!from.is_latlong()).then_some(Self { from, to }))
    }

    /// From a `.prj` file. `None` if it is in degrees already.
    pub(super) fn of_wkt(wkt: &str) -> Result<Option<Self>, String> {
        if wkt.trim_start().starts_with("GEOG") {
            return Ok(None);
        }
        Self::new(
            &proj4wkt::wkt_to_projstring(wkt.trim())
                .map_err(|why| format!("its .prj cannot be read ({why}); {ADVICE}"))?,
        )
    }

    /// From the `crs` of an older GeoJSON file.
    pub(super) fn named(name: &str) -> Result<Option<Self>, String> {
        match name.rsplit(':').next() {
            Some("CRS84" | "4326" | "4269") => Ok(None),
            Some("3857" | "102100") => Self::new("+proj=merc +a=6378137 +b=6378137"),
            _ => Err(format!("it is in {name}; {ADVICE}")),
        }
    }

    pub(super) fn undo(
        projection: Option<&Self>,
        mut geometry: Option<Geometry>,
    ) -> Result<Option<Geometry>, String> {
        let (Some(Self { from, to }), Some(shape)) = (projection, &mut geometry) else {
            return Ok(geometry);
        };
        for position in super::positions(shape) {
            if let [x, y, ..] = position[..] {
                let (lon, lat) = transform_xy(from, to, x, y)
                    .map_err(|why| format!("it is outside its projection: {why}"))?;
                *position = vec![lon.to_degrees(), lat.to_degrees()];
            }
        }
        Ok(geometry)
    }
}
