//! A photo's format and size, read without decoding it, and the limits that every format obeys.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::{Format, MAX_BYTES, PhotoError};

/// Above a phone's 108-megapixel mode.
const MAX_PIXELS: u64 = 120_000_000;
/// Enough for the signature of any format, and for the size of a PNG or WebP.
const HEAD_BYTES: u64 = 30;
/// The boxes of a HEIC file that lead to its sizes, outermost first.
const HEIC_PATH: [&[u8; 4]; 4] = [b"meta", b"iprp", b"ipco", b"ispe"];

/// What a photo says about itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    pub format: Format,
    /// The width and height as stored, or `None` if they cannot be found.
    pub size: Option<[u32; 2]>,
}

impl Header {
    /// Refuses a file that is no photo, or that has too many bytes or pixels. Leaves it rewound.
    pub fn read(file: &mut (impl BufRead + Seek)) -> Result<Self, PhotoError> {
        let length = file.seek(SeekFrom::End(0)).map_err(unreadable)?;
        let mut head = Vec::new();
        file.rewind().map_err(unreadable)?;
        file.take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
        file.rewind().map_err(unreadable)?;
        let format = Format::detect(&head)?;
        if length > MAX_BYTES as u64 {
            return Err(PhotoError::TooLarge);
        }
        let size = match format {
            Format::Jpeg => jpeg_size(file),
            Format::Png => head.get(16..).and_then(big_endian_size),
            Format::Webp => webp_size(&head),
            _ => heic_size(file, length, &HEIC_PATH),
        };
        size.map_or(Ok(()), check_size)?;
        file.rewind().map_err(unreadable)?;
        Ok(Self { format, size })
    }
}

pub(super) fn pixels([width, height]: [u32; 2]) -> u64 {
    u64::from(width) * u64::from(height)
}

pub(super) fn check_size(size: [u32; 2]) -> Result<(), PhotoError> {
    if pixels(size) > MAX_PIXELS { Err(PhotoError::TooLarge) } else { Ok(()) }
}

fn unreadable(error: io::Error) -> PhotoError {
    PhotoError::Damaged(error.into())
}

fn next<const N: usize>(file: &mut impl Read) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).ok().map(|()| bytes)
}

fn big_endian_size(mut bytes: &[u8]) -> Option<[u32; 2]> {
    Some([next(&mut bytes)?, next(&mut bytes)?].map(u32::from_be_bytes))
}

fn jpeg_size(file: &mut dyn Read) -> Option<[u32; 2]> {
    let mut decoder = jpeg_decoder::Decoder::new(file);
    decoder.read_info().ok()?;
    decoder.info().map(|info| [info.width, info.height].map(u32::from))
}

fn webp_size(head: &[u8]) -> Option<[u32; 2]> {
    let number = |at: usize, length: usize| {
        let bytes = head.get(at..at + length)?;
        Some(bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    };
    match head.get(12..16)? {
        b"VP8 " => Some([number(26, 2)?, number(28, 2)?].map(|side| side & 0x3FFF)),
        b"VP8L" => number(21, 4).map(|bits| [bits, bits >> 14].map(|side| (side & 0x3FFF) + 1)),
        b"VP8X" => Some([number(24, 3)? + 1, number(27, 3)? + 1]),
        _ => None,
    }
}

/// Finds the largest size in the boxes from here to `end`. Tiles and thumbnails have sizes too.
fn heic_size(file: &mut (impl Read + Seek), end: u64, path: &[&[u8; 4]]) -> Option<[u32; 2]> {
    let Some((&wanted, inner)) = path.split_first() else {
        return big_endian_size(&next::<8>(file)?);
    };
    let mut largest = None;
    while let Some((kind, box_end)) = next_box(file, end) {
        if kind == *wanted {
            // These two begin with a version and flags.
            if matches!(wanted, b"meta" | b"ispe") {
                next::<4>(file)?;
            }
            let found = heic_size(file, box_end, inner);
            largest = largest.into_iter().chain(found).max_by_key(|size| pixels(*size));
        }
        // A relative seek keeps what a buffered reader has already read.
        let rest = box_end as i64 - file.stream_position().ok()? as i64;
        file.seek_relative(rest).ok()?;
    }
    largest
}

/// Reads the header of a box that starts before `end`, and gives its kind and where it ends.
fn next_box(file: &mut (impl Read + Seek), end: u64) -> Option<([u8; 4], u64)> {
    let start = file.stream_position().ok().filter(|start| *start < end)?;
    let length = u32::from_be_bytes(next(file)?);
    let kind = next(file)?;
    let length = match length {
        0 => end - start,
        1 => u64::from_be_bytes(next(file)?),
        _ => u64::from(length),
    };
    (length >= 8).then(|| (kind, start.saturating_add(length).min(end)))
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;
    use crate::photo::{prepare, thumbnail};

    fn boxed(kind: &[u8], content: &[u8]) -> Vec<u8> {
        [&(content.len() as u32 + 8).to_be_bytes(), kind, content].concat()
    }

    /// The start of a file of each kind, with no pixels after it.
    fn headers(width: u32, height: u32) -> [Vec<u8>; 5] {
        let size = [width.to_be_bytes(), height.to_be_bytes()].concat();
        let webp = |chunk: &[&[u8]]| [b"RIFF\0\0\0\0WEBP", &chunk.concat()[..]].concat();
        let tile = boxed(b"ispe", &[0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 2, 0]);
        let whole = boxed(b"ispe", &[&[0; 4], &size[..]].concat());
        let sizes = boxed(b"iprp", &boxed(b"ipco", &[&tile[..], &whole, &tile].concat()));
        let meta = boxed(b"meta", &[&[0; 4], &sizes[..]].concat());
        let (across, down) = (width - 1, height - 1);
        [
            [b"\x89PNG\r\n\x1A\n\0\0\0\x0DIHDR", &size[..]].concat(),
            webp(&[b"VP8 ", &[0; 10], &width.to_le_bytes()[..2], &height.to_le_bytes()[..2]]),
            webp(&[b"VP8L", &[0; 5], &(across | down << 14).to_le_bytes()]),
            webp(&[b"VP8X", &[0; 8], &across.to_le_bytes()[..3], &down.to_le_bytes()[..3]]),
            [boxed(b"ftyp", b"heic"), boxed(b"mdat", &[7; 99]), meta].concat(),
        ]
    }

    #[test]
    fn every_format_has_the_same_limit_on_pixels() {
        for file in headers(12_000, 10_000) {
            assert_eq!(Header::read(&mut Cursor::new(file)).unwrap().size, Some([12_000, 10_000]));
        }
        for file in headers(12_000, 10_001) {
            assert!(matches!(thumbnail(&file), Err(PhotoError::TooLarge)));
            assert!(matches!(prepare(file, 600), Err(PhotoError::TooLarge)));
        }
    }

    #[test]
    fn every_format_has_the_same_limit_on_bytes() {
        for mut file in headers(600, 600) {
            file.resize(MAX_BYTES + 1, 0);
            assert!(matches!(prepare(file, 600), Err(PhotoError::TooLarge)));
        }
    }

    #[test]
    fn a_header_that_is_cut_short_gives_no_false_size() {
        for file in headers(300, 200).iter().take(4) {
            for length in 12..file.len() {
                assert_eq!(Header::read(&mut Cursor::new(&file[..length])).unwrap().size, None);
            }
        }
    }

    #[test]
    fn heic_whose_size_cannot_be_found_is_kept() {
        let file = [boxed(b"ftyp", b"heic"), b"\0\0\0\x01meta\0\0\0\0\0\0\0\0".to_vec()].concat();
        assert_eq!(prepare(file.clone(), 600).unwrap().bytes, file);
    }
}
