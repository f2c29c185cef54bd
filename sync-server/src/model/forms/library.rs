//! The EEI catalogue and the built-in forms, from `forms/`.

use std::sync::LazyLock;

use sizeup_shared::{eei::Catalogue, form::Form};

use crate::formats::form_file::of_yaml;

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/forms.rs"));
const CATALOGUE_FILE: &str = "forms/eeis.yaml";

pub(crate) fn catalogue() -> &'static Catalogue {
    #[expect(clippy::expect_used, reason = "the file is embedded, and a test reads it")]
    static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
        let file = FILES.iter().find(|(name, _)| *name == CATALOGUE_FILE);
        serde_saphyr::from_str(file.map_or("", |(_, text)| text)).expect(CATALOGUE_FILE)
    });
    &CATALOGUE
}

/// In the order of a phone's list, which is that of their files' names.
pub(crate) fn built_in_forms() -> &'static [Form] {
    #[expect(clippy::panic, reason = "the files are embedded, and a test reads them")]
    static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
        let files = FILES.iter().filter(|(name, _)| *name != CATALOGUE_FILE);
        files
            .map(|(name, text)| {
                of_yaml(text, catalogue()).unwrap_or_else(|why| panic!("{name}: {why:?}"))
            })
            .collect()
    });
    &FORMS
}

/// Whether a form feeds a layer that is For Official Use Only, which makes its reports so too.
pub(crate) fn is_official_use(form: &Form) -> bool {
    let mut eeis = form.definition().feeds.iter().filter_map(|f| catalogue().get(&f.collection));
    eeis.any(|eei| eei.official_use)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_catalogue_has_the_18_eeis_with_damage_and_fuel() {
        assert_eq!(catalogue().iter().filter(|eei| !eei.extra).count(), 20);
        let official = catalogue().iter().filter(|eei| eei.official_use).map(|eei| eei.id.as_str());
        assert_eq!(
            official.collect::<Vec<_>>().join(" "),
            "electricity water roads area-command staging-areas pods jrsoi evacuation casualties \
             shelters communications"
        );
    }
}
