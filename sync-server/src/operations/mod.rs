//! What people do. A command and a page that do the same thing call the same function here.

pub(crate) mod access;
pub(crate) mod addresses;
pub(crate) mod areas;
pub(crate) mod assignments;
pub(crate) mod basemap;
mod basemap_reader;
pub(crate) mod board;
pub(crate) mod boundaries;
pub(crate) mod calls;
#[cfg(test)]
mod contract;
pub(crate) mod corrections;
pub(crate) mod declaration;
mod duplicates;
pub(crate) mod forms;
pub(crate) mod glance;
mod history;
pub(crate) mod incidents;
pub(crate) mod index;
pub(crate) mod inventory;
pub(crate) mod jobs;
pub(crate) mod mail;
pub(crate) mod maintenance;
pub(crate) mod map;
pub(crate) mod overlays;
pub(crate) mod overview;
pub(crate) mod packs;
pub(crate) mod papers;
pub(crate) mod photos;
pub(crate) mod purge;
pub(crate) mod readiness;
pub(crate) mod report_detail;
pub(crate) mod review;
#[cfg(test)]
pub(crate) mod scene;
pub(crate) mod sequel;
pub(crate) mod server;
pub(crate) mod settings;
pub(crate) mod sites;
pub(crate) mod sitreps;
pub(crate) mod totals;
pub(crate) mod uploads;
