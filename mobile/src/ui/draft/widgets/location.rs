//! A point, line or area: from the GPS, or typed with a point to a line.

use dioxus::prelude::*;
use serde_json::{Value, json};
use sizeup_shared::form::{Kind, Shown};

use super::{super::gps::use_gps, text, use_answering};
use crate::ui::Reading;

#[component]
pub(super) fn Location(shown: ReadSignal<Shown>) -> Element {
    let answering = use_answering(shown);
    let is_point = shown.read().kind == Kind::Geopoint;
    let gps = use_gps(is_point, move |Reading { at, accuracy, .. }| {
        let before = lines(&shown.peek().answer);
        answering.set(match is_point {
            true => json!({"type": "Point", "coordinates": [at.lon, at.lat], "accuracy": accuracy}),
            false => format!("{}\n{:.6}, {:.6}", before.trim(), at.lat, at.lon).trim().into(),
        });
    });
    let typed = move |event: FormEvent| {
        gps.stop();
        answering.set(event.value());
    };
    let answer = &shown.read().answer;
    rsx! {
        if is_point {
            input { aria_label: "Latitude, longitude", placeholder: "Latitude, longitude", dir: "ltr", value: lines(answer), oninput: typed }
        } else {
            textarea {
                aria_label: "Latitude, longitude of each point",
                placeholder: "Latitude, longitude: one point a line",
                dir: "ltr",
                rows: 4,
                value: lines(answer),
                oninput: typed,
            }
        }
        div { class: "help", role: "status",
            if let Some(metres) = answer["accuracy"].as_f64() {
                p { class: "muted", "±{metres:.0}\u{a0}m" }
            }
            if !gps.news().is_empty() {
                p { {gps.news()} }
            }
        }
        {gps.button(if is_point { "Use GPS" } else { "Add where I stand" })}
    }
}

fn lines(answer: &Value) -> String {
    fn points(coordinates: &Value) -> Vec<String> {
        match (coordinates[0].as_f64(), coordinates[1].as_f64()) {
            (Some(longitude), Some(latitude)) => vec![format!("{latitude:.6}, {longitude:.6}")],
            _ => coordinates.as_array().into_iter().flatten().flat_map(points).collect(),
        }
    }
    let mut points = points(&answer["coordinates"]);
    if answer["type"] == "Polygon" && points.first() == points.last() {
        points.pop();
    }
    if answer.is_object() { points.join("\n") } else { text(answer).replace(';', "\n") }
}
