//! Gathers what the binary embeds: the phone app, the EOC's files, the forms and the counties.
//!
//! A release build compiles the phone app itself, so `cargo install` gives a whole product. A debug
//! build embeds whatever `scripts/build-app` last made, so server work never waits for wasm.
//! `SIZEUP_APP` names an app that is already built.

#![allow(clippy::print_stdout, reason = "cargo takes its instructions on stdout")]

use std::{
    env,
    error::Error,
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use sha2::{Digest, Sha256};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..").canonicalize()?;
    let modules = npm_packages(&root, &out)?;

    let mut files = Vec::new();
    let theme = root.join("shared/theme");
    let app = [app(&root, &out)?, root.join("mobile/web/public"), theme.clone()];
    for (prefix, folders) in
        [("/app", &app[..]), ("/eoc/assets", &[root.join("sync-server/eoc"), theme])]
    {
        for folder in folders {
            watch(folder);
            list(prefix, folder, &mut files)?;
        }
    }
    watch(&root.join("mobile/locales"));
    list("/app/locales", &root.join("mobile/locales"), &mut files)?;
    let maplibre = [
        "maplibre-gl/dist/maplibre-gl.mjs",
        "maplibre-gl/dist/maplibre-gl.css",
        "maplibre-gl/dist/maplibre-gl-worker.mjs",
    ];
    let offline = [
        "pmtiles/dist/pmtiles.js",
        "topojson-client/dist/topojson-client.min.js",
        "us-atlas/counties-10m.json",
    ];
    for (prefix, packaged) in
        [("/eoc/assets", maplibre), ("/app/map", maplibre), ("/app/map", offline)]
    {
        for file in packaged {
            files.push((
                format!("{prefix}/{}", file.rsplit('/').next().unwrap_or(file)),
                modules.join(file),
            ));
        }
    }
    let mut table = String::new();
    for (url, file) in files {
        let hash = BASE64_STANDARD.encode(Sha256::digest(fs::read(&file)?));
        writeln!(
            table,
            "Asset {{ path: {url:?}, sha256: {hash:?}, bytes: include_bytes!({file:?}) }},"
        )?;
    }
    fs::write(out.join("assets.rs"), format!("&[{table}]"))?;

    let mut forms = Vec::new();
    watch(&root.join("forms"));
    list("forms", &root.join("forms"), &mut forms)?;
    let mut table = String::new();
    for (name, file) in forms.iter().filter(|(name, _)| name.ends_with(".yaml")) {
        writeln!(table, "({name:?}, include_str!({file:?})),")?;
    }
    fs::write(out.join("forms.rs"), format!("&[{table}]"))?;
    Ok(())
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

/// Adds every file under `folder`, in a fixed order.
fn list(prefix: &str, folder: &Path, files: &mut Vec<(String, PathBuf)>) -> Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<std::io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let name = format!("{prefix}/{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            list(&name, &entry.path(), files)?;
        } else {
            files.push((name, entry.path()));
        }
    }
    Ok(())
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

/// The folder that holds the compiled phone app, or nothing.
fn app(root: &Path, out: &Path) -> Result<PathBuf> {
    println!("cargo::rerun-if-env-changed=SIZEUP_APP");
    if let Some(folder) = env::var_os("SIZEUP_APP") {
        return Ok(root.join(folder));
    }
    if env::var("PROFILE")? != "release" {
        let target = env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
        let folder = root.join(target).join("app");
        fs::create_dir_all(&folder)?;
        return Ok(folder);
    }
    for source in ["mobile", "shared", "Cargo.lock"] {
        watch(&root.join(source));
    }
    // The outer cargo holds the lock on its own folder, and its flags are for another target.
    let mut build = Command::new("bash");
    build.arg(root.join("scripts/build-app")).env("CARGO_TARGET_DIR", out.join("target"));
    for outer in ["CARGO_ENCODED_RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER", "RUSTC"] {
        build.env_remove(outer);
    }
    run(&mut build)?;
    Ok(out.join("target/app"))
}

fn run(command: &mut Command) -> Result<()> {
    let advice = "scripts/setup installs what the build needs";
    match command.stdout(std::io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} ended with {status}; {advice}").into()),
        Err(error) => Err(format!("cannot run {command:?}: {error}; {advice}").into()),
    }
}
