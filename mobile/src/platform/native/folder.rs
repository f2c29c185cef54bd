//! The app's private folder. Its names say where users' reports are; changing one would hide them.

use std::{
    env,
    fs::{self, File, TryLockError},
    io,
    path::PathBuf,
};

use super::system;

pub(super) struct Folder {
    path: PathBuf,
    /// Held while the app runs: two windows would overwrite each other's drafts.
    _lock: File,
}

pub(super) enum Unopened {
    InUse,
    /// With a sentence for the user.
    Failed(String),
}

/// Small things that the window remembers. Losing one loses no work.
#[derive(Clone, Copy)]
pub(super) enum Note {
    Language,
    Screen,
    /// One that the app was started with, perhaps while it was already open.
    Link,
}

impl Note {
    fn file(self) -> &'static str {
        match self {
            Self::Language => "language",
            Self::Screen => "screen",
            Self::Link => "link",
        }
    }
}

impl Folder {
    /// The link is left there for whichever window has the folder.
    pub(super) fn open(link: Option<&str>) -> Result<Self, Unopened> {
        let path = env::var_os("SIZEUP_APP_DATA").map(PathBuf::from).or_else(system::data_folder);
        let path = path.ok_or_else(|| {
            Unopened::Failed("This system gives Sizeup no folder to save in.".into())
        })?;
        let prepare = || -> io::Result<File> {
            let mut builder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
            builder.recursive(true).create(&path)?;
            if let Some(link) = link {
                fs::write(path.join("link.partial"), link)?;
                fs::rename(path.join("link.partial"), path.join(Note::Link.file()))?;
            }
            File::options().create(true).append(true).open(path.join("lock"))
        };
        let lock = prepare().map_err(|cause| {
            Unopened::Failed(format!("Sizeup cannot save in {}: {cause}.", path.display()))
        })?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Err(Unopened::InUse),
            // Where files cannot be locked, as on Android, the system starts only one.
            _ => Ok(Self { path, _lock: lock }),
        }
    }

    pub(super) fn database(&self) -> PathBuf {
        self.path.join("reports.db")
    }

    pub(super) fn web_view(&self) -> PathBuf {
        self.path.join("web-view")
    }

    pub(super) fn read(&self, note: Note) -> Option<String> {
        fs::read_to_string(self.path.join(note.file())).ok()
    }

    pub(super) fn take(&self, note: Note) -> Option<String> {
        self.read(note).filter(|_| fs::remove_file(self.path.join(note.file())).is_ok())
    }

    pub(super) fn write(&self, note: Note, text: &str) {
        // On a full disk the screens must go on, so that reports can be sent.
        let _ = fs::write(self.path.join(note.file()), text);
    }
}
