//! Forms on the server: the built-in library, files, and what each incident has published.

mod library;
mod published;
#[cfg(test)]
pub(crate) mod scenarios;
#[cfg(test)]
mod translations;

pub(crate) use library::{built_in_forms, catalogue, is_official_use};
pub(crate) use published::{FormCache, Forms};

pub(crate) use crate::{
    formats::form_file::{Listed, Loaded, load, read_file},
    operations::forms::{
        publish::{offer, offer_first, publish},
        update::{outdated, update},
    },
};
