//! A point, line or area: from the GPS, or typed with a point to a line.

use dioxus::prelude::*;
use serde_json::{Value, json};
use sizeup_shared::{
    form::{Kind, Shown, doubtful, in_doubt},
    place::{Bounds, Doubt, Fix, Geometry, LonLat, read_place},
};

use super::{
    super::gps::{Wanted, use_gps},
    text, use_answering,
};
use crate::ui::words::{t, with};
use crate::ui::{
    Navigator, Reading,
    map::{FarPlace, Picker, Shape, use_work_areas},
};

#[component]
pub(super) fn Location(shown: ReadSignal<Shown>) -> Element {
    let (answering, navigator) = (use_answering(shown), use_context::<Navigator>());
    let is_point = shown.read().kind == Kind::Geopoint;
    let gps =
        use_gps(
            if is_point { Wanted::Best } else { Wanted::First },
            move |Reading { at, accuracy, .. }| {
                let before = lines(&shown.peek().answer);
                answering.set(match is_point {
            true => json!({"type": "Point", "coordinates": [at.lon, at.lat], "accuracy": accuracy}),
            false => format!("{}\n{}", before.trim(), written(at)).trim().into(),
        });
            },
        );
    let areas = use_work_areas(answering.editor.content.peek().geometry.as_ref());
    let give = move |typed: String| {
        let is_doubted = first_doubt(&typed, &areas.peek()).is_some();
        answering.set(if is_doubted { doubtful(&typed) } else { typed.into() });
    };
    let typed = move |event: FormEvent| {
        gps.stop();
        give(event.value());
    };
    let question = shown.read();
    let (answer, is_off_site) = (&question.answer, question.has_appearance("off-site"));
    let doubt = in_doubt(answer).and_then(|typed| first_doubt(typed, &areas.read()));
    let choose = move |at: LonLat| {
        let typed = lines(&shown.peek().answer);
        match first_doubt(&typed, &areas.peek()) {
            Some((line, doubt)) if doubt.typed != Some(at) => {
                give(typed.replacen(line, &written(at), 1))
            }
            _ => answering.set(typed),
        }
    };
    let read_as = answer.as_str().filter(|_| is_point).and_then(read_place);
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
        if let Some((_, doubt)) = doubt {
            FarPlace { doubt, on_choice: choose }
        }
        div { class: "help", role: "status",
            if let Some((at, _)) = read_as {
                p { class: "read-as", {with("number.read_as", &[&at])} }
            }
            if let Some(metres) = answer["accuracy"].as_f64() {
                p { class: "muted", "±{metres:.0}\u{a0}m" }
            }
            if !gps.news().is_empty() {
                p { {gps.news()} }
            }
        }
        div { class: "pair",
            if !is_off_site {
                {gps.button(&if is_point { t("place.gps") } else { t("place.add") }, || ())}
            }
            button { onclick: move |_| { gps.stop(); navigator.open_sheet(shown.peek().path.clone()) }, {t("place.by_hand")} }
        }
        if navigator.has_sheet(&shown.read().path) {
            Picker {
                start: answering.editor.filling.peek().location(&shown.peek().path),
                is_off_site,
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

fn written(at: LonLat) -> String {
    format!("{:.6}, {:.6}", at.lat, at.lon)
}

fn first_doubt<'a>(typed: &'a str, areas: &[Bounds]) -> Option<(&'a str, Doubt)> {
    typed.lines().find_map(|line| Some((line, Doubt::about(line, areas)?)))
}

fn lines(answer: &Value) -> String {
    if let Some(typed) = in_doubt(answer) {
        return typed.to_owned();
    }
    fn points(coordinates: &Value) -> Vec<String> {
        match (coordinates[0].as_f64(), coordinates[1].as_f64()) {
            (Some(lon), Some(lat)) => vec![written(LonLat { lon, lat })],
            _ => coordinates.as_array().into_iter().flatten().flat_map(points).collect(),
        }
    }
    let mut points = points(&answer["coordinates"]);
    if answer["type"] == "Polygon" && points.first() == points.last() {
        points.pop();
    }
    if answer.is_object() { points.join("\n") } else { text(answer).replace(';', "\n") }
}
