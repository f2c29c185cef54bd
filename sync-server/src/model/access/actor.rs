//! Whoever can act: a member of staff, a phone, a token, an import or a hub.

use sizeup_shared::Role;

use crate::model::{
    error::{Error, Result},
    ids::ActorId,
    incident::Incident,
};

/// Who the audit log says ran a command.
pub(crate) const OPERATOR: &str = "command line";

/// The team of assessors for whom none was named.
const DEFAULT_TEAM: &str = "Field team";

sizeup_shared::words! {
    pub(crate) enum ActorKind {
        /// A member of staff, a call-taker or a viewer, who signs in to the EOC.
        Account = "account",
        /// A phone that joined by a link.
        Device = "device",
        /// A program with a token made on the command line.
        Token = "token",
        /// One file that was imported. It has no secret.
        Import = "import",
        /// Another server that forwards to this one, or the stand-in for an author there.
        Hub = "hub",
    }
}

sizeup_shared::words! {
    pub(crate) enum AccountRole {
        Admin = "admin",
        Eoc = "eoc",
        CallTaker = "call-taker",
        Viewer = "viewer",
    }
}

impl AccountRole {
    /// [`Role`] is released and cannot grow. A call-taker is therefore an account with the public's
    /// role, to which code that knows no call-takers grants the least. A viewer is an account with a partner's.
    pub(crate) fn stored(self) -> Role {
        match self {
            Self::Admin => Role::Admin,
            Self::Eoc => Role::Eoc,
            Self::CallTaker => Role::Public,
            Self::Viewer => Role::Partner,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Actor {
    pub(crate) id: ActorId,
    pub(crate) kind: ActorKind,
    pub(crate) name: String,
    pub(crate) role: Role,
    /// Assessors have one, and nobody else does.
    pub(crate) team: Option<String>,
    /// False for a partner that must not see what is For Official Use Only.
    pub(crate) official_use: bool,
    pub(crate) revoked: bool,
}

impl Actor {
    pub(crate) fn is_call_taker(&self) -> bool {
        self.kind == ActorKind::Account && self.role == Role::Public
    }

    pub(crate) fn is_viewer(&self) -> bool {
        self.kind == ActorKind::Account && self.role == Role::Partner
    }

    pub(crate) fn role_name(&self) -> &'static str {
        let of_account = AccountRole::ALL.iter().find(|own| own.stored() == self.role);
        of_account
            .filter(|_| self.kind == ActorKind::Account)
            .map_or(self.role.as_str(), |own| own.as_str())
    }
}

impl std::fmt::Display for Actor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({})", self.name, self.team.as_deref().unwrap_or(self.role_name()))
    }
}

pub(crate) struct NewActor {
    pub(crate) kind: ActorKind,
    /// Defaults to its kind and number, as in `device 12`.
    pub(crate) name: Option<String>,
    pub(crate) role: Role,
    pub(crate) team: Option<String>,
    pub(crate) official_use: bool,
}

impl NewActor {
    pub(crate) fn new(kind: ActorKind, role: Role, team: Option<String>) -> Self {
        Self { kind, name: None, role, team, official_use: true }
    }
}

/// An actor in an incident that it belongs to.
#[derive(Debug, Clone)]
pub(crate) struct Caller {
    pub(crate) actor: Actor,
    pub(crate) incident: Incident,
}

pub(crate) fn team_for(role: Role, team: Option<String>) -> Result<Option<String>> {
    match (role, team) {
        (Role::Assessor, team) => Ok(team.or_else(|| Some(DEFAULT_TEAM.to_owned()))),
        (_, None) => Ok(None),
        (_, Some(_)) => Err(Error::Invalid(format!("only assessors have a team, not {role}"))),
    }
}
