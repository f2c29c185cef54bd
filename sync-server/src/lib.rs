//! The Sizeup server. Its interfaces are the `sizeup` command and HTTP, not this library.

mod access;
mod assignments;
mod background;
mod basemap;
mod board;
mod cli;
mod corrections;
mod counties;
mod declaration;
mod eoc;
mod error;
mod exchange;
mod exercise;
mod feeds;
mod format;
mod forms;
mod http;
mod https;
mod import;
mod incidents;
mod limits;
mod maintenance;
mod memo;
mod reconcile;
mod rederive;
mod review;
mod server;
mod settings;
mod shaking;
mod shapes;
mod sheets;
#[cfg(test)]
mod simulation;
mod sites;
mod sitrep;
mod store;
mod sync;
mod typed;
mod xlsform;
mod xml;

pub use cli::run_command_line;
