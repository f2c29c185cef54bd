//! Why the phone could not do something, in words for the person holding it.

use rusqlite::ErrorCode;
use sizeup_shared::{Message, bundle::BundleError, form::Faults, photo::PhotoError};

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

/// Declares each thing that can be missing, with its code and its sentence.
macro_rules! missing {
    ($($name:ident = $code:literal $sentence:literal;)+) => {
        $(pub(super) const $name: Error = Error::NotFound($sentence);)+
        const MISSING: &[(&str, &str)] = &[$(($code, $sentence)),+];
    };
}

missing! {
    NOT_JOINED = "not_joined" "This phone has not joined that incident.";
    NO_FORM = "no_form" "That form is not on this phone.";
    NO_REPORT = "no_report" "That report is not on this phone.";
    NO_DRAFT = "no_draft" "This draft has been saved as a report, or discarded.";
    NO_TASK = "no_task" "That assignment is no longer open.";
    NO_BUILDING = "no_building" "That building is no longer on this phone.";
    NO_CONFLICT = "no_conflict" "Someone has settled that already.";
    NO_FILE_WANTED = "no_file_wanted" "This form takes no file there.";
    EMPTY_FILE = "empty" "This file is empty.";
    NOTHING_UNSENT = "nothing_unsent" "Nothing waits to be sent.";
    NOTHING_NEW = "nothing_new" "Nothing new waits to be written out.";
    NOTHING_OWN = "nothing_own" "None of this phone's own work waits. Other phones' files go on only at a sync.";
}

impl Error {
    /// The same as a code, for the screens to put into the user's language.
    pub fn message(&self) -> Message {
        let (code, value) = match self {
            Self::Full => ("full", None),
            Self::Storage(cause) => ("storage", Some(cause.clone())),
            Self::TooNew => ("too_new", None),
            Self::NotFound(sentence) => {
                let declared = MISSING.iter().find(|(_, declared)| declared == sentence);
                (declared.map_or("", |(code, _)| code), None)
            }
            Self::Answers(_) => ("answers", None),
            Self::Photo(PhotoError::NotAnImage) => ("no_image", None),
            Self::Photo(PhotoError::TooLarge) => ("file_large", None),
            Self::Photo(PhotoError::Damaged(cause)) => ("damaged", Some(cause.to_string())),
            Self::Bundle(BundleError::NotOne) => ("no_bundle", None),
            Self::Bundle(BundleError::TooNew) => ("bundle_new", None),
            Self::Bundle(BundleError::CutShort) => ("bundle_short", None),
            Self::Bundle(BundleError::Changed) => ("bundle_changed", None),
            Self::Bundle(BundleError::TooLarge) => ("bundle_large", None),
            Self::Bundle(_) => ("bundle_unreadable", None),
            Self::OtherIncident(name) => ("bundle_other", Some(name.clone())),
            Self::NotALink => ("no_link", None),
        };
        coded(code, value, self.to_string())
    }
}

/// For a sentence that has been made already.
pub(super) fn coded(code: &str, value: Option<String>, english: String) -> Message {
    let mut message = Message::plain(english);
    (message.code, message.values) = (code.to_owned(), Vec::from_iter(value));
    message
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        error.message()
    }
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
