//! A bundle as numbered parts. Each is signed and can be read alone, so a lost part costs only its
//! own reports. Only a report too large for one part runs on into the next.

use std::{collections::BTreeMap, ops::RangeInclusive};

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::{BundleError, Key, Part, Result, SEAL_BYTES, armour, table, unseal};
use crate::{Revision, Slug, wire::IncidentInfo};

pub const DEFAULT_PART_BYTES: usize = 4_000;
/// The most is what one Winlink message holds.
pub const PART_BYTES: RangeInclusive<usize> = 500..=120_000;
const KIND: &[u8] = b"SIZEUP RADIO";
const MOST_PARTS: usize = 9_999;
/// A part starts with the format's version, and how many parts of its packet go before and after.
const PART_HEAD_BYTES: usize = 3;
const VERSION: u8 = 1;

/// What one signature covers.
#[derive(Debug, PartialEq)]
pub struct Packet {
    /// The signer's public key, in hex.
    pub key: String,
    pub incident: Slug,
    pub revisions: Vec<Value>,
}

/// The text of each part, of at most `part_bytes`. Reports go in the order given.
pub fn write_radio(
    key: &Key,
    incident: &IncidentInfo,
    reports: &[Vec<Revision>],
    part_bytes: usize,
) -> Result<Vec<String>> {
    let room =
        armour::room(part_bytes.clamp(*PART_BYTES.start(), *PART_BYTES.end())) - PART_HEAD_BYTES;
    let content = |reports: &[Vec<Revision>]| {
        let slug = incident.slug.as_str().as_bytes();
        [&[slug.len() as u8], slug, &table::write(&Vec::from_iter(reports.iter().flatten()))]
            .concat()
    };
    let (mut rest, mut bodies) = (reports, Vec::new());
    while !rest.is_empty() {
        // No report takes fewer bytes than its two ids.
        let counts = Vec::from_iter(2..=rest.len().min(room / 20));
        let count =
            1 + counts.partition_point(|&count| SEAL_BYTES + content(&rest[..count]).len() <= room);
        let packet = key.seal(KIND, &content(&rest[..count]));
        let last =
            u8::try_from(packet.len().div_ceil(room) - 1).map_err(|_| BundleError::TooLarge)?;
        bodies.extend(
            (0..=last)
                .zip(packet.chunks(room))
                .map(|(index, piece)| [&[VERSION, index, last - index], piece].concat()),
        );
        rest = &rest[count..];
    }
    if bodies.len() > MOST_PARTS {
        return Err(BundleError::TooLarge);
    }
    let message = hex::encode_upper(&Sha256::digest(bodies.concat())[..4]);
    let total = bodies.len() as u16;
    let parts = (1..=total).zip(bodies).map(|(number, body)| Part {
        message: message.clone(),
        number,
        total,
        body,
    });
    Ok(parts.map(|part| part.text(incident.exercise)).collect())
}

/// The packets that the parts numbered `fresh` complete, given the bodies of all of a message's
/// parts that are at hand. Each comes after the number of its first part.
pub fn packets(bodies: &BTreeMap<u16, Vec<u8>>, fresh: &[u16]) -> BTreeMap<u16, Result<Packet>> {
    let mut packets = BTreeMap::new();
    for (&number, body) in bodies.iter().filter(|(number, _)| fresh.contains(number)) {
        let &[VERSION, before, after, ..] = body.as_slice() else {
            packets.insert(number, Err(BundleError::TooNew));
            continue;
        };
        let span = number.saturating_sub(before.into())..=number.saturating_add(after.into());
        let pieces: Option<Vec<_>> =
            span.clone().map(|number| bodies.get(&number)?.get(PART_HEAD_BYTES..)).collect();
        if let Some(pieces) = pieces {
            packets.entry(*span.start()).or_insert_with(|| read(&pieces.concat()));
        }
    }
    packets
}

fn read(sealed: &[u8]) -> Result<Packet> {
    let (key, mut content) = unseal(KIND, sealed)?;
    let mut slug = || {
        let length = *content.split_off_first()?;
        str::from_utf8(content.split_off(..usize::from(length))?).ok()?.parse().ok()
    };
    Ok(Packet {
        key,
        incident: slug().ok_or(BundleError::Unreadable)?,
        revisions: table::read(content)?,
    })
}
