//! A pad for a signature or a drawing. Each stroke is saved as it ends.

use dioxus::prelude::*;
use futures::FutureExt;
use sizeup_shared::photo::sketch;

use crate::{
    device::Error,
    ui::{PickedFile, words::t},
};

/// In CSS pixels. It fits a question on the narrowest phone.
const SIZE: [u16; 2] = [264, 150];

#[component]
pub(super) fn Pad(
    is_busy: bool,
    on_stroke: EventHandler<PickedFile>,
    on_clear: EventHandler,
    on_done: EventHandler,
) -> Element {
    let mut strokes = use_signal(Vec::<Vec<[f32; 2]>>::new);
    let mut is_down = use_signal(|| false);
    let point = |event: PointerEvent| event.element_coordinates().to_f32().to_array();
    let lift = move |_| {
        if is_down.replace(false) {
            let drawn =
                sketch(SIZE, &strokes.read()).map_err(|error| Error::Photo(error).message());
            on_stroke(PickedFile {
                name: t("pad.name"),
                bytes: std::future::ready(drawn).boxed_local(),
            });
        }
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
            onpointerup: lift,
            onpointercancel: lift,
            onpointerleave: lift,
            path { d: strokes.read().iter().map(path).collect::<String>() }
        }
        div { class: "pair",
            button { disabled: strokes.is_empty() || is_busy, onclick: move |_| { strokes.clear(); on_clear(()) }, {t("pad.clear")} }
            button { disabled: strokes.is_empty() || is_busy, onclick: move |_| on_done(()), {t("pad.done")} }
        }
    }
}
