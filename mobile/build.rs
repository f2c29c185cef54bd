//! Gathers the style sheets, scripts and map files that the native app embeds.

#![allow(clippy::print_stdout, reason = "cargo takes its instructions on stdout")]

#[cfg(not(feature = "native"))]
fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}

#[cfg(feature = "native")]
fn main() -> sizeup_embed::Result<()> {
    let build = sizeup_embed::Build::start()?;
    let files = [build.screens()?, build.folder("/app", "mobile/native/page")?].concat();
    let rows = files.iter().map(|(url, file)| format!("({url:?}, include_bytes!({file:?})),"));
    Ok(std::fs::write(build.out.join("assets.rs"), format!("&[{}]", String::from_iter(rows)))?)
}
