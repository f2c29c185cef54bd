//! `sizeup area`

use std::path::PathBuf;

use super::{device::Of, note, print, read_input};
use crate::{
    formats::typed::label,
    model::{access::OPERATOR, error::Result, query::Scope},
    operations::{
        areas::{self, Source, progress},
        incidents,
        server::Server,
    },
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Make an area of a file's polygons; where it overlaps an earlier one, it takes the buildings
    Add {
        #[arg(value_parser = label)]
        name: String,
        /// A zipped Shapefile, GeoPackage, GeoJSON or KML
        file: PathBuf,
        /// The team whose work it is
        #[arg(long, value_parser = label)]
        team: Option<String>,
        #[command(flatten)]
        of: Of,
    },
    /// Give an area to a team, or with no --team to none
    Give {
        name: String,
        #[arg(long, value_parser = label)]
        team: Option<String>,
        #[command(flatten)]
        of: Of,
    },
    /// Split an area among teams, into parts with about equal numbers of buildings
    Split {
        name: String,
        /// Give it once for each team
        #[arg(long = "team", value_name = "TEAM", value_parser = label, required = true)]
        teams: Vec<String>,
        #[command(flatten)]
        of: Of,
    },
    /// List areas: name, team, buildings assessed, and buildings
    List(Of),
    /// Remove an area; its reports stay
    Remove {
        name: String,
        #[command(flatten)]
        of: Of,
    },
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let (Self::Add { of, .. }
        | Self::Give { of, .. }
        | Self::Split { of, .. }
        | Self::List(of)
        | Self::Remove { of, .. }) = &self;
        let store = &server.store;
        let key = store.read(|db| incidents::find(db, &of.incident))?.key;
        let find = |name: &str| store.read(|db| areas::named(db, key, name));
        let shown =
            match self {
                Self::Add { name, file, team, .. } => {
                    let source = Source::File(read_input(&file)?);
                    let outline = store.read(|db| source.outline(db, key))?;
                    Some(vec![store.write(|db| {
                        areas::add(db, key, &name, team.as_deref(), outline, OPERATOR)
                    })?])
                }
                Self::Give { name, team, .. } => {
                    let id = find(&name)?;
                    store.write(|db| areas::give(db, key, id, team.as_deref(), None, OPERATOR))?;
                    Some(vec![id])
                }
                Self::Split { name, teams, .. } => {
                    let id = find(&name)?;
                    let outlines = store.read(|db| areas::plan_split(db, key, id, teams.len()))?;
                    let parts = outlines.into_iter().zip(teams.into_iter().map(Some)).collect();
                    Some(store.write(|db| areas::split(db, key, id, parts, OPERATOR))?)
                }
                Self::List(_) => None,
                Self::Remove { name, .. } => {
                    let id = find(&name)?;
                    return store.write(|db| areas::remove(db, key, id, OPERATOR)).map(drop);
                }
            };
        let (progress, teams) = (
            store.read(|db| progress::read(db, key, Scope::STAFF))?,
            store.read(|db| db.teams(key))?,
        );
        for (area, figures) in progress.by_area() {
            if shown.as_ref().is_none_or(|ids| ids.contains(&area.id)) {
                if let Some(team) = area.team.as_ref().filter(|team| !teams.contains(team)) {
                    note(format_args!(
                        "{team} has no link yet. Make one with: sizeup link create --team"
                    ));
                }
                let team = area.team.as_deref().unwrap_or_default();
                print(format_args!(
                    "{}\t{team}\t{}\t{}",
                    area.name, figures.assessed, figures.buildings
                ))?;
            }
        }
        Ok(())
    }
}
