//! Identifiers, each a type of its own that cannot hold a malformed value.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use uuid::Uuid;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{found:?} is not {expected}")]
pub struct IdError {
    found: String,
    expected: &'static str,
}

impl IdError {
    fn new(found: &str, expected: &'static str) -> Self {
        let found = found.chars().take(80).collect();
        Self { found, expected }
    }
}

macro_rules! uuid_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(
            Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
        )]
        #[serde(transparent)]
        pub struct $name(Uuid);

        impl From<Uuid> for $name {
            fn from(uuid: Uuid) -> Self {
                Self(uuid)
            }
        }

        impl From<$name> for Uuid {
            fn from(id: $name) -> Self {
                id.0
            }
        }

        impl FromStr for $name {
            type Err = IdError;

            fn from_str(text: &str) -> Result<Self, IdError> {
                text.parse().map(Self).map_err(|_| IdError::new(text, "a UUID"))
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

macro_rules! text_id {
    ($(#[$doc:meta])* $name:ident, $is_valid:expr, $expected:literal) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(try_from = "String")]
        pub struct $name(String);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl TryFrom<String> for $name {
            type Error = IdError;

            fn try_from(text: String) -> Result<Self, IdError> {
                if $is_valid(&text) { Ok(Self(text)) } else { Err(IdError::new(&text, $expected)) }
            }
        }

        impl FromStr for $name {
            type Err = IdError;

            fn from_str(text: &str) -> Result<Self, IdError> {
                text.to_owned().try_into()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

uuid_id! {
    /// Names a report through all its revisions.
    ReportId
}
uuid_id! {
    /// Names one immutable snapshot of a report.
    RevisionId
}
uuid_id! {
    /// Names a site that a team has been asked to assess.
    AssignmentId
}
text_id! {
    /// The SHA-256 of a photo's bytes.
    PhotoId, is_sha256, "a SHA-256 in 64 lower-case hex digits"
}
text_id! {
    /// The SHA-256 of a form's definition. Any short text is let in, so that a report naming a
    /// version nobody knows can still be kept.
    FormVersion, is_short_text, "a form version"
}
text_id! {
    /// Names a form through all its versions.
    FormId, is_short_text, "a form id of 1 to 200 characters"
}
text_id! {
    /// An incident's name in addresses and commands.
    Slug, is_slug, "a slug: use up to 64 lower-case letters, digits, '-' and '_', as in river-flood"
}
text_id! {
    /// Two digits of state and three of county.
    CountyFips, is_fips, "a five-digit county FIPS code"
}

impl PhotoId {
    pub fn of(bytes: &[u8]) -> Self {
        Self::from_digest(Sha256::digest(bytes).into())
    }

    pub fn from_digest(sha256: [u8; 32]) -> Self {
        Self(hex::encode(sha256))
    }
}

impl ReportId {
    /// A short code to read out over the phone, as in `4F2A-9C01`: the end of the id, which is random.
    pub fn receipt(self) -> String {
        let end = self.0.as_u128() as u32;
        format!("{:04X}-{:04X}", end >> 16, end & 0xFFFF)
    }

    pub(crate) fn seed(self) -> u64 {
        let (high, low) = self.0.as_u64_pair();
        high.rotate_left(32) ^ low
    }
}

impl FormId {
    /// Stands in for an id that cannot be used.
    pub fn unnamed() -> Self {
        Self("form".to_owned())
    }
}

impl FormVersion {
    pub fn of(definition: &str) -> Self {
        Self(hex::encode(Sha256::digest(definition)))
    }
}

fn is_sha256(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|b| matches!(b, b'0'..=b'9' | b'a'..=b'f'))
}

fn is_short_text(text: &str) -> bool {
    (1..=200).contains(&text.len()) && !text.contains(char::is_control)
}

fn is_slug(text: &str) -> bool {
    let is_allowed = |b| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_');
    text.len() <= 64 && text.starts_with(char::is_alphanumeric) && text.bytes().all(is_allowed)
}

fn is_fips(text: &str) -> bool {
    text.len() == 5 && text.bytes().all(|b| b.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_that_become_paths_cannot_hold_one() {
        for text in ["", "..", "a/b", "-flag", "Flood", "río"] {
            assert!(text.parse::<Slug>().is_err(), "{text}");
        }
        assert!(format!("../{}", "a".repeat(61)).parse::<PhotoId>().is_err());
        assert!("river-flood_26".parse::<Slug>().is_ok());
    }

    #[test]
    fn a_photo_is_named_by_its_sha256() {
        let expected = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        assert_eq!(PhotoId::of(b"abc").as_str(), expected);
    }
}
