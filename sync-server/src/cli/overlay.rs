//! `sizeup overlay`

use std::path::PathBuf;

use super::{device::Of, note, print, read_input};
use crate::{
    formats::typed,
    model::{access::OPERATOR, error::Result},
    operations::{
        incidents,
        overlays::{self, Described},
        server::Server,
    },
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Draw a file's areas and lines on the EOC's map, and print what lies inside
    Add {
        #[arg(value_parser = typed::label)]
        name: String,
        /// A zipped Shapefile, GeoPackage, GeoJSON or KML
        file: PathBuf,
        #[command(flatten)]
        of: Of,
    },
    /// List overlays: name, shapes, and the buildings and value inside
    List(Of),
    /// Take an overlay off the map
    Remove {
        name: String,
        #[command(flatten)]
        of: Of,
    },
}

fn show(Described { overlay, inside }: &Described) -> Result<()> {
    let inside = inside.as_deref().unwrap_or("This incident has no buildings to count.");
    print(format_args!("{}\t{}\t{inside}", overlay.name, overlay.shapes()))
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let (Self::Add { of, .. } | Self::List(of) | Self::Remove { of, .. }) = &self;
        let incident = server.store.read(|db| incidents::find(db, &of.incident))?.key;
        let list = || server.store.read(|db| overlays::list(db, incident));
        match self {
            Self::Add { name, file, .. } => {
                note(overlays::add(server, incident, &name, &read_input(&file)?, OPERATOR)?);
                list()?.iter().filter(|own| own.overlay.name == name).try_for_each(show)
            }
            Self::List(_) => list()?.iter().try_for_each(show),
            Self::Remove { name, .. } => {
                server.store.write(|db| overlays::remove(db, incident, &name, None, OPERATOR))
            }
        }
    }
}
