//! `sizeup incident`

use sizeup_shared::{Slug, wire::IncidentInfo};

use super::{label, note, print};
use crate::{
    formats::typed,
    model::{access::OPERATOR, error::Result},
    operations::{incidents, server::Server},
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
    },
    /// List incidents, newest first
    List,
    /// Take no more from the field; phones keep what they have not sent, and feeds go on
    Close { slug: Slug },
    /// Take reports again
    Reopen { slug: Slug },
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::Create { slug, name, exercise, zone } => {
                let name = name.unwrap_or_else(|| slug.to_string());
                let info = IncidentInfo { slug, name, exercise };
                server.store.write(|db| {
                    let key = incidents::create(db, &info, OPERATOR)?.key;
                    zone.iter()
                        .try_for_each(|zone| incidents::set_first_zone(db, key, zone, OPERATOR))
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
