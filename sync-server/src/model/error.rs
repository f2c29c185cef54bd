//! Why a command or a request failed, in words for the person who made it.

use sizeup_shared::{Message, photo::PhotoError};

use super::{access::Refusal, clash::Clash};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("{0}")]
    NotFound(String),
    /// The input is wrong, and sending it again will not help.
    #[error("{0}")]
    Invalid(String),
    /// The same, for what a phone shows in its own language.
    #[error("{0}")]
    Declined(Message),
    #[error("Nothing was saved: someone else has changed this since your page was drawn.")]
    Changed(Box<Clash>),
    #[error("{0}")]
    TooLarge(String),
    #[error("Too many requests have come from this address. Try again in {seconds} seconds.")]
    TooFast { seconds: u64 },
    #[error("The server is busy. Nothing was stored; try again in {seconds} seconds.")]
    Busy { seconds: u64 },
    #[error(
        "The server was restored from a backup, and may have lost what it acknowledged. \
         Send everything again, and read changes from the start."
    )]
    Restored,
    #[error("The upload stopped part way. Send it again.")]
    Interrupted,
    #[error(transparent)]
    Photo(#[from] PhotoError),
    #[error("The photo's bytes do not match its SHA-256. Nothing was stored; send it again.")]
    PhotoMismatch,
    #[error(transparent)]
    Store(#[from] StoreError),
    /// The machine or the settings do not let the server work.
    #[error("{0}")]
    Setup(String),
    /// A fault in the server itself.
    #[error("{0}")]
    Internal(String),
}

impl Error {
    pub(crate) fn internal(cause: impl std::fmt::Display) -> Self {
        Self::Internal(cause.to_string())
    }
}

#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum StoreError {
    #[error("the server's disk is full")]
    Full,
    #[error("the database failed: {0}")]
    Database(String),
    #[error("the photo store failed: {0}")]
    Blobs(String),
    #[error("the database holds something that cannot be read: {0}")]
    Unreadable(String),
    #[error(
        "this database is from a newer Sizeup (schema {found}; this one reads up to {known}). \
         It was left untouched; upgrade Sizeup to open it."
    )]
    TooNew { found: i64, known: i64 },
}
