//! A warning that this building may have been assessed already.

use dioxus::prelude::*;
use sizeup_shared::place::LonLat;

use super::Editor;
use crate::{
    device::{Start, channel::Request},
    ui::{
        Core, Navigator,
        core::{use_job, view},
        parts::Problem,
        rows::RatingTag,
        words::{distance, t},
    },
};

#[component]
pub(super) fn Nearby() -> Element {
    let editor = use_context::<Editor>();
    let at =
        use_memo(move || editor.content.read().geometry.as_ref().and_then(|shape| shape.anchor()));
    rsx! {
        if let Some(at) = at() {
            Nearest { at }
        }
    }
}

#[component]
fn Nearest(at: ReadSignal<LonLat>) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let Some(Ok(Some((row, metres)))) = view!(Request::Nearby(at()), Nearby)() else {
        return rsx! {};
    };
    // Whatever was typed here stays, as a draft.
    let revisit = move |_| {
        job.run(async move {
            core.start(Start::Revisit(row.id)).await.map(|draft| navigator.replace(draft))
        })
    };
    rsx! {
        div { class: "beside nearby", role: "note",
            div { class: "about",
                strong { {t("draft.nearby")} " · " {distance(metres)} }
                span {
                    if let Some(rating) = row.rating { RatingTag { rating } " · " }
                    "{row.name}"
                }
            }
            button { onclick: revisit, {t("revisit")} }
        }
        Problem { message: job.error.cloned() }
    }
}
