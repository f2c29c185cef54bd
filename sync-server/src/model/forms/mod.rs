//! Forms on the server: the built-in library, files, and what each incident has published.

mod library;
mod published;
mod released;
#[cfg(test)]
pub(crate) mod scenarios;
#[cfg(test)]
mod translations;

pub(crate) use library::{built_in_forms, catalogue, is_official_use};
pub(crate) use published::{FormCache, Forms, Offer};
pub(crate) use released::is_outdated;
