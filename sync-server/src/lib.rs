//! The Sizeup server. Its interfaces are the `sizeup` command and HTTP, not this library.
//!
//! It is eight layers, each of which uses only those before it: `formats`, `model`, `store`, `log`,
//! `operations`, `exchange`, `web` and `cli`. `tests/layers.rs` holds it to that order.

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
