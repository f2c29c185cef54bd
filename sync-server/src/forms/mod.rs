//! Forms on the server: the built-in library, files, and what each incident has published.

mod file;
mod library;
mod publish;
mod published;
#[cfg(test)]
pub(crate) mod scenarios;
#[cfg(test)]
mod translations;
mod update;

pub(crate) use file::{Listed, Loaded, load, read_file};
pub(crate) use library::{built_in_forms, catalogue, is_official_use};
pub(crate) use publish::{offer, offer_first, publish};
pub(crate) use published::{FormCache, Forms};
pub(crate) use update::{outdated, update};
