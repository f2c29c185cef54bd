//! A bundle as a file: a signed head that holds the revisions and names the photos, then the photos.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{BundleError, Key, MAX_BYTES, Result, deflate, inflate, unseal};
use crate::{PhotoId, wire::IncidentInfo};

const MAGIC: &[u8] = b"\x89SIZEUP\n";
const VERSION: u8 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub incident: IncidentInfo,
    /// For whoever carries it. A server goes by the key alone.
    pub team: String,
    pub revisions: Vec<Box<RawValue>>,
    /// Each with its size, in the file's order.
    pub photos: Vec<(PhotoId, usize)>,
}

/// A file whose signature and photos have been checked.
pub struct File<'a> {
    /// The signer's public key, in hex.
    pub key: String,
    pub manifest: Manifest,
    /// The file less its photos, which [`File::read_head`] takes.
    pub head: &'a [u8],
    pub photos: Vec<(PhotoId, &'a [u8])>,
}

impl Manifest {
    /// The start of the file. The photos' bytes follow it with nothing between.
    pub fn head(&self, key: &Key) -> Result<Vec<u8>> {
        let json = serde_json::to_vec(self).ok().filter(|json| json.len() <= MAX_BYTES);
        let sealed = key.seal(MAGIC, &deflate(&json.ok_or(BundleError::TooLarge)?));
        Ok([MAGIC, &[VERSION], &(sealed.len() as u32).to_be_bytes(), &sealed].concat())
    }
}

impl<'a> File<'a> {
    pub fn is_one(bytes: &[u8]) -> bool {
        bytes.starts_with(MAGIC)
    }

    pub fn read(bytes: &'a [u8]) -> Result<Self> {
        let mut file = Self::read_head(bytes)?;
        let mut rest = &bytes[file.head.len()..];
        for (id, size) in &file.manifest.photos {
            let photo = rest.split_off(..*size).ok_or(BundleError::CutShort)?;
            if PhotoId::of(photo) != *id {
                return Err(BundleError::Changed);
            }
            file.photos.push((id.clone(), photo));
        }
        if rest.is_empty() { Ok(file) } else { Err(BundleError::Changed) }
    }

    /// For a bundle whose photos come apart from it.
    pub fn read_head(bytes: &'a [u8]) -> Result<Self> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(BundleError::NotOne)?;
        let (&[version, a, b, c, d], mut rest) =
            rest.split_first_chunk().ok_or(BundleError::CutShort)?;
        if version != VERSION {
            return Err(BundleError::TooNew);
        }
        let sealed = rest.split_off(..u32::from_be_bytes([a, b, c, d]) as usize);
        let (key, packed) = unseal(MAGIC, sealed.ok_or(BundleError::CutShort)?)?;
        let manifest = serde_json::from_slice(&inflate(packed, MAX_BYTES)?)
            .map_err(|_| BundleError::Unreadable)?;
        Ok(Self { key, manifest, head: &bytes[..bytes.len() - rest.len()], photos: Vec::new() })
    }
}
