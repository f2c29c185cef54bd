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
    // The field keeps the person's own spelling for as long as the answer is the one that it gave.
    let mut spelling = use_signal(|| None::<(String, Value)>);
    let mut give = move |typed: String, is_confirmed: bool| {
        let is_doubted = !is_confirmed && first_doubt(&typed, &areas.peek()).is_some();
        let answer =
            as_read(&typed).filter(|_| !is_doubted).map_or_else(|| doubtful(&typed), Value::from);
        spelling.set(Some((typed, answer.clone())));
        answering.set(answer);
    };
    let typed = move |event: FormEvent| {
        gps.stop();
        give(event.value(), false);
    };
    let question = shown.read();
    let (answer, is_off_site) = (&question.answer, question.has_appearance("off-site"));
    let value = spelling()
        .filter(|(_, gave)| gave == answer)
        .map_or_else(|| lines(answer), |(typed, _)| typed);
    let doubt = in_doubt(answer).and_then(|typed| first_doubt(typed, &areas.read()));
    let choose = move |at: LonLat| {
        let typed = lines(&shown.peek().answer);
        match first_doubt(&typed, &areas.peek()) {
            Some((line, doubt)) if doubt.typed != Some(at) => {
                give(typed.replacen(line, &written(at), 1), false)
            }
            _ => give(typed, true),
        }
    };
    let read_as = answer.as_str().filter(|read| is_point && *read != value).and_then(read_place);
    rsx! {
        if is_off_site && answer.is_null() {
            // A resident has no coordinates to type.
        } else if is_point {
            input { aria_label: t("picker.typed"), placeholder: t("picker.typed"), dir: "ltr", value, oninput: typed }
        } else {
            textarea {
                aria_label: t("place.points"),
                placeholder: t("place.points"),
                dir: "ltr",
                rows: 4,
                value,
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

/// Each line as plain latitude and longitude, or as it is if it is a point as ODK writes one. `None`
/// if any is neither.
fn as_read(typed: &str) -> Option<String> {
    let is_odks = |line: &str| {
        let numbers = Vec::from_iter(line.split_whitespace());
        numbers.len() <= 4
            && numbers[0].contains('.')
            && numbers.iter().all(|number| number.parse::<f64>().is_ok())
    };
    let lines =
        typed.lines().filter(|line| !line.trim().is_empty()).map(|line| match read_place(line) {
            Some((at, _)) => Some(format!("{}, {}", at.lat, at.lon)),
            None => is_odks(line).then(|| line.to_owned()),
        });
    Some(lines.collect::<Option<Vec<_>>>()?.join("\n"))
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
