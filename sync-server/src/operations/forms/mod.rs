//! Reading form files, and publishing forms in an incident.

mod file;
pub(crate) mod publish;
pub(crate) mod update;

pub(crate) use file::read_file;
