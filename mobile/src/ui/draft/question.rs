//! One question, with the widget for its type.

use dioxus::prelude::*;
use serde_json::Value;
use sizeup_shared::form::{Kind, Question};

use super::{Editor, photos::Photos};
use crate::device::Change;

pub(super) fn element_id(question: &str) -> String {
    format!("question-{question}")
}

#[component]
pub(super) fn Field(question: Question, answer: Option<Value>, error: Option<String>) -> Element {
    let id = element_id(&question.name);
    let is_typed = matches!(question.kind, Kind::Text | Kind::Integer | Kind::Decimal);
    rsx! {
        div {
            id: "{id}",
            class: if error.is_some() { "card question wrong" } else { "card question" },
            role: if !is_typed { "group" },
            aria_labelledby: if !is_typed { "{id}-label" },
            tabindex: -1,
            label { id: "{id}-label", r#for: if is_typed { "{id}-input" },
                "{question.label}"
                if question.required {
                    span { class: "flag", "Required" }
                }
            }
            div { id: "{id}-help", class: "help",
                if let Some(hint) = &question.hint {
                    p { class: "muted", "{hint}" }
                }
                if question.private {
                    p { class: "muted", "Only your team and the EOC see this." }
                }
                if let Some(error) = &error {
                    p { class: "problem", "{error}" }
                }
            }
            match question.kind {
                Kind::Text | Kind::Integer | Kind::Decimal => rsx! {
                    Typed { question: question.clone(), answer, wrong: error.is_some() }
                },
                Kind::SelectOne | Kind::SelectMultiple => rsx! { Choices { question: question.clone(), answer } },
                Kind::Image => rsx! { Photos { question: question.name.clone(), answer } },
                Kind::Note | Kind::Calculate => rsx! {},
            }
        }
    }
}

/// Keeps exactly what was typed; the form engine reads numbers from it.
#[component]
fn Typed(question: Question, answer: Option<Value>, wrong: bool) -> Element {
    let editor = use_context::<Editor>();
    let id = element_id(&question.name);
    let initial =
        use_hook(|| answer.as_ref().map(|answer| question.describe(answer)).unwrap_or_default());
    let name = question.name.clone();
    let on_input = move |event: FormEvent| {
        editor.change(Change::Answer { name: name.clone(), value: event.value().into() });
    };
    rsx! {
        if question.has_appearance("multiline") {
            textarea {
                id: "{id}-input",
                rows: 3,
                aria_describedby: "{id}-help",
                aria_invalid: wrong,
                initial_value: initial,
                oninput: on_input,
            }
        } else {
            input {
                id: "{id}-input",
                inputmode: match question.kind {
                    Kind::Integer => "numeric",
                    Kind::Decimal => "decimal",
                    _ => "text",
                },
                autocomplete: "off",
                aria_describedby: "{id}-help",
                aria_invalid: wrong,
                initial_value: initial,
                oninput: on_input,
            }
        }
    }
}

#[component]
fn Choices(question: ReadSignal<Question>, answer: Option<Value>) -> Element {
    let editor = use_context::<Editor>();
    let several = question.read().kind == Kind::SelectMultiple;
    let chosen = match answer {
        Some(Value::Array(names)) => names,
        one => one.into_iter().collect(),
    };
    let set =
        move |value| editor.change(Change::Answer { name: question.peek().name.clone(), value });
    let rows = question.read().choices.clone().into_iter().map(|choice| {
        let name = Value::from(choice.name.as_str());
        let is_chosen = chosen.contains(&name);
        let others = chosen.iter().filter(|other| **other != name).cloned();
        let after_tap = match several {
            true => others.chain((!is_chosen).then(|| name.clone())).collect(),
            false => name,
        };
        (choice, is_chosen, after_tap)
    });
    rsx! {
        for (choice, is_chosen, after_tap) in rows {
            label { key: "{choice.name}", class: "choice",
                input {
                    r#type: if several { "checkbox" } else { "radio" },
                    name: element_id(&question.read().name),
                    checked: is_chosen,
                    onchange: move |_| set(after_tap.clone()),
                }
                span { class: "about",
                    strong { "{choice.label}" }
                    if let Some(hint) = &choice.hint {
                        span { class: "muted", "{hint}" }
                    }
                }
                if let Some(status) = choice.symbol {
                    span { class: "symbol {status}" }
                }
            }
        }
        if !several && !chosen.is_empty() && !question.read().required {
            button { onclick: move |_| set(Value::Null), "Clear answer" }
        }
    }
}
