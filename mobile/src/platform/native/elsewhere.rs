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
