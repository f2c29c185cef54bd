//! A zip that is handed on a piece at a time, while it is being written.

use std::{
    io::{self, Write},
    sync::{Arc, Mutex, PoisonError},
};

use zip::{
    CompressionMethod, ZipWriter,
    write::{SimpleFileOptions, StreamWriter},
};

#[derive(Clone, Default)]
struct Buffer(Arc<Mutex<Vec<u8>>>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) struct ZipStream {
    /// `None` once it has ended.
    writer: Option<ZipWriter<StreamWriter<Buffer>>>,
    buffer: Buffer,
    made_at: zip::DateTime,
}

impl ZipStream {
    /// Its files are dated `made_at`.
    pub(crate) fn new(made_at: jiff::civil::DateTime) -> Self {
        let buffer = Buffer::default();
        let [month, day, hour, minute] =
            [made_at.month(), made_at.day(), made_at.hour(), made_at.minute()].map(|own| own as u8);
        let made_at =
            zip::DateTime::from_date_and_time(made_at.year() as u16, month, day, hour, minute, 0);
        Self {
            writer: Some(ZipWriter::new_stream(buffer.clone())),
            buffer,
            made_at: made_at.unwrap_or_default(),
        }
    }

    fn writer(&mut self) -> io::Result<&mut ZipWriter<StreamWriter<Buffer>>> {
        self.writer.as_mut().ok_or_else(|| io::Error::other("the zip has ended"))
    }

    /// Some readers cannot find the end of a streamed file that is not deflated, so even a photo is.
    pub(crate) fn start(&mut self, name: &str, bytes: u64) -> io::Result<()> {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .compression_level(Some(1))
            .last_modified_time(self.made_at)
            .large_file(bytes >= 1 << 31);
        Ok(self.writer()?.start_file(name, options)?)
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer()?.write_all(bytes)
    }

    pub(crate) fn add(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        self.start(name, bytes.len() as u64).and_then(|()| self.write(bytes))
    }

    /// What has been written since it was last asked.
    pub(crate) fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.buffer.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Gives its last piece, and after that `None`.
    pub(crate) fn end(&mut self) -> io::Result<Option<Vec<u8>>> {
        let Some(writer) = self.writer.take() else { return Ok(None) };
        writer.finish()?;
        Ok(Some(self.take()))
    }
}
