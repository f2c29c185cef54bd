//! `sizeup account`

use std::io::IsTerminal;

use sizeup_shared::Slug;

use super::{Address, device::print_actor, label, note, print};
use crate::{
    model::{
        access::{AccountRole, OPERATOR},
        error::{Error, Result},
    },
    operations::{
        access::{
            accounts::{self, find},
            passwords,
        },
        incidents,
        server::Server,
    },
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Make an account, and print a link that signs it in once to choose a password
    Create {
        #[arg(value_parser = label)]
        name: String,
        /// admin (every incident), or eoc, call-taker or viewer (those given by --incident)
        #[arg(long)]
        role: AccountRole,
        #[arg(long, value_name = "SLUG")]
        incident: Vec<Slug>,
        /// Its address for mail, and for signing in with an OpenID provider
        #[arg(long, value_name = "ADDRESS", value_parser = crate::formats::typed::email)]
        email: Option<String>,
        #[command(flatten)]
        address: Address,
    },
    /// List accounts: number, name, role, team and state
    List,
    /// Let an eoc or call-taker account into another incident
    Grant {
        name: String,
        #[arg(long, value_name = "SLUG")]
        incident: Slug,
    },
    /// Clear an account's password, sign it out, lift any revocation, and print a new sign-in link
    Reset {
        name: String,
        #[command(flatten)]
        address: Address,
    },
    /// Set an account's password from a line piped to standard input
    Password { name: String },
    /// Shut an account out
    Revoke { name: String },
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let store = &server.store;
        match self {
            Self::Create { name, role, incident, email, address } => print(store.write(|db| {
                let keys = incident.iter().map(|slug| Ok(incidents::find(db, slug)?.key));
                let keys = keys.collect::<Result<Vec<_>>>()?;
                accounts::invite(
                    db,
                    &address.base(server),
                    &name,
                    role,
                    email.as_deref(),
                    &keys,
                    OPERATOR,
                )
            })?),
            Self::List => store.read(|db| db.accounts())?.iter().try_for_each(print_actor),
            Self::Grant { name, incident } => store.write(|db| {
                let account = find(db, &name)?;
                let key = incidents::find(db, &incident)?.key;
                accounts::grant(db, &account, key, true, OPERATOR)
            }),
            Self::Reset { name, address } => print(store.write(|db| {
                let account = find(db, &name)?;
                accounts::reset(db, &address.base(server), &account, OPERATOR)
            })?),
            Self::Password { name } => {
                let account = store.read(|db| find(db, &name))?;
                let hash = passwords::hash(&piped_line()?)?;
                store.write(|db| passwords::set(db, OPERATOR, &account, Some(&hash)))
            }
            Self::Revoke { name } => store.write(|db| {
                let account = find(db, &name)?;
                accounts::shut_out(db, &account, OPERATOR).map(note)
            }),
        }
    }
}

fn piped_line() -> Result<String> {
    if std::io::stdin().is_terminal() {
        let advice = "pipe the password in, so that it is not shown; or use sizeup account reset";
        return Err(Error::Invalid(advice.into()));
    }
    let line = std::io::stdin().lines().next().transpose();
    Ok(line
        .map_err(|cause| Error::Invalid(format!("cannot read the password: {cause}")))?
        .unwrap_or_default())
}
