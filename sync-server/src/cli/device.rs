//! `sizeup device`, and listing and revoking, which tokens share with phones.

use sizeup_shared::Slug;

use super::{note, print};
use crate::{
    model::{
        access::{Actor, ActorKind, OPERATOR},
        error::{Error, Result},
        ids::ActorId,
    },
    operations::{access, incidents, server::Server},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// List phones: number, name, role, team and state
    List(Of),
    /// Shut a phone out. It keeps its unsent reports, and can join again by a newer link
    Revoke(One),
}

#[derive(clap::Args)]
pub(super) struct Of {
    #[arg(long, value_name = "SLUG")]
    pub(super) incident: Slug,
}

#[derive(clap::Args)]
pub(super) struct One {
    /// Its number in the list
    pub(super) number: i64,
    #[arg(long, value_name = "SLUG")]
    pub(super) incident: Slug,
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::List(of) => of.list(server, ActorKind::Device),
            Self::Revoke(one) => {
                one.revoke(server, ActorKind::Device)?;
                note("If the phone is lost, revoke its team's link too: sizeup link revoke");
                Ok(())
            }
        }
    }
}

impl Of {
    pub(super) fn list(self, server: &Server, kind: ActorKind) -> Result<()> {
        let members = server.store.read(|db| -> Result<_> {
            let key = incidents::find(db, &self.incident)?.key;
            Ok(db.members(key, kind)?)
        })?;
        members.iter().try_for_each(print_actor)
    }
}

pub(super) fn print_actor(actor: &Actor) -> Result<()> {
    let Actor { id, name, team, revoked, .. } = actor;
    let role = actor.role_name();
    let (team, state) =
        (team.as_deref().unwrap_or("-"), if *revoked { "revoked" } else { "active" });
    print(format_args!("{id}\t{name}\t{role}\t{team}\t{state}"))
}

impl One {
    pub(super) fn revoke(self, server: &Server, kind: ActorKind) -> Result<()> {
        server.store.write(|db| {
            let incident = incidents::find(db, &self.incident)?;
            let revoked =
                access::revoke_member(db, &incident, kind, ActorId(self.number), OPERATOR)?;
            revoked.map(drop).ok_or_else(|| self.missing(kind.as_str()))
        })
    }

    pub(super) fn missing(&self, kind: &str) -> Error {
        let Self { number, incident } = self;
        Error::NotFound(format!(
            "{incident} has no {kind} {number}. See: sizeup {kind} list --incident {incident}"
        ))
    }
}
