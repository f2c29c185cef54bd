//! Data in and out: feeds, changes, imports, bundles, hubs, notices, EDXL and exercises.

pub(crate) mod archive;
pub(crate) mod background;
pub(crate) mod basemap_cut;
pub(crate) mod bundles;
pub(crate) mod changes;
pub(crate) mod declaration_workbook;
mod download;
pub(crate) mod edxl;
pub(crate) mod exercise;
pub(crate) mod feeds;
pub(crate) mod hubs;
pub(crate) mod import;
pub(crate) mod inventory;
pub(crate) mod mail;
pub(crate) mod national;
pub(crate) mod notices;
pub(crate) mod openid;
pub(crate) mod papers;
mod targets;

pub(crate) use download::Download;
