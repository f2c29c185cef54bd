//! The app's translation files, against each other and against the source.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn table(file: &Path) -> BTreeMap<String, String> {
    serde_json::from_slice(&fs::read(file).unwrap()).unwrap()
}

fn english() -> BTreeMap<String, String> {
    table(&root().join("mobile/locales/en.json"))
}

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap_or_default(),
    }
}

#[test]
fn every_language_has_every_text_with_the_same_values() {
    let values = |text: &str| {
        text.split('{').skip(1).map(|rest| rest[..1].to_owned()).collect::<BTreeSet<_>>()
    };
    let shape = |table: BTreeMap<String, String>| {
        Vec::from_iter(table.into_iter().map(|(key, text)| (key, values(&text))))
    };
    for file in fs::read_dir(root().join("mobile/locales")).unwrap() {
        assert_eq!(shape(table(&file.unwrap().path())), shape(english()));
    }
}

#[test]
fn the_screens_use_only_texts_that_exist_and_none_is_left_over() {
    let (english, screens) = (
        english(),
        source(&root().join("mobile/src/ui")) + &source(&root().join("mobile/web/public")),
    );
    let mut used = BTreeSet::new();
    for call in ["t(\"", "with(\"", "with(\n", "counted(\""] {
        for (at, _) in screens.match_indices(call).filter(|(at, _)| {
            !screens[..*at].ends_with(|c: char| c.is_alphanumeric() || "._".contains(c))
        }) {
            let key = screens[at..].split('"').nth(1).unwrap();
            let forms: &[&str] =
                if call.starts_with("counted") { &[".one", ".many"] } else { &[""] };
            used.extend(forms.iter().map(|form| format!("{key}{form}")));
        }
    }
    assert_eq!(Vec::from_iter(used.iter().filter(|key| !english.contains_key(*key))), [""; 0]);
    let is_composed = |key: &str| {
        ["said.", "rating.", "method.", "language.own"].iter().any(|start| key.starts_with(start))
    };
    assert_eq!(
        Vec::from_iter(english.keys().filter(|key| !used.contains(*key) && !is_composed(key))),
        [""; 0]
    );
}

#[test]
fn each_sentence_that_is_translated_by_its_wording_is_still_worded_so() {
    let speakers: String = ["mobile/src", "shared/src", "sync-server/src"]
        .map(|folder| source(&root().join(folder)))
        .concat();
    for (key, sentence) in english().into_iter().filter(|(key, _)| key.starts_with("said.")) {
        assert!(
            sentence.split(['{', '}']).step_by(2).all(|words| speakers.contains(words)),
            "{key}"
        );
    }
}
