//! The report's place, from the GPS, unless the form asks for one itself.

use dioxus::prelude::*;
use jiff::{SignedDuration, Timestamp};
use sizeup_shared::place::{Fix, Geometry};

use super::{Editor, gps::use_gps};
use crate::ui::{Navigator, Reading, map::Picker, parts::place_in_words, words::t};

/// The user may have left the site of a draft that is older than this.
const STILL_THERE: SignedDuration = SignedDuration::from_mins(2);

#[component]
pub(super) fn Place() -> Element {
    let (editor, navigator) = (use_context::<Editor>(), use_context::<Navigator>());
    let gps = use_gps(true, move |Reading { at, accuracy, .. }| {
        editor.place(Geometry::Point(vec![at.lon, at.lat]), Fix::gps(accuracy));
    });
    use_effect(move || {
        let (content, filling) = (editor.content.peek(), editor.filling.peek());
        let is_wanted =
            content.geometry.is_none() && (!filling.asks_for_place() || filling.awaits_first_fix());
        if is_wanted && Timestamp::now() < content.observed_at.instant() + STILL_THERE {
            spawn(async move { gps.locate() });
        }
    });
    if editor.filling.read().asks_for_place() {
        return rsx! {};
    }

    let place = place_in_words(&editor.content.read());
    rsx! {
        div { class: "card place", role: "group", aria_label: t("said.location"),
            div { class: "about", role: "status",
                if let Some((coordinates, grid)) = &place {
                    strong { "{coordinates}" }
                    span { class: "muted", "{grid}" }
                } else {
                    strong { {t("place.none")} }
                }
                {gps.news()}
            }
            div { class: "pair",
                {gps.button(&if place.is_some() { t("place.update") } else { t("place.gps") })}
                button { onclick: move |_| { gps.stop(); navigator.open_sheet(String::new()) }, {t("place.by_hand")} }
            }
        }
        if navigator.has_sheet("") {
            Picker { start: editor.content.peek().geometry.clone(), on_done: move |(geometry, fix)| editor.place(geometry, fix) }
        }
    }
}
