//! Finds the files that a binary embeds. It serves the build scripts alone, and is no public API.

#![doc(hidden)]
#![allow(clippy::print_stdout, reason = "cargo takes its instructions on stdout")]

use std::{
    env,
    error::Error,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MAPLIBRE: [&str; 3] = [
    "maplibre-gl/dist/maplibre-gl.mjs",
    "maplibre-gl/dist/maplibre-gl.css",
    "maplibre-gl/dist/maplibre-gl-worker.mjs",
];
const OFFLINE_MAP: [&str; 3] = [
    "pmtiles/dist/pmtiles.js",
    "topojson-client/dist/topojson-client.min.js",
    "us-atlas/counties-10m.json",
];

pub struct Build {
    pub root: PathBuf,
    pub out: PathBuf,
    modules: PathBuf,
}

/// Each file's name in the binary, and its place now.
pub type Files = Vec<(String, PathBuf)>;

impl Build {
    /// For a package that lies directly in the project's root.
    pub fn start() -> Result<Self> {
        let out = PathBuf::from(env::var("OUT_DIR")?);
        let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..").canonicalize()?;
        Ok(Self { modules: npm_packages(&root, &out)?, root, out })
    }

    /// Every file under a folder, in a fixed order.
    pub fn folder(&self, prefix: &str, folder: impl AsRef<Path>) -> Result<Files> {
        let folder = self.root.join(folder);
        watch(&folder);
        let mut entries = fs::read_dir(folder)?.collect::<std::io::Result<Vec<_>>>()?;
        entries.sort_by_key(fs::DirEntry::file_name);
        let mut files = Vec::new();
        for entry in entries {
            let name = format!("{prefix}/{}", entry.file_name().to_string_lossy());
            if entry.path().is_dir() {
                files.extend(self.folder(&name, entry.path())?);
            } else {
                files.push((name, entry.path()));
            }
        }
        Ok(files)
    }

    pub fn maplibre(&self, prefix: &str) -> Files {
        self.packaged(prefix, MAPLIBRE)
    }

    /// What the screens load in either shell.
    pub fn screens(&self) -> Result<Files> {
        Ok([
            self.folder("/app", "mobile/web/public")?,
            self.folder("/app", "shared/theme")?,
            self.folder("/app/locales", "mobile/locales")?,
            self.maplibre("/app/map"),
            self.packaged("/app/map", OFFLINE_MAP),
        ]
        .concat())
    }

    pub fn packaged<const N: usize>(&self, prefix: &str, files: [&str; N]) -> Files {
        let name = |file: &str| format!("{prefix}/{}", file.rsplit('/').next().unwrap_or(file));
        files.iter().map(|file| (name(file), self.modules.join(file))).collect()
    }
}

pub fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

/// Installs the locked packages outside the source tree, which `cargo install` must not change.
fn npm_packages(root: &Path, out: &Path) -> Result<PathBuf> {
    let folder = out.join("npm");
    let lock = root.join("package-lock.json");
    let installed = folder.join("node_modules/.installed-lock");
    watch(&lock);
    if fs::read(&installed).ok() != Some(fs::read(&lock)?) {
        fs::create_dir_all(&folder)?;
        for name in ["package.json", "package-lock.json"] {
            fs::copy(root.join(name), folder.join(name))?;
        }
        let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
        let arguments = ["ci", "--omit=dev", "--ignore-scripts", "--prefer-offline"];
        run(Command::new(npm).args(arguments).current_dir(&folder))?;
        fs::copy(&lock, installed)?;
    }
    Ok(folder.join("node_modules"))
}

pub fn run(command: &mut Command) -> Result<()> {
    let advice = "scripts/setup installs what the build needs";
    match command.stdout(std::io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} ended with {status}; {advice}").into()),
        Err(error) => Err(format!("cannot run {command:?}: {error}; {advice}").into()),
    }
}
