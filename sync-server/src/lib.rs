//! The Sizeup server. Its interfaces are the `sizeup` command and HTTP, not this library.

mod access;
mod cli;
mod counties;
mod eoc;
mod error;
mod feeds;
mod http;
mod incidents;
mod library;
mod limits;
mod maintenance;
mod reconcile;
mod server;
#[cfg(test)]
mod simulation;
mod store;
mod sync;

pub use cli::run_command_line;
