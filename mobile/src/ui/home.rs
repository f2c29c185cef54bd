//! The first screen: pick a building, start a report, go on with a draft, find what has been saved.

use dioxus::prelude::*;
use sizeup_shared::eei::Status;

use super::{
    Core, Navigator, Route,
    buildings::Nearest,
    core::{use_job, view},
    holder::Holder,
    install::Risk,
    join::JoinScreen,
    outbox::SyncStatus,
    parts::{Bar, DeadEnd, Languages, Problem},
    rows::Row,
    tabs::Tabs,
    words::{self, counted, t, with},
};
use crate::device::{
    Filter, Only, Start,
    channel::Request,
    views::{DraftRow, Incident, TeamChange},
};

pub(super) const PAGE: u32 = 12;
/// A shorter list needs no search.
const SEARCHED_FROM: usize = 5;

#[component]
pub(super) fn HomeScreen() -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let (mut count, filter) = (use_signal(|| PAGE), use_signal(Filter::default));
    let home = match view!(Request::Home { count: count(), filter: filter() }, Home)() {
        None => return rsx! {},
        Some(Err(message)) => return rsx! { DeadEnd { message } },
        Some(Ok(None)) => {
            return rsx! { JoinScreen { link: core.shell().kept_link(), first: true } };
        }
        Some(Ok(Some(home))) => *home,
    };
    if home.others.iter().any(|(_, own)| own.is_new) {
        let new = home.others.into_iter().map(|(_, own)| own).filter(|own| own.is_new).collect();
        return rsx! { NewIncidents { current: home.incident, new } };
    }
    let is_filtered = filter() != Filter::default();
    let has_buildings = home.pack.as_ref().is_some_and(|pack| pack.buildings > 0);
    rsx! {
        Bar { title: "{home.incident.info.name}" }
        main {
            Problem { message: job.error.cloned() }
            if home.incident.is_public {
                Languages {}
            }
            if let Some(change) = home.team_change.clone() {
                ChangedTeam { change, team: home.incident.team.clone() }
            }
            if home.holder.is_none() && !home.incident.is_public {
                Holder {}
            }
            if let Some(pack) = home.pack.clone() {
                Nearest { pack }
            }
            section { aria_labelledby: "new",
                h2 { id: "new", {t("home.new")} }
                for (index, form) in home.forms.iter().cloned().enumerate() {
                    button {
                        key: "{form.id}",
                        class: if index == 0 && !has_buildings { "primary start" } else { "start" },
                        onclick: move |_| job.start(Start::Blank(form.id.clone())),
                        strong { "{form.title}" }
                        if !form.description.is_empty() {
                            span { "{form.description}" }
                        }
                    }
                }
                if home.forms.is_empty() {
                    p { class: "muted", {t("home.no_forms")} }
                }
            }
            // Below the buttons, which must not move under a thumb when the signal changes.
            SyncStatus { home: home.clone(), has_reports: is_filtered || !home.reports.is_empty(), opens_outbox: true }
            if let Some(&first) = home.to_look_at.first() {
                button { class: "start warning", onclick: move |_| navigator.open(Route::Report(first)),
                    strong { {counted("home.look", home.to_look_at.len())} }
                    span { {t("home.look_why")} }
                }
            }
            Risk { unsent: home.unsent }
            Drafts { drafts: home.drafts }
            section { aria_labelledby: "reports",
                h2 { id: "reports", {t("home.reports")} }
                if is_filtered || home.reports.len() >= SEARCHED_FROM {
                    Search { filter }
                }
                if home.reports.is_empty() {
                    p { class: "muted", if is_filtered { {t("home.no_match")} } else { {t("home.no_reports")} } }
                }
                ul { class: "rows",
                    for row in home.reports {
                        Row { key: "{row.id}", row }
                    }
                }
                if home.has_more {
                    button { onclick: move |_| count += 4 * PAGE, {t("home.older")} }
                }
            }
            if home.incident.is_public {
                button { onclick: move |_| navigator.open(Route::Settings), {t("settings.title")} }
            }
        }
        Tabs {}
    }
}

/// It stands in for the forms until it is answered, so that no report goes to the wrong incident.
#[component]
fn NewIncidents(current: Incident, new: Vec<Incident>) -> Element {
    let job = use_job();
    rsx! {
        Bar { title: "{current.info.name}" }
        main {
            Problem { message: job.error.cloned() }
            section { aria_labelledby: "which",
                h2 { id: "which", {t("home.which")} }
                for (index, other) in new.into_iter().enumerate() {
                    button {
                        class: if index == 0 { "primary start" } else { "start" },
                        onclick: move |_| job.call(Request::Choose(other.key)),
                        strong { if other.info.exercise { {with("home.exercise", &[&other.info.name])} } else { {with("home.incident", &[&other.info.name])} } }
                    }
                }
                button { class: "start", onclick: move |_| job.call(Request::Choose(current.key)),
                    strong { {with("home.stay", &[&current.info.name])} }
                    span { {t("home.switch")} }
                }
            }
        }
    }
}

#[component]
fn ChangedTeam(change: TeamChange, team: String) -> Element {
    let (job, TeamChange { from, reports, corrections, .. }) = (use_job(), change);
    rsx! {
        div { class: "card status warning", role: "note",
            strong { if team.is_empty() { {t("team.public")} } else { {with("team.now", &[&team])} } }
            if reports > 0 {
                p { {with("team.unsent", &[&counted("report", reports as usize)])} }
            }
            if !from.is_empty() {
                p { {with("team.sent", &[&from])} }
            }
            if corrections > 0 {
                p { {with("team.corrections", &[&counted("report", corrections as usize)])} }
            }
            button { onclick: move |_| job.call(Request::DismissTeamChange), {t("ok")} }
        }
    }
}

#[component]
fn Drafts(drafts: Vec<DraftRow>) -> Element {
    let navigator = use_context::<Navigator>();
    rsx! {
        if !drafts.is_empty() {
            section { aria_labelledby: "drafts",
                h2 { id: "drafts", {t("home.drafts")} }
                ul { class: "rows",
                    for draft in drafts {
                        li { key: "{draft.report}",
                            button { onclick: move |_| navigator.open(Route::Draft(draft.report)),
                                span { class: "about",
                                    strong { "{draft.name}" }
                                    span { class: "muted", {with("home.draft", &[&words::time(&draft.observed_at)])} }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

#[component]
fn Search(filter: Signal<Filter>) -> Element {
    let colours = [Status::Red, Status::Yellow, Status::Green]
        .map(|status| (Only::Status(status), t(&format!("rating.{status}"))));
    rsx! {
        input {
            r#type: "search",
            aria_label: t("home.search"),
            placeholder: t("home.search"),
            oninput: move |event| filter.write().words = event.value(),
        }
        div { class: "across",
            for (only, name) in colours.into_iter().chain([(Only::Unsent, t("home.unsent"))]) {
                button {
                    class: "chip",
                    aria_pressed: filter.read().only == Some(only),
                    onclick: move |_| filter.with_mut(|filter| filter.only = (filter.only != Some(only)).then_some(only)),
                    if let Only::Status(status) = only {
                        span { class: "symbol {status}" }
                    }
                    "{name}"
                }
            }
        }
    }
}
