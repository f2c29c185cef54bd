//! Tokens, session keys and link codes.

use sha2::{Digest, Sha256};

use crate::model::{
    error::{Error, Result},
    ids::SecretHash,
};

/// Deliberately neither `Debug` nor `Display`, so that it cannot slip into a log.
#[derive(Clone)]
pub(crate) struct Secret(String);

impl Secret {
    /// 128 random bits, in hex so that it is safe in an address and never looks like a flag.
    pub(crate) fn generate() -> Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(Error::internal)?;
        Ok(Self(hex::encode(bytes)))
    }

    pub(crate) fn given(text: &str) -> Self {
        Self(text.trim().to_owned())
    }

    pub(crate) fn reveal(&self) -> &str {
        &self.0
    }

    /// What is stored. The secret is too random to guess, so a fast hash is enough.
    pub(crate) fn hash(&self) -> SecretHash {
        SecretHash(hex::encode(Sha256::digest(&self.0)))
    }

    /// The value that a form must echo to show that this session's own page sent it.
    pub(crate) fn csrf_token(&self) -> String {
        hex::encode(Sha256::digest(format!("csrf:{}", self.0)))
    }
}

sizeup_shared::words! {
    pub(crate) enum SecretKind {
        Bearer = "bearer",
        Session = "session",
        SignIn = "sign-in",
        /// The same, and it clears the password.
        Reset = "reset",
    }
}
