//! What waits to be sent, and why.

use dioxus::prelude::*;

use super::{
    Navigator, Route,
    core::{use_job, view},
    home::PAGE,
    parts::{Bar, DeadEnd, Problem},
    rows::Row,
    words::{counted, t, translated, with},
};
use crate::device::{
    Filter, Only,
    channel::Request,
    views::{Home, Unsent},
};

#[component]
pub(super) fn OutboxScreen() -> Element {
    let (navigator, mut count) = (use_context::<Navigator>(), use_signal(|| PAGE));
    let filter = || Filter { only: Some(Only::Unsent), ..Filter::default() };
    let home = match view!(Request::Home { count: count(), filter: filter() }, Home)() {
        Some(Ok(Some(home))) => *home,
        Some(Err(message)) => return rsx! { DeadEnd { message } },
        _ => return rsx! {},
    };
    rsx! {
        Bar { title: t("outbox.title"), back: true }
        main {
            SyncStatus { home: home.clone(), has_reports: false, opens_outbox: false }
            HoldPhotos { held: home.holds_photos }
            button { onclick: move |_| navigator.open(Route::Bundles), {t("bundle.title")} }
            ul { class: "rows",
                for row in home.reports {
                    Row { key: "{row.id}", row }
                }
            }
            if home.has_more {
                button { onclick: move |_| count += 4 * PAGE, {t("home.older")} }
            }
        }
    }
}

/// `None` if nothing waits.
pub(super) fn waiting(unsent: Unsent) -> Option<String> {
    let (reports, photos) =
        (counted("report", unsent.reports as usize), counted("photo", unsent.photos as usize));
    let both = match (unsent.reports, unsent.photos) {
        (0, 0) => return None,
        (_, 0) => reports,
        (0, _) => photos,
        _ => with("and", &[&reports, &photos]),
    };
    Some(with("outbox.waiting", &[&both]))
}

#[component]
pub(super) fn SyncStatus(home: Home, has_reports: bool, opens_outbox: bool) -> Element {
    let (navigator, job, unsent) = (use_context::<Navigator>(), use_job(), home.unsent);
    let (class, headline) = match waiting(unsent) {
        _ if unsent.rejected > 0 => {
            ("rejected", counted("outbox.rejected", unsent.rejected as usize))
        }
        Some(waiting) => ("waiting", waiting),
        None => ("sent", if has_reports { t("outbox.all_sent") } else { t("outbox.empty") }),
    };
    rsx! {
        div { class: "card status",
            div { role: "status",
                strong { class: "delivery {class}", "{headline}" }
                if let Some(trouble) = &home.trouble {
                    p { {with("outbox.trouble", &[&translated(trouble)])} }
                }
                if home.holds_photos && unsent.photos > 0 {
                    p { {t("outbox.photos_held")} }
                }
            }
            if class != "sent" {
                div { class: "pair",
                    if home.trouble.is_some() {
                        button { onclick: move |_| job.call(Request::SyncNow), {t("outbox.try")} }
                    }
                    if opens_outbox {
                        button { onclick: move |_| navigator.open(Route::Outbox), {t("outbox.title")} }
                    }
                }
            }
        }
    }
}

#[component]
pub(super) fn HoldPhotos(held: bool) -> Element {
    let job = use_job();
    rsx! {
        label { class: "choice",
            input { r#type: "checkbox", checked: held, onchange: move |event| job.call(Request::HoldPhotos(event.checked())) }
            span { class: "about",
                strong { {t("outbox.hold")} }
                span { class: "muted", {t("outbox.hold_hint")} }
            }
        }
        Problem { message: job.error.cloned() }
    }
}
