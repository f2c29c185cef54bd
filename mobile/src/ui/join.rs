//! Joining an incident.

use dioxus::prelude::*;
use sizeup_shared::wire::DEEP_LINK;

use super::{
    Core, Navigator, Route,
    core::use_job,
    parts::{Bar, Languages, Problem},
    words::t,
};
use crate::device::channel::Request;

/// Joins at once by `link`, or asks for one if that is empty. Any web page can open a deep link, so
/// that kind waits for a tap.
#[component]
pub(super) fn JoinScreen(link: String, #[props(default)] first: bool) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let is_deep = link.starts_with(DEEP_LINK);
    let link = link.trim_start_matches(DEEP_LINK).to_owned();
    let mut typed = use_signal(|| link.clone());
    let join = move || {
        job.run(async move {
            let link = typed.peek().clone();
            core.call(Request::Join { link }).await?;
            navigator.replace(Route::Home);
            Ok(())
        });
    };
    use_effect(move || {
        if !typed.peek().is_empty() && !is_deep {
            spawn(async move { join() });
        }
    });
    let scan = move |_| async move {
        let mut error = job.error;
        match core.shell().scan("scan").await {
            Some(link) => {
                typed.set(link);
                join();
            }
            None => error.set(Some(t("join.no_code"))),
        }
    };
    rsx! {
        Bar { title: t("join.title"), back: !first }
        main {
            p { if is_deep { {t("join.check")} } else { {t("join.how")} } }
            p { class: "muted", {t("join.once")} }
            form {
                class: "card question",
                onsubmit: move |event| {
                    event.prevent_default();
                    join();
                },
                label { r#for: "link", {t("join.link")} }
                input {
                    id: "link",
                    inputmode: "url",
                    autocomplete: "off",
                    autocapitalize: "none",
                    initial_value: "{link}",
                    oninput: move |event| typed.set(event.value()),
                }
                Problem { message: job.error.cloned() }
                button { class: "primary", disabled: job.busy,
                    if job.busy.cloned() { {t("join.joining")} } else { {t("join.join")} }
                }
            }
            if core.shell().can_scan() {
                label { class: "button",
                    input { id: "scan", r#type: "file", accept: "image/*", capture: "environment", onchange: scan }
                    {t("join.scan")}
                }
            }
            Languages {}
        }
    }
}
