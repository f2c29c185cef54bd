//! `sizeup account`

use jiff::Timestamp;
use sizeup_shared::{Role, Slug};

use super::{Address, label, print};
use crate::{
    access::{Actor, ActorKind, NewActor, sessions},
    error::{Error, Result},
    incidents,
    server::Server,
    store::Db,
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Make an account, and print a link that signs it in once
    Create {
        #[arg(value_parser = label)]
        name: String,
        /// admin (every incident) or eoc (those given by --incident)
        #[arg(long)]
        role: Role,
        #[arg(long, value_name = "SLUG")]
        incident: Vec<Slug>,
        #[command(flatten)]
        address: Address,
    },
    /// Print a new link that signs an account in once
    Link {
        name: String,
        #[command(flatten)]
        address: Address,
    },
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        print(server.store.write(|db| match self {
            Self::Create { name, role, incident, address } => {
                let account = create(db, &name, role)?;
                for slug in &incident {
                    let key = incidents::find(db, slug)?.key;
                    db.add_member(account.id, key)?;
                }
                sessions::create_link(db, &address.url, &account)
            }
            Self::Link { name, address } => {
                let missing = || Error::NotFound(format!("no account is named {name}"));
                let account = db.account(&name)?.ok_or_else(missing)?;
                sessions::create_link(db, &address.url, &account)
            }
        })?)
    }
}

pub(super) fn create(db: &mut Db, name: &str, role: Role) -> Result<Actor> {
    if !matches!(role, Role::Admin | Role::Eoc) {
        return Err(Error::Invalid(format!("an account is admin or eoc, not {role}")));
    }
    if db.account(name)?.is_some() {
        return Err(Error::Invalid(format!("an account named {name} already exists")));
    }
    let new = NewActor { kind: ActorKind::Account, name: Some(name.to_owned()), role, team: None };
    Ok(db.insert_actor(&new, Timestamp::now())?)
}
