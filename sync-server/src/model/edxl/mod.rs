//! EDXL and CAP messages as they are archived, and the roles that receive them.

mod message;
mod routing;

pub(crate) use message::{Message, Standing};
pub(crate) use routing::{Routing, Rule};
