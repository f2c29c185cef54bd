//! Who is calling, and what they may do.

mod actor;
mod join_link;
mod phone;
mod policy;
mod refusal;
mod secret;

pub(crate) use actor::{AccountRole, Actor, ActorKind, Caller, NewActor, OPERATOR, team_for};
pub(crate) use join_link::JoinLink;
pub(crate) use phone::{Contact, Phone};
pub(crate) use policy::Action;
pub(crate) use refusal::Refusal;
pub(crate) use secret::{Secret, SecretKind};
