//! The map: the team's reports and assignments, and where the user is. It needs no network.

mod canvas;
mod download;
mod far;
mod picker;

pub(super) use canvas::Canvas;
use dioxus::prelude::*;
pub(super) use download::Download;
pub(super) use far::{FarPlace, use_work_areas};
use futures::StreamExt;
pub(super) use picker::{Picker, Shape};
use sizeup_shared::ReportId;

use super::{
    Core, Reading, buildings, core::view, parts::Bar, rows::Row, tabs::Tabs, tasks::Task, words::t,
};
use crate::device::channel::Request;

/// Where the user is, for as long as the component is on screen.
pub(super) fn use_position() -> Signal<Option<Reading>> {
    let (core, mut position) = (use_context::<Core>(), use_signal(|| None));
    use_future(move || async move {
        let mut readings = core.shell().watch_location();
        while let Some(reading) = readings.next().await {
            reading.into_iter().for_each(|reading| position.set(Some(reading)));
        }
    });
    position
}

#[component]
pub(super) fn MapScreen() -> Element {
    let (tasks, mut tapped) =
        (view!(Request::Assignments, Assignments), use_signal(|| None::<String>));
    let mut building = use_signal(|| None);
    let task =
        tasks().into_iter().flatten().flatten().find(|task| tapped() == Some(task.id.to_string()));
    rsx! {
        Bar { title: t("tab.map") }
        main { class: "full",
            Canvas {
                on_tap: move |id| { building.set(None); tapped.set(id) },
                on_building: move |id| { tapped.set(None); building.set(id) },
            }
            div { class: "panel",
                if let Some(task) = task {
                    Task { key: "{task.id}", task, metres: None }
                } else if let Some(report) = tapped().and_then(|id| id.parse::<ReportId>().ok()) {
                    Tapped { report }
                } else if let Some(id) = building() {
                    buildings::Tapped { id }
                } else {
                    Download { removable: false }
                }
            }
        }
        Tabs {}
    }
}

#[component]
fn Tapped(report: ReadSignal<ReportId>) -> Element {
    let view = view!(Request::Report(report()), Report);
    rsx! {
        ul { class: "rows",
            if let Some(Ok(view)) = view() {
                Row { row: view.row }
            }
        }
    }
}
