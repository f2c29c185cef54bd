//! Text, barcodes and ranges. What was typed is kept; the form engine reads it.

use dioxus::prelude::*;
use sizeup_shared::{
    address::completed,
    form::{Kind, Shown},
};

use super::{text, use_answering};
use crate::ui::words::{t, with};
use crate::ui::{Core, parts::Problem};

/// A range with more values than this is a slider.
const MOST_BUTTONS: f64 = 11.0;

#[component]
pub(super) fn Typed(shown: ReadSignal<Shown>) -> Element {
    let (core, answering) = (use_context::<Core>(), use_answering(shown));
    let on_input = move |event: FormEvent| answering.set(event.value());
    let question = shown.read();
    let key =
        use_hook(|| answering.editor.filling.peek().form().street_question().map(str::to_owned));
    let is_address =
        key.is_some_and(|key| question.path == key || question.path.ends_with(&format!("/{key}")));
    let street = answering.editor.street.cloned().filter(|_| is_address);
    rsx! {
        if question.has_appearance("multiline") {
            textarea {
                id: answering.id("input"),
                rows: 3,
                dir: "auto",
                aria_describedby: answering.id("help"),
                aria_invalid: answering.is_wrong(),
                value: text(&question.answer),
                oninput: on_input,
            }
        } else {
            input {
                id: answering.id("input"),
                r#type: if question.has_appearance("masked") { "password" } else { "text" },
                inputmode: if question.has_appearance("numbers") { "tel" } else { "text" },
                placeholder: street.as_ref().map(|_| t("street.number")),
                autocomplete: "off",
                dir: "auto",
                aria_describedby: answering.id("help"),
                aria_invalid: answering.is_wrong(),
                value: text(&question.answer),
                oninput: on_input,
            }
        }
        if let Some(street) = &street {
            p { class: "read-as", role: "status",
                match completed(&text(&question.answer), street) {
                    Some(address) => with("street.whole", &[&address]),
                    None if text(&question.answer).trim().is_empty() => with("street.same", &[street]),
                    None => t("street.other"),
                }
            }
        } else if is_address && completed(&text(&question.answer), "").is_some() {
            p { class: "read-as", role: "status", {t("street.missing")} }
        }
        if question.kind == Kind::Barcode && core.shell().can_scan() {
            Scanner { shown }
        }
    }
}

#[component]
fn Scanner(shown: ReadSignal<Shown>) -> Element {
    let (core, answering) = (use_context::<Core>(), use_answering(shown));
    let mut failed = use_signal(|| false);
    let scan = move |_| async move {
        let code = core.shell().scan(&answering.id("scan")).await;
        failed.set(code.is_none());
        code.into_iter().for_each(|code| answering.set(code));
    };
    rsx! {
        label { class: "button",
            input { id: answering.id("scan"), r#type: "file", accept: "image/*", capture: "environment", onchange: scan }
            {t("scan")}
        }
        Problem { message: failed().then(|| t("scan.failed")) }
    }
}

#[component]
pub(super) fn Range(shown: ReadSignal<Shown>) -> Element {
    let answering = use_answering(shown);
    let [start, end, step] = shown.read().range.unwrap_or([1.0, 10.0, 1.0]);
    let (answer, steps) = (text(&shown.read().answer), ((end - start) / step).abs() + 1e-9);
    let value =
        |index: u8| ((start + step.copysign(end - start) * f64::from(index)) * 1e9).round() / 1e9;
    rsx! {
        if steps < MOST_BUTTONS {
            div { class: "across",
                for value in (0..=steps as u8).map(value) {
                    label { class: "choice",
                        input {
                            r#type: "radio",
                            name: answering.id("input"),
                            checked: answer.parse() == Ok(value),
                            onchange: move |_| answering.set(value.to_string()),
                        }
                        strong { "{value}" }
                    }
                }
            }
        } else {
            output { if answer.is_empty() { {t("range.unset")} } else { "{answer}" } }
            input {
                r#type: "range",
                aria_labelledby: answering.id("label"),
                min: start.min(end),
                max: start.max(end),
                step: step.abs(),
                value: if answer.is_empty() { start.to_string() } else { answer },
                oninput: move |event| answering.set(event.value()),
            }
        }
        {answering.clear_button()}
    }
}
