//! Who is calling, and what they may do.

pub(crate) mod policy;
pub(crate) mod secret;
