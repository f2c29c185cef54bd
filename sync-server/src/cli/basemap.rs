//! `sizeup basemap`

use std::{fs::File, path::PathBuf};

use super::device::Of;
use crate::{
    model::{
        access::OPERATOR,
        error::{Error, Result},
    },
    operations::{basemap, incidents, server::Server},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Offer phones a PMTiles file, raster or vector, in place of any earlier one
    Load {
        file: PathBuf,
        #[command(flatten)]
        of: Of,
    },
    /// Stop offering it; phones delete their copies
    Remove(Of),
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let (Self::Load { of, .. } | Self::Remove(of)) = &self;
        let incident = server.store.read(|db| incidents::find(db, &of.incident))?.key;
        let basemap = match &self {
            Self::Load { file, .. } => {
                let opened = File::open(file).map_err(|why| {
                    Error::Invalid(format!("cannot read {}: {why}", file.display()))
                });
                Some(basemap::store(server, opened?)?)
            }
            Self::Remove(_) => None,
        };
        server.store.write(|db| basemap::set(db, incident, basemap.as_ref(), OPERATOR))
    }
}
