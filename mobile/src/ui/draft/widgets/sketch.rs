//! A pad for a signature or a drawing.

use dioxus::prelude::*;
use futures::FutureExt;
use sizeup_shared::photo::sketch;

use crate::ui::{PickedFile, words::t};

/// In CSS pixels. It fits a question on the narrowest phone.
const SIZE: [u16; 2] = [264, 150];

#[component]
pub(super) fn Pad(on_done: EventHandler<PickedFile>) -> Element {
    let mut strokes = use_signal(Vec::<Vec<[f32; 2]>>::new);
    let mut is_down = use_signal(|| false);
    let point = |event: PointerEvent| event.element_coordinates().to_f32().to_array();
    let done = move |_| {
        let drawn = sketch(SIZE, &strokes.read()).map_err(|error| error.to_string());
        on_done(PickedFile { name: t("pad.name"), bytes: std::future::ready(drawn).boxed_local() });
    };
    let path = |stroke: &Vec<[f32; 2]>| {
        let points: Vec<_> = stroke.iter().map(|[x, y]| format!("{x} {y}")).collect();
        format!("M{}h0", points.join("L"))
    };
    rsx! {
        svg {
            class: "pad",
            role: "img",
            "aria-label": t("pad.here"),
            width: "{SIZE[0]}",
            height: "{SIZE[1]}",
            onpointerdown: move |event| { is_down.set(true); strokes.push(vec![point(event)]) },
            onpointermove: move |event| {
                if is_down() && let Some(stroke) = strokes.write().last_mut() {
                    stroke.push(point(event));
                }
            },
            onpointerup: move |_| is_down.set(false),
            onpointerleave: move |_| is_down.set(false),
            path { d: strokes.read().iter().map(path).collect::<String>() }
        }
        div { class: "pair",
            button { disabled: strokes.is_empty(), onclick: move |_| strokes.clear(), {t("pad.clear")} }
            button { disabled: strokes.is_empty(), onclick: done, {t("pad.done")} }
        }
    }
}
