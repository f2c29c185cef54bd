//! Types and pure rules. Nothing here uses a database, a server or a clock.

pub(crate) mod access;
pub(crate) mod board;
pub(crate) mod clock_correction;
pub(crate) mod counties;
pub(crate) mod declaration;
pub(crate) mod edxl;
pub(crate) mod error;
pub(crate) mod forms;
pub(crate) mod limits;
pub(crate) mod reconcile;
pub(crate) mod settings;
pub(crate) mod shaking;
pub(crate) mod sites;
pub(crate) mod sitrep;
pub(crate) mod summary;
pub(crate) mod trend;
