//! The built-in forms in Spanish.

use serde_json::json;
use sizeup_shared::form::{Definition, Question, Text};

use super::{
    built_in_forms,
    scenarios::{built_in, fill},
};

const ENGLISH: &str = "English (en)";
const SPANISH: &str = "Español (es)";
/// Words that are spelled the same in both languages.
const SAME: &[&str] =
    &["No", "Local", "Internet", "Hospital", "I", "II", "III", "IV", "100 %", "Total: $${cost}"];

fn add_texts<'a>(questions: &'a [Question], texts: &mut Vec<&'a Text>) {
    for question in questions {
        texts.extend([
            &question.label,
            &question.hint,
            &question.guidance_hint,
            &question.required_message,
            &question.constraint_message,
        ]);
        add_texts(&question.questions, texts);
    }
}

fn texts(definition: &Definition) -> Vec<&Text> {
    let mut texts = vec![&definition.title, &definition.description];
    add_texts(&definition.questions, &mut texts);
    for choice in definition.lists.values().flatten() {
        texts.extend([&choice.label, &choice.hint]);
    }
    texts.retain(|text| !text.is_empty());
    texts
}

#[test]
fn every_text_of_every_form_is_in_english_and_spanish() {
    for form in built_in_forms() {
        let id = form.id();
        assert_eq!(form.definition().languages, [ENGLISH, SPANISH], "{id}");
        for text in texts(form.definition()) {
            let [(ENGLISH, english), (SPANISH, spanish)] = text.translations()[..] else {
                panic!("{id}: {text:?} lacks a language");
            };
            assert!(!english.is_empty() && !spanish.is_empty(), "{id}: {text:?}");
            assert!(english != spanish || SAME.contains(&english), "{id}: {english}");
            assert_eq!(
                english.matches("${").count(),
                spanish.matches("${").count(),
                "{id}: {english}"
            );
        }
    }
}

#[test]
fn the_suggested_level_is_named_in_the_readers_language() {
    let given =
        json!({"dwelling": "single", "cause": "flood", "accessible": "yes", "water": "outlets"});
    let mut filling = fill(built_in("residential"), given);
    filling.set_language(SPANISH);
    let agree = filling.shown().into_iter().find(|shown| shown.path == "agree").unwrap();
    assert_eq!(agree.label, "Esto sugiere: Daño mayor. ¿Está de acuerdo?");
}

#[test]
fn the_public_is_told_to_call_911_in_both_languages() {
    let mut filling = fill(built_in("public"), json!({}));
    assert!(filling.shown()[0].label.contains("call 911"));
    filling.set_language(SPANISH);
    assert!(filling.shown()[0].label.contains("al 911"));
}
