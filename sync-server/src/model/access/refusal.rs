//! Why a caller was turned away.

use sizeup_shared::{Message, Role};

use super::policy::Action;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("This needs a token. Send it as: Authorization: Bearer TOKEN")]
    NoToken,
    #[error("This server does not know that token.")]
    UnknownToken,
    #[error("The EOC has revoked this access. Ask for a new link, and join again.")]
    Revoked,
    #[error("That name and password do not match.")]
    WrongPassword,
    #[error("This incident is closed. It takes reports again if the EOC reopens it.")]
    Closed,
    #[error("This token is not for an incident named {0}.")]
    OtherIncident(String),
    #[error("The role {role} may not {action}.")]
    Role { role: Role, action: Action },
    #[error("{0}")]
    Forbidden(&'static str),
    #[error("{0}")]
    BadLink(&'static str),
    /// A phone shows this one, in its own language.
    #[error("{0}")]
    BadJoinLink(Message),
}
