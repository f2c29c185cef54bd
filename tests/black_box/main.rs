//! The real binary and the real device core, driven as their users drive them.

#![cfg(test)]

mod bad_input;
mod commands;
mod feeds;
mod harness;
mod palisades;
mod phone;
mod photos;
mod sync_faults;
