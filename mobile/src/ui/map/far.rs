//! Questioning a typed place that is far from the incident.

use dioxus::prelude::*;
use sizeup_shared::place::{Bounds, Doubt, Geometry, LonLat};

use crate::{
    device::channel::Request,
    ui::{
        core::view,
        words::{distance, t, with},
    },
};

/// Where a typed place may be with no question: near the incident, the last report or the `present` place.
pub(in crate::ui) fn use_work_areas(present: Option<&Geometry>) -> Memo<Vec<Bounds>> {
    let (areas, present) =
        (view!(Request::WorkAreas, WorkAreas), present.and_then(Geometry::anchor));
    use_memo(move || {
        areas().into_iter().flatten().flatten().chain(present.map(Bounds::from)).collect()
    })
}

#[component]
pub(in crate::ui) fn FarPlace(doubt: Doubt, on_choice: EventHandler<LonLat>) -> Element {
    rsx! {
        div { class: "card status warning", role: "alert",
            strong {
                match (doubt.typed, doubt.metres) {
                    (None, _) => t("far.order"),
                    (_, Some(metres)) => with("far.distance", &[&distance(metres)]),
                    _ => t("far.abroad"),
                }
            }
            if let Some(likely) = doubt.likely {
                button { onclick: move |_| on_choice(likely), {with("far.likely", &[&likely])} }
            }
            if let Some(typed) = doubt.typed {
                button { class: "danger", onclick: move |_| on_choice(typed), {with("far.typed", &[&typed])} }
            }
        }
    }
}
