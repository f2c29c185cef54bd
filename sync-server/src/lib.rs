//! The Sizeup server. Its interfaces are the `sizeup` command and HTTP, not this library.

mod access;
mod assignments;
mod basemap;
mod cli;
mod counties;
mod eoc;
mod error;
mod feeds;
mod forms;
mod http;
mod https;
mod incidents;
mod limits;
mod maintenance;
mod reconcile;
mod review;
mod server;
mod sheets;
#[cfg(test)]
mod simulation;
mod store;
mod sync;
mod xlsform;

pub use cli::run_command_line;
