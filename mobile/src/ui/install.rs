//! Getting the app onto the home screen, where a browser will not delete its storage.

use dioxus::prelude::*;

use super::{Core, Navigator, OnScreen, Route, parts::Bar, words::t};
use crate::device::views::Unsent;

/// A warning while work exists only in storage that the browser may clear.
#[component]
pub(super) fn Risk(unsent: Unsent) -> Element {
    let (navigator, safety) = (use_context::<Navigator>(), use_context::<Core>().shell().safety());
    let has_work = unsent != Unsent::default();
    // An iPhone's installed app starts with empty storage, so the time to install is before any work.
    let is_due =
        has_work || (safety.apple && use_context::<OnScreen>().is(|incident| !incident.is_public));
    rsx! {
        if is_due && !safety.installed && (safety.apple || !safety.persisted) {
            div { class: "card status warning",
                p { if has_work { {t("install.risk")} } else { {t("install.why")} } }
                button { onclick: move |_| navigator.open(Route::Install), {t("install.title")} }
            }
        }
    }
}

#[component]
pub(super) fn InstallScreen() -> Element {
    let (core, OnScreen(incident)) = (use_context::<Core>(), use_context());
    let safety = core.shell().safety();
    let steps = if safety.apple { t("install.apple") } else { t("install.android") };
    rsx! {
        Bar { title: t("install.title"), back: true }
        main {
            p { {t("install.why")} }
            if safety.installable {
                button { class: "primary", onclick: move |_| core.shell().install(), {t("install.now")} }
            }
            ol { class: "card",
                for step in steps.lines() {
                    li { "{step}" }
                }
            }
            if let Some(incident) = incident().filter(|own| safety.apple && !own.link.is_empty()) {
                p { class: "card warning", {t("install.apple_unsent")} }
                div { class: "card question",
                    label { r#for: "link", {t("install.apple_link")} }
                    input { id: "link", readonly: true, value: incident.link }
                }
            }
        }
    }
}
