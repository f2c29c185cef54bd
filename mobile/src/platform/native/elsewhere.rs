//! iOS and the desktops, which need less than Android: their web views open the camera, and deep
//! links come as an event or an argument.

use std::path::PathBuf;

/// On iOS that is `Library/Application Support` in the app's own sandbox, which is never purged.
pub(super) fn data_folder() -> Option<PathBuf> {
    dirs::data_local_dir().map(|folder| folder.join("sizeup-app"))
}

pub(super) async fn take_link() -> Option<String> {
    None
}

pub(super) async fn take_photo() -> Result<Option<Vec<u8>>, String> {
    Ok(None)
}

/// On iOS it goes to the app's documents, which the Files app shows and shares.
pub(super) async fn save_file(name: String, bytes: Vec<u8>) -> Result<String, String> {
    let folder = if cfg!(target_os = "ios") {
        dirs::document_dir()
    } else {
        dirs::download_dir().or_else(dirs::home_dir)
    };
    let file = folder.ok_or("there is no folder for it")?.join(&name);
    std::fs::write(&file, bytes).map_err(|cause| format!("{}: {cause}", file.display()))?;
    Ok(if cfg!(target_os = "ios") {
        // `dx` names the app after its binary.
        format!("Files › SizeupApp › {name}")
    } else {
        file.display().to_string()
    })
}
