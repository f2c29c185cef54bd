//! Reading form files, and publishing forms in an incident.

pub(crate) mod publish;
pub(crate) mod update;
