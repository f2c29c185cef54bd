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
    let english = english();
    for file in fs::read_dir(root().join("mobile/locales")).unwrap() {
        let table = table(&file.unwrap().path());
        assert_eq!(Vec::from_iter(table.keys()), Vec::from_iter(english.keys()));
        for (key, text) in table {
            let (own, all) = (values(&text), values(&english[&key]));
            // A message's value may be a technical detail in English, which another language leaves out.
            assert!(own == all || (key.starts_with("said.") && own.is_subset(&all)), "{key}");
        }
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
                && !screens[..*at].ends_with("Message::")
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

/// The first quoted word after each of `starts`.
fn quoted_after(source: &str, starts: &[&str]) -> BTreeSet<String> {
    let rests = starts.iter().flat_map(|start| source.split(start).skip(1));
    let quoted = rests.filter_map(|rest| rest.trim_start().strip_prefix('"')?.split('"').next());
    quoted.map(str::to_owned).collect()
}

#[test]
fn every_code_that_a_phone_can_be_told_has_words_and_none_is_left_over() {
    let read = |path: &str| source(&root().join(path));
    let speakers = ["mobile/src", "shared/src", "sync-server/src"].map(read).concat();
    let mut codes = quoted_after(&speakers, &["Message::new(", "Message::with(", " coded("]);
    codes.extend(quoted_after(&read("mobile/src/device/error.rs"), &[" => (", " = "]));
    let classified = read("sync-server/src/web/errors.rs");
    let of_server = classified.split("(S::").skip(1).filter_map(|rest| rest.split('"').nth(1));
    // Only the EOC's pages are told that a colleague has changed something.
    codes.extend(of_server.filter(|code| *code != "changed").map(|code| format!("server.{code}")));
    let known = english().into_keys().filter_map(|key| Some(key.strip_prefix("said.")?.to_owned()));
    assert_eq!(Vec::from_iter(codes.symmetric_difference(&known.collect())), [""; 0]);
}
