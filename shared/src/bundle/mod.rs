//! Unsent work, signed by its phone, for when no network will carry it: as a file or as radio text.
//!
//! docs/bundles.md gives both formats. Every later version must go on reading them.

mod armour;
mod file;
mod radio;
mod table;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};

pub use armour::{Found, Part, find_parts};
use ed25519_compact::{KeyPair, PublicKey, Seed, Signature};
pub use file::{File, Manifest};
use flate2::{Compression, read::DeflateDecoder, write::DeflateEncoder};
pub use radio::{DEFAULT_PART_BYTES, PART_BYTES, Packet, packets, write_radio};

/// A file with its photos, and what any bundle may unpack to.
pub const MAX_BYTES: usize = 50 * 1024 * 1024;
const SEAL_BYTES: usize = PublicKey::BYTES + Signature::BYTES;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BundleError {
    #[error("This is not a Sizeup bundle.")]
    NotOne,
    #[error("This bundle was made by a newer Sizeup. Update this one to read it.")]
    TooNew,
    #[error("This bundle is cut short. Copy it again.")]
    CutShort,
    #[error("This bundle has been changed or damaged since its phone signed it.")]
    Changed,
    #[error("This bundle is signed, but what it holds cannot be read.")]
    Unreadable,
    #[error("That is too much for one bundle.")]
    TooLarge,
}

type Result<T> = std::result::Result<T, BundleError>;

/// A phone's Ed25519 key.
pub struct Key(KeyPair);

impl Key {
    pub fn from_seed(seed: [u8; 32]) -> Self {
        Self(KeyPair::from_seed(Seed::new(seed)))
    }

    /// In hex.
    pub fn public(&self) -> String {
        hex::encode(*self.0.pk)
    }

    /// The key, its signature of `kind` and `content`, and then the content.
    fn seal(&self, kind: &[u8], content: &[u8]) -> Vec<u8> {
        [&self.0.pk[..], &self.0.sk.sign([kind, content].concat(), None)[..], content].concat()
    }
}

/// The signer's public key in hex, and the content. Nothing is unpacked before this has passed.
fn unseal<'a>(kind: &[u8], sealed: &'a [u8]) -> Result<(String, &'a [u8])> {
    let (seal, content) = sealed.split_at_checked(SEAL_BYTES).ok_or(BundleError::CutShort)?;
    let (key, signature) = seal.split_at(PublicKey::BYTES);
    PublicKey::from_slice(key)
        .and_then(|key| key.verify([kind, content].concat(), &Signature::from_slice(signature)?))
        .map_err(|_| BundleError::Changed)?;
    Ok((hex::encode(key), content))
}

pub(crate) fn deflate(plain: &[u8]) -> Vec<u8> {
    let mut packed = DeflateEncoder::new(Vec::new(), Compression::best());
    // Writing to memory cannot fail.
    packed.write_all(plain).and_then(|()| packed.finish()).unwrap_or_default()
}

pub(crate) fn inflate(packed: &[u8], most: usize) -> Result<Vec<u8>> {
    let mut plain = Vec::new();
    let read = DeflateDecoder::new(packed).take(most as u64 + 1).read_to_end(&mut plain);
    match read.map_err(|_| BundleError::Unreadable)? {
        size if size > most => Err(BundleError::TooLarge),
        _ => Ok(plain),
    }
}
