//! A first look at a picked photo, for `web/public/photo-worker.js`.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use js_sys::{Function, Uint8Array};
use sizeup_shared::photo::{Format, Header, PhotoError, reduce};
use wasm_bindgen::prelude::*;

const PIECE_BYTES: usize = 1024 * 1024;

/// Gives a smaller JPEG if the photo is a large JPEG or PNG, and otherwise a word that
/// `web/public/photos.js` explains. `fill(bytes, offset)` copies from the file, and gives the count.
#[wasm_bindgen(js_name = examinePhoto)]
#[allow(unreachable_pub, reason = "JavaScript calls it")]
pub fn examine_photo(length: f64, fill: Function) -> JsValue {
    let piece = Uint8Array::new_with_length(PIECE_BYTES as u32);
    let file = PickedFile { length: length as u64, position: 0, fill, piece };
    let mut file = BufReader::with_capacity(PIECE_BYTES, file);
    match Header::read(&mut file) {
        Err(PhotoError::TooLarge) => "too large".into(),
        Err(_) | Ok(Header { size: None, .. }) => "unknown".into(),
        Ok(Header { format: Format::Heic | Format::Webp, .. }) => "foreign".into(),
        Ok(_) => match reduce(&mut file) {
            Ok(Some(jpeg)) => Uint8Array::from(jpeg.as_slice()).into(),
            Ok(None) => "ordinary".into(),
            Err(_) => "unknown".into(),
        },
    }
}

/// A file that stays with the browser, and is read a piece at a time.
struct PickedFile {
    length: u64,
    position: u64,
    fill: Function,
    piece: Uint8Array,
}

impl Read for PickedFile {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let room = self.piece.subarray(0, bytes.len() as u32);
        let filled = self.fill.call2(&JsValue::NULL, &room, &(self.position as f64).into());
        let count = filled.ok().and_then(|count| count.as_f64()).ok_or(io::ErrorKind::Other)?;
        room.subarray(0, count as u32).copy_to(&mut bytes[..count as usize]);
        self.position += count as u64;
        Ok(count as usize)
    }
}

impl Seek for PickedFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
