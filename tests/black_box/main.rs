//! The real binary and the real device core, driven as their users drive them.

#![cfg(test)]

mod accounts;
mod arcgis;
mod backups;
mod bad_input;
mod board;
mod boundaries;
mod bundles;
mod clients;
mod commands;
mod crashes;
mod declaration;
mod desk;
mod edits;
mod edxl;
mod exercises;
mod exports;
mod feeds;
mod field_work;
mod form_files;
mod form_versions;
mod harness;
mod https;
mod hubs;
mod imports;
mod limits;
mod locales;
mod map_shapes;
mod ogc;
mod operating;
mod palisades;
mod phone;
mod photos;
mod privacy;
mod repeats;
mod roles;
mod sites;
mod sitreps;
mod storage_faults;
mod subscriptions;
mod sync_faults;
mod tokens;
mod totals;
mod upgrades;
mod usgs;
