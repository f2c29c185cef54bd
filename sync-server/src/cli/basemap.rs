//! `sizeup basemap`

use std::path::PathBuf;

use reqwest::Url;

use super::{device::Of, note};
use crate::{
    exchange::basemap_cut::Cut,
    formats::{shapes, typed},
    model::{access::OPERATOR, error::Result},
    operations::{basemap, incidents, server::Server},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Use a PMTiles file, or make a basemap of a street file, in place of any earlier one
    Load {
        /// PMTiles, or lines in a zipped Shapefile, GeoPackage, GeoJSON or KML
        file: PathBuf,
        /// The street file's column of names [default: a usual one, such as FULLNAME]
        #[arg(long, value_name = "COLUMN")]
        names: Option<String>,
        /// The credit that the street file's licence asks for
        #[arg(long, value_name = "TEXT", value_parser = typed::label)]
        credit: Option<String>,
        #[command(flatten)]
        of: Of,
    },
    /// Cut the incident's area out of a PMTiles file on the web, and use that
    Cut {
        #[arg(value_parser = typed::web_address)]
        address: Url,
        /// Another area than the incident's
        #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true, value_parser = bounds)]
        bbox: Option<[f64; 4]>,
        /// Leave out finer tiles, for a smaller download
        #[arg(long, value_name = "ZOOM")]
        max_zoom: Option<u8>,
        #[command(flatten)]
        of: Of,
    },
    /// Stop using it; phones delete their copies
    Remove(Of),
}

fn bounds(text: &str) -> Result<[f64; 4], &'static str> {
    let sides: Option<Vec<f64>> = text.split(',').map(|side| side.trim().parse().ok()).collect();
    sides
        .and_then(|sides| <[f64; 4]>::try_from(sides).ok())
        .filter(|sides| shapes::are_degrees(sides) && sides[0] < sides[2] && sides[1] < sides[3])
        .ok_or("give west, south, east and north in degrees, as in -90.3,34.9,-89.6,35.4")
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let (Self::Load { of, .. } | Self::Cut { of, .. } | Self::Remove(of)) = &self;
        let incident = server.store.read(|db| incidents::find(db, &of.incident))?.key;
        let said = match self {
            Self::Load { file, names, credit, .. } => {
                let options = basemap::Options { names, credit };
                basemap::load_file(server, incident, basemap::open(&file)?, &options, OPERATOR)?
            }
            Self::Cut { address, bbox, max_zoom, .. } => {
                Cut { address: &address, bounds: bbox, most_zoom: max_zoom, allowed: None }
                    .run(server, incident, OPERATOR)?
            }
            Self::Remove(_) => {
                return server.store.write(|db| basemap::set(db, incident, None, OPERATOR));
            }
        };
        note(format!("The basemap is loaded. {said}").trim_end());
        Ok(())
    }
}
