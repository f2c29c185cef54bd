//! Asking who holds the phone.

use dioxus::prelude::*;

use super::{core::use_job, parts::Problem, words::t};
use crate::device::channel::Request;

/// With no `name` it is the first asking, which can be declined.
#[component]
pub(super) fn Holder(name: Option<String>) -> Element {
    let job = use_job();
    let mut typed = use_signal(|| name.clone().unwrap_or_default());
    let is_saved = name.as_deref().unwrap_or_default() == typed.read().trim();
    rsx! {
        form {
            class: "card question",
            onsubmit: move |event| {
                event.prevent_default();
                job.call(Request::Holder(typed()));
            },
            label { r#for: "holder", {t("holder.ask")} }
            p { id: "holder-help", class: "muted", {t("holder.why")} }
            input {
                id: "holder",
                autocomplete: "name",
                maxlength: 80,
                dir: "auto",
                aria_describedby: "holder-help",
                initial_value: name.clone().unwrap_or_default(),
                oninput: move |event| typed.set(event.value()),
            }
            Problem { message: job.error.cloned() }
            if name.is_none() {
                div { class: "pair",
                    button { disabled: is_saved, {t("holder.save")} }
                    button { r#type: "button", onclick: move |_| job.call(Request::Holder(String::new())), {t("holder.skip")} }
                }
            } else if !is_saved {
                button { {t("holder.save")} }
            }
        }
    }
}
