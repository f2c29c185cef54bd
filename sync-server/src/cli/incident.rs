//! `sizeup incident`

use sizeup_shared::{Slug, wire::IncidentInfo};

use super::{label, note, print};
use crate::{error::Result, incidents, server::Server};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Make an incident, with the built-in forms published
    Create {
        /// Its name in addresses, such as river-flood
        slug: Slug,
        /// Its name for people [default: the slug]
        #[arg(long, value_name = "TEXT", value_parser = label)]
        name: Option<String>,
        /// Mark it, and all that comes from it, as an exercise
        #[arg(long)]
        exercise: bool,
    },
    /// List incidents, newest first
    List,
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::Create { slug, name, exercise } => {
                let name = name.unwrap_or_else(|| slug.to_string());
                let info = IncidentInfo { slug, name, exercise };
                server.store.write(|db| incidents::create(db, &info))?;
                note(format_args!(
                    "Let phones join with: sizeup link create --incident {}",
                    info.slug
                ));
                print(&info.slug)
            }
            Self::List => server.store.read(|db| db.incidents())?.iter().try_for_each(|incident| {
                let IncidentInfo { slug, name, exercise } = &incident.info;
                print(format_args!(
                    "{slug}\t{}\t{name}",
                    if *exercise { "exercise" } else { "real" }
                ))
            }),
        }
    }
}
