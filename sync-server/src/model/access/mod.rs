//! Who is calling, and what they may do.

mod actor;
mod join_link;
mod phone;
pub(crate) mod policy;
mod refusal;
pub(crate) mod secret;

pub(crate) use actor::{Actor, ActorId, ActorKind, Caller, NewActor, OPERATOR, team_for};
pub(crate) use join_link::JoinLink;
pub(crate) use phone::{Contact, Phone};
pub(crate) use refusal::Refusal;
