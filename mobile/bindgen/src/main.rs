//! Writes the JavaScript that loads the web app's wasm.
//!
//! As a workspace member this takes its wasm-bindgen version from the app's own lock file, so the
//! two always match and nothing has to be installed.

use anyhow::bail;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [wasm, folder] = arguments.as_slice() else {
        bail!("usage: sizeup-bindgen WASM_FILE OUTPUT_FOLDER");
    };
    Bindgen::new()
        .input_path(wasm)
        .out_name("sizeup")
        .web(true)?
        .typescript(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)
}
