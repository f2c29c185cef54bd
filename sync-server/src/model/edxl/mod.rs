//! EDXL and CAP messages as they are archived, and the roles that receive them.

pub(crate) mod routing;
