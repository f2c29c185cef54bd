//! A form from a file on this machine or from an upload.

use std::path::{Path, PathBuf};

use crate::{
    formats::{
        form_file::{self, Loaded},
        xlsform::Attach,
    },
    model::{
        error::{Error, Result},
        forms::catalogue,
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
    load(&read(file)?, &file.display().to_string(), &stem, &attach)
}

/// Reads the form in a file that people know as `name`. `stem` is the id of a form that gives none.
pub(crate) fn load(bytes: &[u8], name: &str, stem: &str, attach: Attach<'_>) -> Result<Loaded> {
    let refusal = |why: &str| Error::Invalid(format!("{name} cannot be used as a form:\n{why}"));
    let loaded = form_file::load(bytes, stem, attach, catalogue())
        .map_err(|problems| refusal(&problems.join("\n")))?;
    match loaded.form.to_stored() {
        Ok((_, json)) if json.len() <= limits::FORM_BYTES => Ok(loaded),
        _ => Err(refusal("with its choices and attached files, a form holds at most 20 MB")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        formats::xlsform::{self},
        model::forms::built_in_forms,
    };

    #[test]
    fn each_built_in_form_survives_export_and_import() {
        for form in built_in_forms() {
            let workbook = xlsform::write(form.definition()).unwrap();
            let loaded = load(&workbook, "form.xlsx", "stem", &|_| None).unwrap();
            assert_eq!(loaded.form.definition(), form.definition());
            assert_eq!(loaded.warnings, [""; 0], "{}", form.id());
        }
    }
}
