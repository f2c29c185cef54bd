//! Choosing one or several.

use dioxus::prelude::*;
use serde_json::Value;
use sizeup_shared::eei::{DamageLevel, Status};
use sizeup_shared::form::{Kind, Shown};

use super::{chosen, use_answering};
use crate::ui::words::{t, with};

/// A longer list is searched, and only this many of its matches are drawn.
const MOST_DRAWN: usize = 30;

const SIDE_BY_SIDE: [&str; 8] = [
    "horizontal",
    "horizontal-compact",
    "columns",
    "columns-pack",
    "compact",
    "quickcompact",
    "likert",
    "list-nolabel",
];

pub(super) fn is_searched(shown: &Shown) -> bool {
    let is_long = shown.choices.as_ref().is_some_and(|choices| choices.len() > MOST_DRAWN);
    is_long || shown.has_appearance("autocomplete") || shown.has_appearance("search")
}

#[component]
pub(super) fn Choices(shown: ReadSignal<Shown>) -> Element {
    let answering = use_answering(shown);
    let mut search = use_signal(String::new);
    let question = shown.read();
    let (several, offered) =
        (question.kind == Kind::SelectMultiple, question.choices.clone().unwrap_or_default());
    let picked = chosen(&question);
    let wanted = if is_searched(&question) { search.read().to_lowercase() } else { String::new() };
    let mut matches = 0;
    let drawn = offered.iter().filter(|choice| {
        let is_match = wanted.is_empty() || choice.label.to_lowercase().contains(wanted.trim());
        matches += usize::from(is_match);
        (is_match && matches <= MOST_DRAWN) || picked.contains(&choice.name)
    });
    let drawn: Vec<_> = drawn.cloned().collect();
    let tap = move |name: &str| {
        let question = shown.cloned();
        let had = chosen(&question);
        let offered =
            question.choices.iter().flat_map(|choices| choices.iter()).map(|choice| &choice.name);
        let after = offered.filter(|other| had.contains(other) != (*other == name)).cloned();
        answering.set(if several { after.collect() } else { Value::from(name) });
    };
    rsx! {
        if is_searched(&question) {
            input { r#type: "search", aria_label: t("choices.search"), placeholder: t("choices.search"), oninput: move |event| search.set(event.value()) }
        }
        div { class: if SIDE_BY_SIDE.iter().any(|word| question.has_appearance(word)) { "across" } else { "rows" },
            for choice in drawn {
                label { key: "{choice.name}", class: "choice",
                    input {
                        r#type: if several { "checkbox" } else { "radio" },
                        name: answering.id("input"),
                        checked: picked.contains(&choice.name),
                        onchange: move |_| tap(&choice.name),
                    }
                    span { class: "about",
                        strong { "{choice.label}" }
                        if !choice.hint.is_empty() {
                            span { class: "muted", "{choice.hint}" }
                        }
                    }
                    if let Some(symbol) = choice.symbol.map(|status| symbol_of(&choice.name, status)) {
                        span { class: "symbol {symbol}" }
                    }
                }
            }
        }
        if matches > MOST_DRAWN {
            p { class: "muted", {with("choices.more", &[&(matches - MOST_DRAWN)])} }
        } else if matches == 0 {
            p { class: "muted", {t("choices.none")} }
        }
        if !several {
            {answering.clear_button()}
        }
    }
}

#[component]
pub(super) fn Menu(shown: ReadSignal<Shown>) -> Element {
    let answering = use_answering(shown);
    let picked = chosen(&shown.read());
    rsx! {
        select {
            id: answering.id("input"),
            aria_describedby: answering.id("help"),
            aria_invalid: answering.is_wrong(),
            onchange: move |event| answering.set(event.value()),
            option { value: "", selected: picked.is_empty(), "—" }
            for choice in shown.read().choices.iter().flat_map(|choices| choices.iter()) {
                option { key: "{choice.name}", value: "{choice.name}", selected: picked.contains(&choice.name), "{choice.label}" }
            }
        }
    }
}

#[component]
pub(super) fn Acknowledge(shown: ReadSignal<Shown>) -> Element {
    let answering = use_answering(shown);
    rsx! {
        label { class: "choice",
            input {
                r#type: "checkbox",
                checked: !shown.read().answer.is_null(),
                onchange: move |event| answering.set(event.checked().then_some("OK")),
            }
            strong { {t("ok")} }
        }
    }
}

/// A choice that is a level of damage has that level's symbol, which a form cannot name.
fn symbol_of(name: &str, status: Status) -> &'static str {
    let level = name.parse::<DamageLevel>().ok().filter(|level| level.status() == status);
    level.map_or(status.as_str(), DamageLevel::as_str)
}
