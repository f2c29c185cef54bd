//! Files that belong together, wherever they lie: in zips, in folders on disk, or on their own.

use std::{
    cell::RefCell,
    fs::{self, File},
    io::{self, BufReader, Cursor, Read, Seek, Write},
    path::{Path, PathBuf},
};

use tempfile::SpooledTempFile;
use zip::ZipArchive;

const MOST_BYTES: u64 = 500 * 1024 * 1024;
/// What is unpacked to disk may be larger, but a small zip must not fill that.
const MOST_UNPACKED_BYTES: u64 = 8 << 30;
const SPOOLED_BYTES: usize = 4 << 20;
/// KoboToolbox's photos lie five folders down.
const DEEPEST: usize = 8;

pub(crate) type Unpacked = BufReader<SpooledTempFile>;

trait Bytes: Read + Seek {}
impl<T: Read + Seek> Bytes for T {}

#[derive(Default)]
pub(crate) struct Folder<'a> {
    zips: Vec<RefCell<ZipArchive<Box<dyn Bytes + 'a>>>>,
    entries: Vec<Entry>,
}

pub(crate) struct Entry {
    /// With `/` between its folders.
    pub(crate) path: String,
    place: Place,
}

enum Place {
    Zipped { zip: usize, index: usize },
    Disk(PathBuf),
    Open(File),
}

impl Entry {
    pub(crate) fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    fn unreadable(&self, why: io::Error) -> String {
        format!("{} cannot be read: {why}", self.name())
    }

    /// Its path less its extension, if it has that one in any case.
    pub(crate) fn stem(&self, extension: &str) -> Option<&str> {
        let (stem, own) = self.path.rsplit_once('.')?;
        own.eq_ignore_ascii_case(extension).then_some(stem)
    }
}

impl<'a> Folder<'a> {
    pub(crate) fn of_zip(bytes: &'a [u8]) -> Result<Self, String> {
        let mut folder = Self::default();
        folder.add_zip(Cursor::new(bytes))?;
        Ok(folder)
    }

    pub(crate) fn add_zip(&mut self, bytes: impl Read + Seek + 'a) -> Result<(), String> {
        let mut archive = ZipArchive::new(Box::new(bytes) as Box<dyn Bytes>)
            .map_err(|why| format!("it is a damaged zip: {why}"))?;
        for index in 0..archive.len() {
            let file = archive.by_index_raw(index).ok();
            if let Some(path) = file.and_then(|file| Some(file.name().ok()?.replace('\\', "/"))) {
                self.add(path, Place::Zipped { zip: self.zips.len(), index });
            }
        }
        self.zips.push(archive.into());
        Ok(())
    }

    /// Passes over folders, and what macOS and Office leave beside files.
    fn add(&mut self, path: String, place: Place) {
        let entry = Entry { path, place };
        let is_hidden = entry.name().starts_with("._") || entry.name().starts_with("~$");
        if !entry.name().is_empty() && !is_hidden && !entry.path.contains("__MACOSX") {
            self.entries.push(entry);
        }
    }

    /// Adds a file, or all that it holds if it is named as a zip.
    pub(crate) fn add_file(&mut self, name: &str, file: File) -> Result<(), String> {
        if name.to_lowercase().ends_with(".zip") {
            return self.add_zip(file).map_err(|why| format!("{name}: {why}"));
        }
        self.add(name.to_owned(), Place::Open(file));
        Ok(())
    }

    /// The same for a path, which may be a folder's.
    pub(crate) fn add_path(&mut self, path: &Path) -> Result<(), String> {
        let unreadable = |why| format!("cannot read {}: {why}", path.display());
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if path.is_dir() {
            self.add_folder(path, &name, DEEPEST).map_err(unreadable)
        } else {
            self.add_file(&name, File::open(path).map_err(unreadable)?)
        }
    }

    /// Links are not followed, so nothing outside the folder is read.
    fn add_folder(&mut self, folder: &Path, name: &str, depth: usize) -> io::Result<()> {
        let mut inside = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
        inside.sort_by_key(fs::DirEntry::file_name);
        for own in inside {
            let path = format!("{name}/{}", own.file_name().to_string_lossy());
            match own.file_type()? {
                kind if kind.is_file() => self.add(path, Place::Disk(own.path())),
                kind if kind.is_dir() && depth > 0 => {
                    self.add_folder(&own.path(), &path, depth - 1)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(crate) fn stems(&self, extension: &str) -> Vec<&str> {
        self.entries.iter().filter_map(|entry| entry.stem(extension)).collect()
    }

    /// The file with this stem and extension, in any case.
    fn entry(&self, stem: &str, extension: &str) -> Option<&Entry> {
        let is_it = |entry: &&Entry| {
            entry.stem(extension).is_some_and(|own| own.eq_ignore_ascii_case(stem))
        };
        self.entries.iter().find(is_it)
    }

    /// The bytes of the file with this stem and extension.
    pub(crate) fn find(&self, stem: &str, extension: &str) -> Result<Option<Vec<u8>>, String> {
        self.entry(stem, extension).map(|entry| self.read(entry)).transpose()
    }

    /// A copy of the file with this stem and extension, which is on disk if it is large.
    pub(crate) fn open(&self, stem: &str, extension: &str) -> Result<Option<Unpacked>, String> {
        let Some(entry) = self.entry(stem, extension) else { return Ok(None) };
        let mut copy = SpooledTempFile::new(SPOOLED_BYTES);
        self.unpack(entry, &mut copy)?;
        copy.rewind().map_err(|why| entry.unreadable(why))?;
        Ok(Some(BufReader::new(copy)))
    }

    pub(crate) fn unpack(&self, entry: &Entry, to: &mut dyn Write) -> Result<(), String> {
        match self.copy(entry, MOST_UNPACKED_BYTES + 1, to)? {
            ..=MOST_UNPACKED_BYTES => Ok(()),
            _ => Err(format!("{} is over 8 GB", entry.name())),
        }
    }

    pub(crate) fn read(&self, entry: &Entry) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        match self.copy(entry, MOST_BYTES + 1, &mut bytes)? {
            ..=MOST_BYTES => Ok(bytes),
            _ => Err(format!("{} is over 500 MB", entry.name())),
        }
    }

    /// Copies at most `most` bytes, and says how many.
    fn copy(&self, entry: &Entry, most: u64, to: &mut dyn Write) -> Result<u64, String> {
        let mut fill = |file: &mut dyn Read| io::copy(&mut file.take(most), to);
        let length = match &entry.place {
            Place::Zipped { zip, index } => {
                let mut zip = self.zips[*zip].borrow_mut();
                zip.by_index(*index).map_err(io::Error::other).and_then(|mut file| fill(&mut file))
            }
            Place::Disk(path) => File::open(path).and_then(|mut file| fill(&mut file)),
            Place::Open(file) => {
                let mut file = file;
                file.rewind().and_then(|()| fill(&mut file))
            }
        };
        length.map_err(|why| entry.unreadable(why))
    }
}
