//! A building in a list, and who has been there.

use dioxus::prelude::*;
use sizeup_shared::{form::Rating, place::LonLat, wire::pack::VisitKind};

use crate::{
    device::views::{BuildingRow, VisitRow},
    ui::{
        rows::RatingTag,
        words::{self, counted, distance, t, with},
    },
};

pub(in crate::ui) fn name(row: &BuildingRow) -> String {
    row.address.clone().unwrap_or_else(|| with("building.unnamed", &[&row.id]))
}

/// Its distance, use and homes, and whether it is another team's work.
pub(in crate::ui) fn describe(row: &BuildingRow, from: Option<LonLat>) -> String {
    let usage = match row.usage.as_deref() {
        Some("single") => Some(t("use.single")),
        Some("multi") => Some(t("use.multi")),
        Some("manufactured") => Some(t("use.manufactured")),
        Some("business") => Some(t("use.business")),
        Some("public") => Some(t("use.public")),
        _ => None,
    };
    let parts = [
        from.map(|from| distance(from.metres_to(row.at))),
        usage,
        row.units.filter(|units| *units > 1).map(|units| counted("home", units as usize)),
        (!row.is_own).then(|| t("building.not_ours")),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(" · ")
}

#[component]
pub(super) fn Row(
    row: BuildingRow,
    from: Option<LonLat>,
    is_picked: Option<bool>,
    on_tap: EventHandler,
) -> Element {
    rsx! {
        li {
            button { aria_pressed: is_picked, onclick: move |_| on_tap(()),
                span { class: "about",
                    strong { {name(&row)} }
                    if let Some(visit) = row.visits.first().cloned() {
                        VisitTag { visit }
                    }
                }
                span { class: "muted", {describe(&row, from)} }
            }
        }
    }
}

#[component]
pub(in crate::ui) fn VisitTag(visit: VisitRow) -> Element {
    let rating = Rating { status: visit.damage.status(), damage: Some(visit.damage) };
    let who = visit.team.clone().unwrap_or_else(|| t("visit.no_team"));
    rsx! {
        span {
            if visit.kind == VisitKind::Absent {
                strong { {t("building.absent")} }
            } else {
                RatingTag { rating }
            }
            if visit.kind == VisitKind::Windshield { " · " {t("flag.windshield")} }
            " · {who} · "
            time { class: "muted", {words::time(&visit.at)} }
        }
    }
}
