//! What people do. A command and a page that do the same thing call the same function here.

pub(crate) mod access;
pub(crate) mod assignments;
pub(crate) mod basemap;
pub(crate) mod board;
pub(crate) mod boundaries;
pub(crate) mod corrections;
pub(crate) mod forms;
pub(crate) mod incidents;
pub(crate) mod maintenance;
pub(crate) mod photos;
pub(crate) mod review;
pub(crate) mod server;
pub(crate) mod settings;
pub(crate) mod sites;
pub(crate) mod sitreps;
pub(crate) mod uploads;
