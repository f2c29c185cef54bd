//! `sizeup incident`

use std::path::PathBuf;

use sizeup_shared::{Slug, wire::IncidentInfo};

use super::{export, label, note, print};
use crate::{
    exchange::archive::{self, Archive},
    formats::typed,
    model::{access::OPERATOR, error::Result, hazard::Hazard},
    operations::{
        basemap, incidents,
        purge::{self, Photos},
        sequel,
        server::Server,
    },
};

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
        /// Its time zone, such as America/Chicago [default: the EOC's overview asks for it]
        #[arg(long, value_name = "NAME", value_parser = typed::zone)]
        zone: Option<String>,
        /// flood, wind, earthquake, fire or other; it sets the forms offered and the board's EEIs
        #[arg(long)]
        hazard: Option<Hazard>,
        /// An earlier incident or exercise, whose forms, teams, areas, maps and settings it starts with
        #[arg(long, value_name = "SLUG")]
        from: Option<Slug>,
    },
    /// List incidents, newest first
    List,
    /// Take no more from the field; phones keep what they have not sent, and feeds go on
    Close { slug: Slug },
    /// Take reports again
    Reopen { slug: Slug },
    /// Write all of an incident, private answers too, to one zip
    Archive { slug: Slug, file: PathBuf },
    /// Add the incident in an archive to this server, closed
    Open {
        file: PathBuf,
        /// Another slug for it, if its own is taken
        #[arg(long = "as", value_name = "SLUG")]
        slug: Option<Slug>,
    },
    /// Delete a closed incident's private answers and private photos, for good
    #[command(after_help = format!("{} {}", purge::WHAT_GOES, purge::OUT_OF_REACH))]
    Purge {
        slug: Slug,
        /// The slug again
        #[arg(long, value_name = "SLUG")]
        confirm: String,
        /// Delete every photo and file
        #[arg(long)]
        all_photos: bool,
    },
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::Create { slug, name, exercise, zone, hazard, from } => {
                let name = name.unwrap_or_else(|| slug.to_string());
                let info = IncidentInfo { slug, name, exercise };
                server.store.write(|db| {
                    let from = from.map(|slug| incidents::find(db, &slug)).transpose()?;
                    let key = incidents::create(db, &info, OPERATOR)?.key;
                    zone.iter()
                        .try_for_each(|zone| incidents::set_first_zone(db, key, zone, OPERATOR))?;
                    from.iter().try_for_each(|from| sequel::start_from(db, from, key, OPERATOR))?;
                    incidents::set_hazard(db, key, hazard, OPERATOR)
                })?;
                note(format_args!(
                    "Let phones join with: sizeup link create --incident {}",
                    info.slug
                ));
                print(&info.slug)
            }
            Self::Close { slug } => {
                server.store.write(|db| incidents::set_closed(db, &slug, true, OPERATOR))
            }
            Self::Reopen { slug } => {
                server.write_and_sweep(|db| incidents::set_closed(db, &slug, false, OPERATOR))
            }
            Self::Archive { slug, file } => {
                let incident = server.store.read(|db| incidents::find(db, &slug))?;
                export::save(server, Archive::start(server, &incident, OPERATOR)?, Some(&file))
            }
            Self::Open { file, slug } => {
                let (incident, said) =
                    archive::open(server, basemap::open(&file)?, slug, OPERATOR)?;
                note(said);
                print(&incident.info.slug)
            }
            Self::Purge { slug, confirm, all_photos } => {
                let key = server.store.read(|db| incidents::find(db, &slug))?.key;
                let photos = if all_photos { Photos::All } else { Photos::Private };
                print(purge::purge(server, key, &confirm, photos, OPERATOR)?)
            }
            Self::List => server.store.read(|db| db.incidents())?.iter().try_for_each(|incident| {
                let IncidentInfo { slug, name, exercise } = &incident.info;
                let kind = if *exercise { "exercise" } else { "real" };
                print(format_args!(
                    "{slug}\t{kind}\t{}\t{name}",
                    if incident.closed { "closed" } else { "open" }
                ))
            }),
        }
    }
}
