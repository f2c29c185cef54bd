//! Why the phone could not do something, in words for the person holding it.

use rusqlite::ErrorCode;
use sizeup_shared::{bundle::BundleError, form::Faults, photo::PhotoError};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("This phone's storage is full, so that was not saved. Free some space and try again.")]
    Full,
    #[error("This phone's storage failed, so that was not saved ({0}).")]
    Storage(String),
    #[error(
        "The reports on this phone were saved by a newer Sizeup, and were left untouched. \
         Go online and reload to update the app."
    )]
    TooNew,
    #[error("{0}")]
    NotFound(&'static str),
    #[error("Some answers need another look: {0}.")]
    Answers(#[from] Faults),
    #[error(transparent)]
    Photo(#[from] PhotoError),
    #[error(transparent)]
    Bundle(#[from] BundleError),
    #[error("That bundle is for {0}, which this phone has not joined.")]
    OtherIncident(String),
    #[error("That is not a join link. A join link has #join= in it.")]
    NotALink,
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::Full,
            _ => Self::Storage(error.to_string()),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Storage(error.to_string())
    }
}
