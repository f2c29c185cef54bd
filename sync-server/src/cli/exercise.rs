//! `sizeup exercise`

use std::path::PathBuf;

use sizeup_shared::Slug;

use super::{print, read_input};
use crate::{
    exchange::exercise,
    model::{access::OPERATOR, error::Result},
    operations::{incidents, server::Server},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Take a Master Scenario Events List from a workbook or CSV; released events stay as they are
    Import {
        file: PathBuf,
        #[arg(long, value_name = "SLUG")]
        incident: Slug,
    },
    /// Let an account see and run the script
    Controller {
        account: String,
        #[arg(long, value_name = "SLUG")]
        incident: Slug,
        /// Make it a player again
        #[arg(long)]
        remove: bool,
    },
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::Import { file, incident } => {
                let bytes = read_input(&file)?;
                print(server.store.write(|db| {
                    let incident = incidents::find(db, &incident)?;
                    exercise::import(db, &incident, &bytes, OPERATOR)
                })?)
            }
            Self::Controller { account, incident, remove } => server.store.write(|db| {
                let incident = incidents::find(db, &incident)?;
                exercise::appoint(db, &incident, &account, !remove, OPERATOR)
            }),
        }
    }
}
