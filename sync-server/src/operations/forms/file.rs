//! A form from a file on this machine or from an upload.

use std::path::{Path, PathBuf};

use crate::{
    formats::form_file::{Loaded, load},
    model::{
        error::{Error, Result},
        limits,
    },
};

/// Files that the form names are taken from `attached`, or else from beside it or its media folder.
pub(crate) fn read_file(file: &Path, attached: &[PathBuf]) -> Result<Loaded> {
    let read = |path: &Path| {
        let bytes = match std::fs::metadata(path) {
            Ok(about) if about.len() > limits::FORM_FILE_BYTES as u64 => {
                Err(std::io::Error::other("it is over 50 MB"))
            }
            _ => std::fs::read(path),
        };
        bytes.map_err(|cause| Error::Invalid(format!("cannot read {}: {cause}", path.display())))
    };
    let given = attached.iter().map(|path| Ok((path.file_name().unwrap_or_default(), read(path)?)));
    let given: Vec<_> = given.collect::<Result<_>>()?;
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let attach = |name: &str| {
        let beside = ["", &format!("{stem}-media"), "media"]
            .map(|folder| file.parent().unwrap_or(file).join(folder).join(name));
        let given = given.iter().find(|(own, _)| *own == name).map(|(_, bytes)| bytes.clone());
        given.or_else(|| beside.iter().find_map(|path| read(path).ok()))
    };
    load(&read(file)?, &stem, &attach).map_err(|problems| {
        Error::Invalid(format!(
            "{} cannot be used as a form:\n{}",
            file.display(),
            problems.join("\n")
        ))
    })
}
