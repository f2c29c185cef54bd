//! One question, group or repeat: its words, and what it holds.

use dioxus::prelude::*;
use sizeup_shared::form::{Kind, Shown};

use super::{Editor, widgets};
use crate::ui::{
    OnScreen,
    parts::{Confirm, Problem},
    words::{said, t, with},
};

pub(super) fn element_id(path: &str) -> String {
    format!("question-{path}")
}

#[component]
pub(super) fn Question(shown: ReadSignal<Shown>) -> Element {
    let kind = shown.read().kind;
    match kind {
        Kind::Group => rsx! { Group { shown } },
        Kind::Repeat => rsx! { Repeat { shown } },
        _ => rsx! { Field { shown } },
    }
}

#[component]
fn Field(shown: ReadSignal<Shown>) -> Element {
    let editor = use_context::<Editor>();
    let question = shown.read();
    let id = element_id(&question.path);
    let is_typed = widgets::is_one_input(&question);
    let is_wrong = editor.checked.cloned() && question.error.is_some();
    rsx! {
        fieldset {
            id: "{id}",
            class: "card question",
            class: if is_wrong { "wrong" },
            class: if question.kind == Kind::Note { "note" },
            role: if is_typed { "none" },
            aria_labelledby: if !is_typed { "{id}-label" },
            dir: "auto",
            disabled: question.read_only,
            tabindex: -1,
            label { id: "{id}-label", r#for: if is_typed { "{id}-input" },
                "{question.label}"
                if question.required && question.kind != Kind::Note {
                    span { class: "flag", {t("question.required")} }
                }
            }
            div { id: "{id}-help", class: "help", {help(&question)}
                if let Some(error) = question.error_message.as_ref().filter(|_| is_wrong) {
                    p { class: "problem", dir: "auto", {said(error)} }
                }
            }
            widgets::Widget { shown }
        }
    }
}

fn help(shown: &Shown) -> Element {
    let is_public =
        shown.private && consume_context::<OnScreen>().is(|incident| incident.is_public);
    rsx! {
        if !shown.hint.is_empty() {
            p { class: "muted", dir: "auto", "{shown.hint}" }
        }
        if !shown.guidance.is_empty() {
            details { summary { {t("question.help")} } p { dir: "auto", "{shown.guidance}" } }
        }
        if shown.private {
            p { class: "muted", dir: "auto", if is_public { {t("question.private_public")} } else { {t("question.private")} } }
        }
    }
}

#[component]
fn Group(shown: ReadSignal<Shown>, children: Element) -> Element {
    let group = shown.read();
    rsx! {
        section { class: "group", dir: "auto", aria_label: if !group.label.is_empty() { "{group.label}" },
            if !group.label.is_empty() {
                h2 { "{group.label}" }
            }
            {help(&group)}
            for shown in group.inside.clone() {
                Question { key: "{shown.id}", shown }
            }
            {children}
        }
    }
}

#[component]
fn Repeat(shown: ReadSignal<Shown>) -> Element {
    let editor = use_context::<Editor>();
    let mut removing = use_signal(|| None::<(String, String)>);
    let remove = move |yes| {
        if let (Some((path, _)), true) = (removing.take(), yes) {
            editor.edit(|filling| filling.remove_row(&path));
        }
    };
    let repeat = shown.read();
    rsx! {
        div { id: element_id(&repeat.path), class: "repeat", tabindex: -1,
            {help(&repeat)}
            for row in repeat.inside.clone() {
                Group { key: "{row.id}", shown: row.clone(),
                    if !repeat.read_only {
                        button {
                            class: "danger",
                            // A file on its way is bound for a row by its number.
                            disabled: editor.files_pending.cloned() > 0,
                            onclick: {
                                let named = (row.path.clone(), row.label.clone());
                                move |_| removing.set(Some(named.clone()))
                            },
                            {with("remove.named", &[&row.label])}
                        }
                    }
                }
            }
            Problem { message: repeat.error_message.as_ref().map(said) }
            if !repeat.read_only {
                button {
                    onclick: move |_| editor.edit(|filling| filling.add_row(&shown.peek().path)),
                    {with("repeat.add", &[&repeat.label])}
                }
            }
        }
        if let Some((_, label)) = removing() {
            Confirm { question: with("repeat.remove_ask", &[&label]), yes: t("remove"), on_answer: remove }
        }
    }
}
