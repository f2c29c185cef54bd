//! EDXL and CAP messages as they are archived, and the roles that receive them.

mod message;
pub(crate) mod routing;

pub(crate) use message::{Message, Standing};
