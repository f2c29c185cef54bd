//! The team's assignments, nearest first.

use dioxus::prelude::*;
use sizeup_shared::{
    place::{LonLat, usng},
    wire::Assignment,
};

use super::{
    Core,
    core::{use_job, view},
    map::use_position,
    parts::{Bar, Problem},
    tabs::Tabs,
    words::{distance, t},
};
use crate::device::{Start, channel::Request};

const PAGE: usize = 30;
/// The list keeps its order until the user has moved this far, so that it stays still under a thumb.
const RESORT_METRES: f64 = 20.0;

#[component]
pub(super) fn TasksScreen() -> Element {
    let (tasks, position) = (view!(Request::Assignments, Assignments), use_position());
    use_hook(|| drop(consume_context::<Core>().call(Request::SyncNow)));
    let (mut from, mut count) = (use_signal(|| None::<LonLat>), use_signal(|| PAGE));
    use_effect(move || {
        let moved = position()
            .filter(|now| from.peek().is_none_or(|from| from.metres_to(now.at) > RESORT_METRES));
        moved.into_iter().for_each(|now| from.set(Some(now.at)));
    });
    let metres = move |task: &Assignment| Some(from()?.metres_to(task.at?));
    let mut sorted: Vec<_> =
        tasks().into_iter().flatten().flatten().map(|task| (metres(&task), task)).collect();
    sorted.sort_by_key(|(metres, _)| metres.map_or(u64::MAX, |metres| metres as u64));
    rsx! {
        Bar { title: t("tasks.title") }
        main {
            Problem { message: tasks().and_then(Result::err) }
            if sorted.is_empty() && tasks.read().is_some() {
                p { class: "muted", {t("tasks.none")} }
            } else if from().is_none() {
                p { class: "muted", {t("tasks.no_position")} }
            }
            ul { class: "rows",
                for (metres, task) in sorted.iter().take(count()).cloned() {
                    li { key: "{task.id}", Task { task, metres } }
                }
            }
            if sorted.len() > count() {
                button { onclick: move |_| count += PAGE, {t("tasks.more")} }
            }
        }
        Tabs {}
    }
}

#[component]
pub(super) fn Task(task: Assignment, metres: Option<f64>) -> Element {
    let mut is_open = use_signal(|| false);
    rsx! {
        div { class: "card status",
            div { class: "about",
                strong { "{task.name}" }
                span { class: "muted", {[metres.map(distance), task.at.and_then(usng)].into_iter().flatten().collect::<Vec<_>>().join(" · ")} }
                if task.report.is_some() {
                    span { {t("tasks.check")} }
                }
                if !task.note.is_empty() {
                    span { "{task.note}" }
                }
            }
            if is_open() {
                Forms { task: task.clone() }
            } else {
                button {  onclick: move |_| is_open.set(true), {t("tasks.assess")} }
            }
        }
    }
}

#[component]
fn Forms(task: Assignment) -> Element {
    let (forms, job) = (view!(Request::FormsFor(task.id), Forms), use_job());
    rsx! {
        for form in forms().into_iter().flatten().flatten() {
            button { onclick: move |_| job.start(Start::Assigned(form.id.clone(), task.id)), "{form.title}" }
        }
        Problem { message: job.error.cloned() }
    }
}
