//! `sizeup token`

use sizeup_shared::{Role, Slug};

use super::{label, print};
use crate::{
    access::{self, ActorKind, NewActor},
    error::Result,
    incidents,
    server::Server,
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Print a new bearer token; it cannot be shown again
    Create {
        #[arg(long, value_name = "SLUG")]
        incident: Slug,
        /// admin, eoc, assessor, partner or public
        #[arg(long)]
        role: Role,
        /// For an assessor [default: Field team]
        #[arg(long, value_parser = label)]
        team: Option<String>,
        /// Who or what will use it
        #[arg(long, value_name = "TEXT", value_parser = label)]
        name: Option<String>,
    },
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::Create { incident, role, team, name } => {
                let team = access::team_for(role, team)?;
                let new = NewActor { kind: ActorKind::Token, name, role, team };
                let (_, token) = server.store.write(|db| {
                    let incident = incidents::find(db, &incident)?;
                    access::create_token(db, &incident, &new)
                })?;
                print(token.reveal())
            }
        }
    }
}
