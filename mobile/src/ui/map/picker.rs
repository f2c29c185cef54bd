//! Giving a place by hand: a pin, typed coordinates or USNG, a line or an area.

use dioxus::prelude::*;
use serde::Serialize;
use sizeup_shared::place::{Doubt, Fix, Geometry, LonLat, read_place};

use super::{Canvas, FarPlace, use_work_areas};
use crate::ui::{
    Navigator,
    parts::{Bar, Problem},
    words::t,
};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::ui) enum Shape {
    Point,
    Line,
    Area,
}

impl Shape {
    /// Its name, and how to give it.
    fn words(self) -> (String, String) {
        match self {
            Self::Point => (t("picker.point"), t("picker.point_help")),
            Self::Line => (t("picker.line"), t("picker.line_help")),
            Self::Area => (t("picker.area"), t("picker.area_help")),
        }
    }

    /// `None` with too few points.
    fn through(self, points: &[LonLat]) -> Option<Geometry> {
        let mut positions: Vec<_> = points.iter().map(|point| vec![point.lon, point.lat]).collect();
        let geometry = match self {
            Self::Point => Geometry::Point(positions.pop()?),
            Self::Line => Geometry::LineString(positions),
            Self::Area => Geometry::Polygon(vec![positions]),
        };
        geometry.normalised().ok()
    }
}

fn drawing_of(geometry: &Geometry) -> Option<(Shape, Vec<LonLat>)> {
    let points = |positions: &[Vec<f64>]| {
        positions.iter().map(|at| LonLat { lon: at[0], lat: at[1] }).collect()
    };
    Some(match geometry.normalised().ok()? {
        Geometry::LineString(line) => (Shape::Line, points(&line)),
        Geometry::Polygon(rings) => (Shape::Area, points(rings[0].split_last()?.1)),
        other => (Shape::Point, vec![other.anchor()?]),
    })
}

/// Covers the screen. With no `only`, the user chooses the shape.
#[component]
pub(in crate::ui) fn Picker(
    start: Option<Geometry>,
    only: Option<Shape>,
    /// Whether the user has said that they are not at the place.
    #[props(default)]
    is_off_site: bool,
    on_done: EventHandler<(Geometry, Fix)>,
) -> Element {
    let navigator = use_context::<Navigator>();
    let mut drawing = use_signal(|| {
        start.as_ref().and_then(drawing_of).unwrap_or((only.unwrap_or(Shape::Point), Vec::new()))
    });
    // How the point was last given; `None` while it is as it was.
    let mut how = use_signal(|| None::<Fix>);
    let (mut typed, mut is_unread) = (use_signal(String::new), use_signal(|| false));
    let (areas, mut doubt) = (use_work_areas(start.as_ref()), use_signal(|| None));
    let mut add = move |at: LonLat, fix: Fix| {
        drawing.with_mut(|(shape, points)| {
            points.retain(|_| *shape != Shape::Point);
            points.push(at);
        });
        how.set(Some(fix));
        typed.set(String::new());
        doubt.set(None);
    };
    let mut take_typed = move || {
        let (place, far) = (read_place(&typed.peek()), Doubt::about(&typed.peek(), &areas.peek()));
        is_unread.set(place.is_none() && far.is_none());
        doubt.set(far);
        place.filter(|_| far.is_none()).map(|(at, fix)| add(at, fix)).is_some()
    };
    let choose = move |at| {
        let as_typed = read_place(&typed.peek()).filter(|(typed, _)| *typed == at);
        add(at, as_typed.map_or(Fix::by("coordinates"), |(_, fix)| fix));
    };
    let done = move |_| {
        if !typed.peek().trim().is_empty() && !take_typed() {
            return;
        }
        let (shape, points) = drawing();
        let Some(geometry) = shape.through(&points) else { return };
        if let Some(fix) = how() {
            on_done((geometry, if shape == Shape::Point { fix } else { Fix::by("drawn") }));
        }
        navigator.close_sheet();
    };
    let mut change = move |shape, points| {
        drawing.set((shape, points));
        how.set(Some(Fix::by("pin")));
    };
    let (shape, points) = drawing();
    let is_ready = shape.through(&points).is_some() || !typed.read().is_empty();
    rsx! {
        div { class: "sheet", role: "dialog", aria_modal: true, aria_label: t("picker.title"), dir: "ltr",
            Bar { title: t("picker.title"), back: true }
            Canvas { is_off_site, drawing: Some((shape, points.clone())), on_points: move |points| change(drawing().0, points) }
            div { class: "panel",
                if only.is_none() {
                    div { class: "across",
                        for other in [Shape::Point, Shape::Line, Shape::Area] {
                            button {
                                class: "chip",
                                aria_pressed: other == shape,
                                onclick: move |_| if other != shape { change(other, Vec::new()) },
                                {other.words().0}
                            }
                        }
                    }
                }
                p { class: "muted", {shape.words().1} }
                form { class: "beside", onsubmit: move |event| { event.prevent_default(); take_typed(); },
                    input {
                        aria_label: t("picker.typed"),
                        placeholder: t("picker.typed"),
                        autocomplete: "off",
                        value: typed,
                        oninput: move |event| { typed.set(event.value()); doubt.set(None) },
                    }
                    button { {t("picker.go")} }
                }
                Problem { message: is_unread().then(|| t("picker.unread")) }
                if let Some(doubt) = doubt() {
                    FarPlace { doubt, on_choice: choose }
                }
                div { class: "pair",
                    if shape != Shape::Point {
                        button {
                            disabled: points.is_empty(),
                            onclick: move |_| change(shape, drawing().1.split_last().map(|(_, rest)| rest.to_vec()).unwrap_or_default()),
                            {t("picker.undo")}
                        }
                    }
                    button { class: "primary", disabled: !is_ready, onclick: done, {t("picker.done")} }
                }
            }
        }
    }
}
