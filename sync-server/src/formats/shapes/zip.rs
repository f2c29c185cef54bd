//! The files in a zip, whatever the case of their names.

use std::io::{Cursor, Read};

use zip::ZipArchive;

pub(super) struct Zip<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
}

impl<'a> Zip<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let mut archive = ZipArchive::new(Cursor::new(bytes))
            .map_err(|why| format!("it is a damaged zip: {why}"))?;
        let names = (0..archive.len()).map(|index| {
            archive
                .by_index_raw(index)
                .ok()
                .and_then(|file| Some(file.name().ok()?.to_lowercase()))
                .unwrap_or_default()
        });
        Ok(Self { names: names.collect(), archive })
    }

    pub(super) fn stems(&self, extension: &str) -> Vec<String> {
        let names = self.names.iter().filter(|name| !name.contains("__macosx"));
        names
            .filter_map(|name| name.strip_suffix(&format!(".{extension}")))
            .map(str::to_owned)
            .collect()
    }

    pub(super) fn read(&mut self, stem: &str, extension: &str) -> Result<Option<Vec<u8>>, String> {
        let Some(index) = self.names.iter().position(|name| *name == format!("{stem}.{extension}"))
        else {
            return Ok(None);
        };
        let file = self
            .archive
            .by_index(index)
            .map_err(|why| format!("its .{extension} cannot be read: {why}"))?;
        let mut bytes = Vec::new();
        file.take(UNZIPPED_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|why| format!("its .{extension} is damaged: {why}"))?;
        if bytes.len() > UNZIPPED_BYTES {
            Err(format!("its .{extension} is over 500 MB"))
        } else {
            Ok(Some(bytes))
        }
    }
}

const UNZIPPED_BYTES: usize = 500 * 1024 * 1024;
