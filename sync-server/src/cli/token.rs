//! `sizeup token`

use sizeup_shared::{Role, Slug};

use super::{
    device::{Of, One},
    label, print,
};
use crate::{
    model::{
        access::{self, ActorKind, NewActor, OPERATOR},
        error::{Error, Result},
    },
    operations::{access::create_token, incidents, server::Server},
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
        /// Keep a partner from the layers that are For Official Use Only
        #[arg(long)]
        no_official_use: bool,
    },
    /// List tokens: number, name, role, team and state
    List(Of),
    /// Stop a token from working
    Revoke(One),
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::List(of) => of.list(server, ActorKind::Token),
            Self::Revoke(one) => one.revoke(server, ActorKind::Token),
            Self::Create { incident, role, team, name, no_official_use } => {
                if no_official_use && role != Role::Partner {
                    return Err(Error::Invalid("--no-official-use is for the role partner".into()));
                }
                let team = access::team_for(role, team)?;
                let new = NewActor {
                    kind: ActorKind::Token,
                    name,
                    role,
                    team,
                    official_use: !no_official_use,
                };
                let token = server.store.write(|db| {
                    let incident = incidents::find(db, &incident)?;
                    create_token(db, &incident, &new, OPERATOR)
                })?;
                print(token.reveal())
            }
        }
    }
}
