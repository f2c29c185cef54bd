//! Joining an incident.

use dioxus::prelude::*;

use super::{
    Core, Navigator, Route,
    core::use_job,
    parts::{Bar, Languages, Problem},
    words::t,
};
use crate::device::channel::Request;

/// Joins at once by `link`, or asks for one if that is empty.
#[component]
pub(super) fn JoinScreen(link: String, #[props(default)] first: bool) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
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
        if !typed.peek().is_empty() {
            spawn(async move { join() });
        }
    });
    rsx! {
        Bar { title: t("join.title"), back: !first }
        main {
            p { {t("join.how")} }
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
            Languages {}
        }
    }
}
