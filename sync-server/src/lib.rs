//! The Sizeup server. Its interfaces are the `sizeup` command and HTTP, not this library.

mod cli;
mod exchange;
mod formats;
mod log;
mod model;
mod operations;
#[cfg(test)]
mod simulation;
mod store;
mod web;

pub use cli::run_command_line;
