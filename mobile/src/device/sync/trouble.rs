//! Why a sync stopped, and telling Sizeup's answers from anything else that may answer.

use serde::{
    Deserialize,
    de::{DeserializeOwned, IgnoredAny},
};
use sizeup_shared::{
    Message,
    wire::{ErrorBody, ErrorDetail},
};

use super::{HttpReply, Unreachable};
use crate::device::{Error, error::coded};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Trouble {
    #[error("The server cannot be reached.")]
    Unreachable,
    #[error("Something other than Sizeup answered. This network may want you to sign in first.")]
    Intercepted,
    #[error("Something on the way to the server refused the upload as too large.")]
    TooLarge,
    #[error("Something on the way to the server answered with error {0}.")]
    Gateway(u16),
    /// With the time on the phone's clock.
    #[error("The server is busy, and has asked this phone to wait until {0}.")]
    ToldToWait(String),
    #[error("{}", .0.message)]
    Refused(ErrorDetail),
    #[error(transparent)]
    Device(#[from] Error),
}

impl Trouble {
    pub(super) fn code(&self) -> Option<&str> {
        if let Self::Refused(refusal) = self { Some(&refusal.code) } else { None }
    }

    /// The same as a code, for the screens to put into the user's language.
    pub fn message(&self) -> Message {
        let english = self.to_string();
        match self {
            Self::Unreachable => coded("unreachable", None, english),
            Self::Intercepted => coded("portal", None, english),
            Self::TooLarge => coded("too_large", None, english),
            Self::Gateway(status) => coded("gateway", Some(status.to_string()), english),
            Self::ToldToWait(until) => coded("told_to_wait", Some(until.clone()), english),
            Self::Refused(refusal) => {
                coded(&format!("server.{}", refusal.code), Some(english.clone()), english)
            }
            Self::Device(error) => error.message(),
        }
    }
}

/// The server's own code for a refusal, where several share the one in [`ErrorDetail`].
pub(in crate::device) fn cause(reply: &Result<HttpReply, Unreachable>) -> Option<Message> {
    #[derive(Deserialize)]
    struct Body {
        error: Detail,
    }
    #[derive(Deserialize)]
    struct Detail {
        cause: Message,
    }
    let refusal = reply.as_ref().ok().filter(|reply| reply.status >= 400)?;
    serde_json::from_slice::<Body>(&refusal.body).ok().map(|body| body.error.cause)
}

/// The members that a reply has gained since its type was released. An older server sends none.
pub(super) fn later<T: DeserializeOwned + Default>(reply: &Result<HttpReply, Unreachable>) -> T {
    reply.iter().find_map(|reply| serde_json::from_slice(&reply.body).ok()).unwrap_or_default()
}

/// A sign-in portal answers 200 too, so only a body of the expected shape counts as success.
pub(super) fn read<T: DeserializeOwned>(
    reply: Result<HttpReply, Unreachable>,
) -> Result<T, Trouble> {
    let HttpReply { status, body } = reply.map_err(|Unreachable| Trouble::Unreachable)?;
    match status {
        200 => serde_json::from_slice(&body).map_err(|_| Trouble::Intercepted),
        ..400 | 511 => Err(Trouble::Intercepted),
        413 => Err(Trouble::TooLarge),
        _ => Err(serde_json::from_slice(&body)
            .map_or(Trouble::Gateway(status), |ErrorBody { error }| Trouble::Refused(error))),
    }
}

/// The same for a body that is no JSON, which only its length can vouch for.
pub(super) fn read_bytes(
    reply: Result<HttpReply, Unreachable>,
    length: usize,
) -> Result<Vec<u8>, Trouble> {
    match reply {
        Ok(HttpReply { status: 200, body }) if body.len() == length => Ok(body),
        other => read::<IgnoredAny>(other).and(Err(Trouble::Intercepted)),
    }
}
