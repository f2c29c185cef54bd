//! The top of the first screen: the nearest buildings that are left, as a map and a list.

use std::time::Duration;

use dioxus::prelude::*;
use futures_timer::Delay;

use super::{row::Row, walker::use_walker};
use crate::{
    device::{Start, channel::Request, views::PackStatus},
    ui::{
        Core, Navigator, Route,
        core::{use_job, view},
        map::{Canvas, Download},
        parts::Problem,
        words::{t, with},
    },
};

const PAGE: usize = 5;
const MAP_CHECK: Duration = Duration::from_millis(500);

#[component]
pub(in crate::ui) fn Nearest(pack: PackStatus) -> Element {
    rsx! {
        if pack.buildings > 0 {
            Around { pack }
        } else if pack.too_many {
            p { class: "card warning", {t("buildings.too_many")} }
        } else if pack.percent < 100 {
            Readiness { pack }
        } else if !pack.areas.is_empty() {
            p { class: "card", {with("buildings.none", &[&pack.areas.join(", ")])} }
        }
    }
}

#[component]
fn Around(pack: ReadSignal<PackStatus>) -> Element {
    let (navigator, job) = (use_context::<Navigator>(), use_job());
    let (mut count, mut all) = (use_signal(|| PAGE), use_signal(|| false));
    let walker = use_walker(move || (count(), all()), || false);
    let focus = use_memo(move || Some(walker.focus()));
    let assess = move |id: String| {
        if let Some(form) = pack.peek().form.clone() {
            job.start(Start::Building(form, id));
        }
    };
    let (shown, status) = (walker.shown.cloned(), pack());
    let listed = shown.rows.as_ref().map(Vec::len);
    rsx! {
        section { class: "buildings", aria_labelledby: "buildings",
            div { class: "heading",
                h2 { id: "buildings", {t("buildings.title")} }
                span { {with("buildings.progress", &[&status.assessed, &status.buildings])} }
            }
            Readiness { pack: status.clone() }
            div {
                class: "held",
                onpointerdown: move |_| walker.touch(),
                onpointerup: move |_| walker.lift(),
                onpointercancel: move |_| walker.lift(),
                Canvas { focus, on_building: move |id: Option<String>| id.into_iter().for_each(assess) }
                ul { class: "rows",
                    for row in shown.rows.into_iter().flatten() {
                        Row {
                            key: "{row.id}",
                            row: row.clone(),
                            from: shown.from,
                            on_tap: move |()| assess(row.id.clone()),
                        }
                    }
                }
            }
            Problem { message: job.error.cloned().or(shown.error) }
            if listed == Some(0) {
                p { class: "card", {t("buildings.all_done")} }
            } else if listed.is_some() && shown.from.is_none() {
                p { class: "muted", {t("buildings.no_position")} }
            }
            div { class: "pair",
                if status.can_rate {
                    button { onclick: move |_| navigator.open(Route::Windshield), {t("windshield.title")} }
                }
                if let Some(form) = status.form.clone() {
                    button { onclick: move |_| job.start(Start::Unlisted(form.clone())), {t("building.unlisted")} }
                }
            }
            div { class: "across",
                button {
                    class: "chip",
                    disabled: listed.is_some_and(|listed| listed < count()),
                    onclick: move |_| { walker.let_go(); count += 3 * PAGE },
                    {t("buildings.more")}
                }
                button {
                    class: "chip",
                    aria_pressed: all(),
                    onclick: move |_| { walker.let_go(); all.toggle() },
                    {t("buildings.all")}
                }
            }
            if status.forms.len() > 1 {
                label { class: "about",
                    {t("buildings.form")}
                    select {
                        onchange: move |event| {
                            if let Ok(form) = event.value().parse() {
                                job.call(Request::BuildingForm(form));
                            }
                        },
                        for form in status.forms.iter() {
                            option { key: "{form.id}", value: "{form.id}", selected: status.form.as_ref() == Some(&form.id), "{form.title}" }
                        }
                    }
                }
            }
            if status.lacks_streets {
                Download { removable: false }
            }
        }
    }
}

/// One line in every state, so that nothing below it moves as the download goes on.
#[component]
fn Readiness(pack: PackStatus) -> Element {
    let core = use_context::<Core>();
    let mut lacks_map = use_signal(|| core.shell().safety().lacks_map);
    use_future(move || async move {
        while core.shell().safety().lacks_map {
            Delay::new(MAP_CHECK).await;
        }
        lacks_map.set(false);
    });
    let percent = if lacks_map() { pack.percent.min(99) } else { pack.percent };
    let areas = String::from_iter(pack.areas.iter().map(|name| format!(" · {name}")));
    rsx! {
        if percent < 100 {
            p { class: "readiness waiting", {with("buildings.downloading", &[&percent])} }
        } else if pack.lacks_streets {
            p { class: "readiness delivery sent", {t("buildings.ready_no_streets")} "{areas}" }
        } else {
            p { class: "readiness delivery sent", {t("buildings.ready")} "{areas}" }
        }
    }
}

/// A building that has been tapped on the large map.
#[component]
pub(in crate::ui) fn Tapped(id: ReadSignal<String>) -> Element {
    let (row, pack, job) =
        (view!(Request::Building(id()), Building), view!(Request::Pack, Pack), use_job());
    let assess = move |()| {
        if let Some(form) = pack().and_then(Result::ok).flatten().and_then(|pack| pack.form) {
            job.start(Start::Building(form, id()));
        }
    };
    rsx! {
        ul { class: "rows buildings",
            if let Some(Ok(row)) = row() {
                Row { row, on_tap: assess }
            }
        }
        Problem { message: job.error.cloned() }
    }
}
