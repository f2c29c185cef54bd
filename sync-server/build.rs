//! Gathers what the binary embeds: the phone app, the EOC's files, the forms and the counties.
//!
//! A release build compiles the phone app itself, so `cargo install` gives a whole product. A debug
//! build embeds whatever `scripts/build-app` last made, so server work never waits for wasm.
//! `SIZEUP_APP` names an app that is already built.

#![allow(clippy::print_stdout, reason = "cargo takes its instructions on stdout")]

use std::{
    env,
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use sha2::{Digest, Sha256};
use sizeup_embed::{Build, Result, run, watch};

fn main() -> Result<()> {
    let build = Build::start()?;
    let out = &build.out;
    let files = [
        build.folder("/app", app(&build.root, out)?)?,
        build.screens()?,
        build.folder("/eoc/assets", "sync-server/eoc")?,
        build.folder("/eoc/assets", "shared/theme")?,
        build.maplibre("/eoc/assets"),
        build.packaged(
            "/eoc/assets",
            ["idiomorph/dist/idiomorph.esm.js", "pmtiles/dist/pmtiles.js"],
        ),
    ];
    let mut table = String::new();
    for (url, file) in files.concat() {
        let hash = BASE64_STANDARD.encode(Sha256::digest(fs::read(&file)?));
        writeln!(
            table,
            "Asset {{ path: {url:?}, sha256: {hash:?}, bytes: include_bytes!({file:?}) }},"
        )?;
    }
    fs::write(out.join("assets.rs"), format!("&[{table}]"))?;

    let forms = build.folder("forms", "forms")?;
    let mut table = String::new();
    for (name, file) in forms.iter().filter(|(name, _)| name.ends_with(".yaml")) {
        writeln!(table, "({name:?}, include_str!({file:?})),")?;
    }
    fs::write(out.join("forms.rs"), format!("&[{table}]"))?;
    Ok(())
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
