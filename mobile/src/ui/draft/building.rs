//! The building that a draft is about, and who has already been there.

use dioxus::prelude::*;

use super::Editor;
use crate::{
    device::{channel::Request, views::BuildingView},
    ui::{
        Core, Navigator,
        buildings::{VisitTag, describe, name},
        core::use_job,
        parts::{Confirm, Problem},
        words::{t, with},
    },
};

#[component]
pub(super) fn Building(building: BuildingView, is_new: bool) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let (report, mut is_asking) = (use_context::<Editor>().report, use_signal(|| false));
    let BuildingView::Listed { row, can_rate } = building else {
        return rsx! {
            if is_new {
                p { class: "card", {t("building.unlisted_how")} }
            }
        };
    };
    let id = row.id.clone();
    let answer = move |yes| {
        is_asking.set(false);
        let ids = vec![id.clone()];
        if yes {
            job.run(async move {
                core.call(Request::Rate(ids, None)).await?;
                core.call(Request::Discard(report)).await?;
                navigator.leave();
                Ok(())
            });
        }
    };
    rsx! {
        div { class: "card status building", role: "group", aria_label: t("building.title"),
            div { class: "beside",
                div { class: "about",
                    strong { {name(&row)} }
                    span { class: "muted", {describe(&row, None)} }
                }
                if is_new && can_rate {
                    button { onclick: move |_| is_asking.set(true), {t("building.absent")} }
                }
            }
            if is_new && !row.visits.is_empty() {
                div { class: "about warning",
                    strong { {t("draft.nearby")} }
                    for visit in row.visits.iter().cloned() {
                        VisitTag { visit }
                    }
                }
            }
            Problem { message: job.error.cloned() }
        }
        if is_asking() {
            Confirm {
                question: with("building.absent_ask", &[&name(&row)]),
                yes: t("building.absent_yes"),
                no: t("draft.no_place_no"),
                on_answer: answer,
            }
        }
    }
}
