//! The widget for each type of question.

mod address;
mod calendar;
mod choices;
mod files;
mod location;
mod number;
mod rank;
mod sketch;
mod typed;

use dioxus::prelude::*;
use serde_json::Value;
use sizeup_shared::form::{Kind, Shown};

use super::{Editor, question::element_id};
use crate::ui::words::t;

/// Whether the question's label belongs to a single input, and not to a group of them.
pub(super) fn is_one_input(shown: &Shown) -> bool {
    use Kind::*;
    let is_menu =
        shown.kind == SelectOne && shown.has_appearance("minimal") && !choices::is_searched(shown);
    matches!(shown.kind, Text | Integer | Decimal | Barcode | Date | Time | DateTime)
        || (shown.kind.has_choices() && shown.choices.is_none())
        || is_menu
}

#[component]
pub(super) fn Widget(shown: ReadSignal<Shown>) -> Element {
    let question = shown.read();
    match question.kind {
        Kind::Note if question.answer.is_null() => rsx! {},
        Kind::Note => rsx! { p { {text(&question.answer)} } },
        Kind::Date | Kind::Time | Kind::DateTime => rsx! { calendar::Calendar { shown } },
        Kind::Integer | Kind::Decimal => rsx! { number::Number { shown } },
        Kind::Range => rsx! { typed::Range { shown } },
        Kind::Acknowledge => rsx! { choices::Acknowledge { shown } },
        Kind::Rank if question.choices.is_some() => rsx! { rank::Rank { shown } },
        _ if question.choices.is_some() && is_one_input(&question) => {
            rsx! { choices::Menu { shown } }
        }
        _ if question.choices.is_some() => rsx! { choices::Choices { shown } },
        kind if kind.is_file() => rsx! { files::Files { shown } },
        kind if kind.is_location() => rsx! { location::Location { shown } },
        Kind::Text if address::is_looked_up(&question) => rsx! { address::Address { shown } },
        _ => rsx! { typed::Typed { shown } },
    }
}

/// A widget's way to its question.
#[derive(Clone, Copy)]
struct Answering {
    editor: Editor,
    shown: ReadSignal<Shown>,
}

fn use_answering(shown: ReadSignal<Shown>) -> Answering {
    Answering { editor: use_context(), shown }
}

impl Answering {
    fn set(self, answer: impl Into<Value>) {
        let path = self.shown.peek().path.clone();
        self.editor.set(&path, answer.into());
    }

    /// The id of a part of the question, such as its `input` or `help`.
    fn id(self, part: &str) -> String {
        format!("{}-{part}", element_id(&self.shown.read().path))
    }

    fn is_wrong(self) -> bool {
        self.editor.checked.cloned() && self.shown.read().error.is_some()
    }

    fn clear_button(self) -> Element {
        let shown = self.shown.read();
        rsx! {
            if !shown.answer.is_null() && !shown.required && !shown.read_only {
                button { onclick: move |_| self.set(Value::Null), {t("question.clear")} }
            }
        }
    }
}

fn text(answer: &Value) -> String {
    match answer {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// The names in an answer to a question with choices.
fn chosen(shown: &Shown) -> Vec<String> {
    match &shown.answer {
        Value::Array(names) => names.iter().map(text).collect(),
        one if shown.kind == Kind::SelectOne => Vec::from_iter((!one.is_null()).then(|| text(one))),
        words => text(words).split_whitespace().map(str::to_owned).collect(),
    }
}
