//! Numbers and amounts. They are read by the phone's language, and shown back as they were read.

use dioxus::prelude::*;
use serde_json::Value;
use sizeup_shared::form::{Kind, Shown, TypedNumber, doubtful, in_doubt};

use super::{text, use_answering};
use crate::ui::{
    Core,
    words::{self, t, with},
};

#[component]
pub(super) fn Number(shown: ReadSignal<Shown>) -> Element {
    let (core, answering) = (use_context::<Core>(), use_answering(shown));
    let decimal_comma = use_hook(|| core.shell().writes_decimal_comma());
    // The field keeps the person's own spelling for as long as the answer is the one that it gave.
    let mut typed = use_signal(|| None::<(String, Value)>);
    let on_input = move |event: FormEvent| {
        let answer = match TypedNumber::read(&event.value(), &shown.peek(), decimal_comma) {
            TypedNumber::Is(number) => number.into(),
            TypedNumber::Either { .. } => doubtful(&event.value()),
            TypedNumber::Unread => event.value().into(),
        };
        typed.set(Some((event.value(), answer.clone())));
        answering.set(answer);
    };
    let question = shown.read();
    let (number, doubted) = (question.answer.as_f64(), in_doubt(&question.answer));
    let spelling = match (typed().filter(|(_, gave)| *gave == question.answer), number) {
        (Some((spelling, _)), _) => spelling,
        (None, Some(number)) => words::number(number, decimal_comma),
        (None, None) => doubted.map_or_else(|| text(&question.answer), str::to_owned),
    };
    let is_amount = question.is_amount;
    let written = move |number| {
        if is_amount {
            words::amount(number, decimal_comma)
        } else {
            words::number(number, decimal_comma)
        }
    };
    let read_as = number.map(written).filter(|read| *read != spelling.trim());
    let reading = doubted.map(|doubted| TypedNumber::read(doubted, &question, decimal_comma));
    rsx! {
        input {
            id: answering.id("input"),
            r#type: if question.has_appearance("masked") { "password" } else { "text" },
            inputmode: if question.kind == Kind::Integer { "numeric" } else { "decimal" },
            autocomplete: "off",
            dir: "auto",
            aria_describedby: answering.id("help"),
            aria_invalid: answering.is_wrong(),
            value: spelling,
            oninput: on_input,
        }
        if let Some(TypedNumber::Either { thousands, decimals }) = reading {
            p { class: "read-as", role: "status", {t("number.which")} }
            div { class: "pair",
                for meant in [thousands, decimals] {
                    button { onclick: move |_| answering.set(meant), {written(meant)} }
                }
            }
        } else if let Some(read) = read_as.filter(|_| !question.has_appearance("masked")) {
            p { class: "read-as", role: "status", {with("number.read_as", &[&read])} }
        }
    }
}
