//! The built-in forms and the EEI catalogue, and the versions that an incident has published.

mod changes;
mod draft;
mod library;
pub(crate) mod privacy;
mod published;
mod released;
#[cfg(test)]
mod scenarios;
#[cfg(test)]
mod translations;

pub(crate) use changes::{Changes, NEEDED, cautions};
pub(crate) use draft::Draft;
pub(crate) use library::{built_in_forms, catalogue, is_official_use};
pub(crate) use published::{Forms, Offer};
pub(crate) use released::is_outdated;
