//! A point, line or area: from the GPS, or typed with a point to a line.

use dioxus::prelude::*;
use serde_json::{Value, json};
use sizeup_shared::{
    form::{Kind, Shown},
    place::{Fix, Geometry},
};

use super::{super::gps::use_gps, text, use_answering};
use crate::ui::words::t;
use crate::ui::{
    Navigator, Reading,
    map::{Picker, Shape},
};

#[component]
pub(super) fn Location(shown: ReadSignal<Shown>) -> Element {
    let (answering, navigator) = (use_answering(shown), use_context::<Navigator>());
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
            input { aria_label: t("picker.typed"), placeholder: t("picker.typed"), dir: "ltr", value: lines(answer), oninput: typed }
        } else {
            textarea {
                aria_label: t("place.points"),
                placeholder: t("place.points"),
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
        div { class: "pair",
            {gps.button(&if is_point { t("place.gps") } else { t("place.add") })}
            button { onclick: move |_| { gps.stop(); navigator.open_sheet(shown.peek().path.clone()) }, {t("place.by_hand")} }
        }
        if navigator.has_sheet(&shown.read().path) {
            Picker {
                start: answering.editor.filling.peek().location(&shown.peek().path),
                only: match shown.read().kind {
                    Kind::Geotrace => Shape::Line,
                    Kind::Geoshape => Shape::Area,
                    _ => Shape::Point,
                },
                on_done: move |(geometry, fix): (Geometry, Fix)| {
                    let mut answer = json!(geometry);
                    answer["method"] = fix.method.into();
                    answering.set(answer);
                },
            }
        }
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
