//! Files that the user has picked in the web view, and the barcodes in them.

use std::{io::Cursor, rc::Rc, thread};

use base64::{Engine, prelude::BASE64_STANDARD};
use futures::{FutureExt, StreamExt, channel::oneshot};
use serde_json::{Value, json};
use sizeup_shared::{
    Message,
    photo::{self, Format, Header, MAX_BYTES},
};

use super::page::Page;
use crate::ui::PickedFile;

pub(super) async fn take(page: Rc<Page>, input: String, are_photos: bool) -> Vec<PickedFile> {
    let listed = page.ask("files", json!(input)).1.next().await.unwrap_or_default();
    let listed: Vec<(u32, String, usize)> = serde_json::from_value(listed).unwrap_or_default();
    let pick = |(number, name, size)| PickedFile {
        name,
        bytes: read_converted(page.clone(), number, size, are_photos).boxed_local(),
    };
    listed.into_iter().map(pick).collect()
}

/// Only the web view may be able to decode HEIC. It is asked to once the limits have been checked.
async fn read_converted(
    page: Rc<Page>,
    number: u32,
    size: usize,
    is_photo: bool,
) -> Result<Vec<u8>, Message> {
    let bytes = read(page.clone(), json!([number, false]), size).await?;
    match Header::read(&mut Cursor::new(&bytes)) {
        Ok(Header { format: Format::Heic, size: Some(_), .. }) if is_photo => {
            drop(bytes);
            read(page, json!([number, true]), size).await
        }
        _ => Ok(bytes),
    }
}

/// In parts, as text: Android's web view can send its host nothing else.
async fn read(page: Rc<Page>, wanted: Value, size: usize) -> Result<Vec<u8>, Message> {
    if size > MAX_BYTES {
        return Err(PickedFile::too_large());
    }
    let (mut bytes, (_, mut parts)) = (Vec::with_capacity(size), page.ask("read", wanted));
    loop {
        match parts.next().await {
            Some(Value::Null) => return Ok(bytes),
            Some(Value::String(part)) if BASE64_STANDARD.decode_vec(&part, &mut bytes).is_ok() => {}
            _ => return Err(PickedFile::unreadable()),
        }
    }
}

/// The search runs on a thread of its own.
pub(super) async fn barcode(photo: PickedFile) -> Option<String> {
    let (bytes, (found, result)) = (photo.bytes.await.ok()?, oneshot::channel());
    thread::spawn(move || found.send(search(bytes)));
    result.await.ok()?
}

fn search(bytes: Vec<u8>) -> Option<String> {
    let small = photo::prepare(bytes, photo::DEFAULT_EDGE).ok()?;
    let grey = image::load_from_memory(&small.bytes).ok()?.into_luma8();
    let (width, height) = grey.dimensions();
    let found = rxing::helpers::detect_in_luma(grey.into_raw(), width, height, None).ok()?;
    Some(found.getText().to_owned())
}
