//! Why a sync stopped, and telling Sizeup's answers from anything else that may answer.

use serde::de::{DeserializeOwned, IgnoredAny};
use sizeup_shared::wire::{ErrorBody, ErrorDetail};

use super::{HttpReply, Unreachable};
use crate::device::Error;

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
    #[error("{}", .0.message)]
    Refused(ErrorDetail),
    #[error(transparent)]
    Device(#[from] Error),
}

impl Trouble {
    pub(super) fn code(&self) -> Option<&str> {
        if let Self::Refused(refusal) = self { Some(&refusal.code) } else { None }
    }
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
