//! The team, other incidents, language, and the room that the app takes.

use dioxus::prelude::*;

use super::{
    Core, Navigator, Route,
    core::{use_job, view},
    holder::Holder,
    map::Download,
    outbox::{HoldPhotos, waiting},
    parts::{Bar, Confirm, DeadEnd, Languages, Problem},
    tabs::Tabs,
    words::{size, t, with},
};
use crate::device::{Filter, channel::Request, views::Storage};

#[component]
pub(super) fn SettingsScreen() -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let (home, storage) = (
        view!(Request::Home { count: 0, filter: Filter::default() }, Home),
        view!(Request::Storage, Storage),
    );
    let (home, storage) = match (home(), storage()) {
        (Some(Ok(Some(home))), Some(Ok(storage))) => (*home, storage),
        (Some(Err(message)), _) | (_, Some(Err(message))) => return rsx! { DeadEnd { message } },
        _ => return rsx! {},
    };
    let switch = move |key| {
        job.run(async move { core.call(Request::Choose(key)).await.map(|_| navigator.leave()) })
    };
    rsx! {
        Bar { title: t("settings.title"), back: home.incident.is_public }
        main {
            Problem { message: job.error.cloned() }
            Languages {}
            if !home.incident.is_public {
                Holder { name: home.holder.clone().unwrap_or_default() }
            }
            section { class: "card", aria_labelledby: "incident",
                h2 { id: "incident", "{home.incident.info.name}" }
                if !home.incident.team.is_empty() {
                    p { {with("settings.team", &[&home.incident.team])} }
                }
                for (unsent, other) in home.others {
                    button { class: "start", onclick: move |_| switch(other.key),
                        {with("settings.switch", &[&other.info.name])}
                        if let Some(waiting) = waiting(unsent) {
                            span { "{waiting}" }
                        }
                    }
                }
                button { onclick: move |_| navigator.open(Route::Join(String::new())), {t("settings.join")} }
            }
            section { class: "card", aria_labelledby: "sending",
                h2 { id: "sending", {t("settings.sending")} }
                HoldPhotos { held: storage.holds_photos }
                button { onclick: move |_| navigator.open(Route::Outbox), {t("outbox.title")} }
                button { onclick: move |_| navigator.open(Route::Bundles), {t("bundle.title")} }
            }
            Room { storage }
        }
        Tabs {}
    }
}

#[component]
fn Room(storage: Storage) -> Element {
    let (navigator, job, safety) =
        (use_context::<Navigator>(), use_job(), use_context::<Core>().shell().safety());
    let mut asking = use_signal(|| false);
    rsx! {
        section { class: "card", aria_labelledby: "storage",
            h2 { id: "storage", {t("settings.storage")} }
            p { {with("settings.used", &[&size(storage.bytes)])} }
            p { class: "muted", if safety.persisted || safety.installed { {t("settings.protected")} } else { {t("settings.unprotected")} } }
            if !safety.installed {
                button { onclick: move |_| navigator.open(Route::Install), {t("install.title")} }
            }
            Download { removable: true }
            if storage.freeable > 0 {
                button { onclick: move |_| asking.set(true), {with("settings.free", &[&size(storage.freeable)])} }
            }
            Problem { message: job.error.cloned() }
        }
        if asking() {
            Confirm {
                question: t("settings.free_ask"),
                yes: t("settings.free_yes"),
                no: t("settings.free_no"),
                on_answer: move |yes| { asking.set(false); if yes { job.call(Request::FreeSentPhotos) } },
            }
        }
    }
}
