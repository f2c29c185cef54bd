//! What waits to be sent, and why.

use dioxus::prelude::*;

use super::{
    Navigator, Route,
    bundles::CarriedFiles,
    core::{use_job, view},
    home::PAGE,
    parts::{Bar, DeadEnd, Problem},
    rows::Row,
    words::{counted, said, t, with},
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
            CarriedFiles {}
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

/// As in "2 reports and 1 photo". `None` if there is neither.
pub(super) fn reports_and_photos(reports: u32, photos: u32) -> Option<String> {
    let (some, more) = (counted("report", reports as usize), counted("photo", photos as usize));
    match (reports, photos) {
        (0, 0) => None,
        (_, 0) => Some(some),
        (0, _) => Some(more),
        _ => Some(with("and", &[&some, &more])),
    }
}

/// `None` if nothing waits.
pub(super) fn waiting(unsent: Unsent) -> Option<String> {
    reports_and_photos(unsent.reports, unsent.photos).map(|both| with("outbox.waiting", &[&both]))
}

/// Each thing that has not got through, the gravest first, with its class.
fn backlog(home: &Home) -> Vec<(&'static str, String)> {
    let Unsent {
        reports, photos, rejected, carried_reports, carried_photos, carried_rejected, ..
    } = home.unsent;
    let own = reports_and_photos(reports - carried_reports, photos - carried_photos);
    let carried = reports_and_photos(carried_reports, carried_photos);
    let elsewhere = home.others.iter().filter_map(|(unsent, other)| {
        Some(("waiting", format!("{}: {}", other.info.name, waiting(*unsent)?)))
    });
    let here = [
        (rejected > 0).then(|| ("rejected", counted("outbox.rejected", rejected as usize))),
        own.map(|own| ("waiting", with("outbox.waiting", &[&own]))),
        carried.map(|carried| ("waiting", with("outbox.carrying", &[&carried]))),
        (carried_rejected > 0)
            .then(|| ("rejected", counted("outbox.file_refused", carried_rejected as usize))),
    ];
    here.into_iter().flatten().chain(elsewhere).collect()
}

#[component]
pub(super) fn SyncStatus(home: Home, has_reports: bool, opens_outbox: bool) -> Element {
    let (navigator, job, backlog) = (use_context::<Navigator>(), use_job(), backlog(&home));
    rsx! {
        div { class: "card status",
            div { class: "about", role: "status",
                if backlog.is_empty() {
                    strong { class: "delivery sent", if has_reports { {t("outbox.all_sent")} } else { {t("outbox.empty")} } }
                }
                for (class, line) in &backlog {
                    strong { class: "delivery {class}", "{line}" }
                }
                if let Some(trouble) = &home.trouble_message {
                    p { {with("outbox.trouble", &[&said(trouble)])} }
                }
                if home.holds_photos && home.unsent.photos > 0 {
                    p { {t("outbox.photos_held")} }
                }
            }
            if !backlog.is_empty() {
                div { class: "pair",
                    if home.trouble.is_some() && !home.is_told_to_wait {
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
