//! The screens' end of the link to MapLibre.

use dioxus::prelude::*;
use futures::StreamExt;
use serde::Deserialize;
use serde_json::{Value, json};
use sizeup_shared::{place::LonLat, wire::pack::VisitKind};

use super::{Shape, use_position};
use crate::{
    device::{
        channel::{Reply, Request},
        views::BuildingRow,
    },
    ui::{Core, MapLink, core::view, parts::Problem, words::t},
};

const ID: &str = "map";
/// More buildings than this are too small to tap.
const MOST_BUILDINGS: usize = 500;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum FromMap {
    Tap(Option<String>),
    Building(Option<String>),
    /// The middle of the view, each time that it has moved.
    Middle(LonLat),
    Points(Vec<LonLat>),
    /// A number for the answer, and a span of the basemap.
    Read(u32, u32, u32),
    Credit(String),
    Failed(String),
}

/// As `web/public/map/buildings.js` takes it.
fn pin(row: &BuildingRow) -> Value {
    let state = match row.visits.first() {
        Some(visit) if visit.kind == VisitKind::Absent => "inactive",
        Some(visit) => visit.damage.as_str(),
        None if row.is_own => "left",
        None => "other",
    };
    let number = row.address.as_deref().and_then(|address| address.split(' ').next());
    let number = number.filter(|word| word.contains(|c: char| c.is_ascii_digit()));
    json!([row.id, row.at, state, number.unwrap_or_default()])
}

/// With a `drawing`, taps and drags change its points.
#[component]
pub(in crate::ui) fn Canvas(
    #[props(default)] drawing: ReadSignal<Option<(Shape, Vec<LonLat>)>>,
    #[props(default)] on_points: EventHandler<Vec<LonLat>>,
    /// Keeps the user's own position from deciding the first view.
    #[props(default)]
    is_off_site: bool,
    #[props(default)] on_tap: EventHandler<Option<String>>,
    /// With this, the map shows the pack's buildings.
    on_building: Option<EventHandler<Option<String>>>,
    /// What the view follows. With any, only buildings can be tapped.
    #[props(default)]
    focus: ReadSignal<Option<Vec<LonLat>>>,
    /// The ids of the buildings to mark.
    #[props(default)]
    picked: ReadSignal<Vec<String>>,
) -> Element {
    let (core, position) = (use_context::<Core>(), use_position());
    let (pins, tasks) = (view!(Request::Pins, Pins), view!(Request::Assignments, Assignments));
    let backdrop = view!(Request::Backdrop, Backdrop);
    let (mut credit, mut failure) = (use_signal(String::new), use_signal(|| None));
    let mut middle = use_signal(|| None);
    let mut link = use_signal(|| None::<Box<dyn Fn(&str)>>);
    let send = move |message: Value| link.read().iter().for_each(|send| send(&message.to_string()));

    let open = move |_| async move {
        let MapLink { send: sender, mut messages } = core.shell().open_map(ID);
        link.set(Some(sender));
        while let Some(message) = messages.next().await {
            match serde_json::from_str(&message) {
                Ok(FromMap::Tap(id)) => on_tap(id),
                Ok(FromMap::Building(id)) => on_building.iter().for_each(|tell| tell(id.clone())),
                Ok(FromMap::Middle(at)) => middle.set(Some(at)),
                Ok(FromMap::Points(points)) => on_points(points),
                Ok(FromMap::Credit(words)) => credit.set(words),
                Ok(FromMap::Failed(cause)) => {
                    failure.set(Some(format!("{} ({cause})", t("map.failed"))))
                }
                Ok(FromMap::Read(number, offset, length)) => {
                    let reply = core.call(Request::BasemapBytes { offset, length }).await;
                    send(
                        json!({"bytes": [number, if let Ok(Reply::Bytes(bytes)) = reply { bytes } else { String::new() }]}),
                    );
                }
                Err(_) => {}
            }
        }
    };
    let sources = use_memo(move || {
        let backdrop = backdrop().and_then(Result::ok).unwrap_or_default();
        (
            backdrop.sources.basemap.filter(|basemap| basemap.parts() == backdrop.parts_held),
            backdrop.sources.tiles,
        )
    });
    use_effect(move || {
        send(
            json!({"backdrop": {"basemap": sources().0.map(|basemap| basemap.id), "tiles": sources().1.map(|tiles| tiles.url)}}),
        )
    });
    use_effect(move || {
        let (pins, tasks) = (pins.read(), tasks.read());
        let reports = pins
            .iter()
            .flatten()
            .flatten()
            .map(|pin| json!([pin.id, pin.at, pin.status, pin.shape, pin.damage]));
        let tasks = tasks
            .iter()
            .flatten()
            .flatten()
            .filter_map(|task| Some(json!([task.id, task.at?, "task"])));
        send(json!({"places": Value::from_iter(tasks.chain(reports))}));
    });
    let area = use_memo(move || backdrop().and_then(Result::ok).and_then(|backdrop| backdrop.area));
    use_effect(move || send(json!({"area": area()})));
    use_effect(move || {
        send(json!({"me": position().map(|reading| reading.at), "elsewhere": is_off_site}))
    });
    use_effect(move || send(json!({"drawing": drawing()})));
    let count = if on_building.is_some() { MOST_BUILDINGS } else { 0 };
    let buildings = view!(
        Request::Buildings { from: middle(), count: middle().map_or(0, |_| count), all: true },
        Buildings
    );
    use_effect(move || {
        let buildings = buildings.read();
        let rows = buildings.iter().flatten().flat_map(|(_, rows)| rows);
        send(json!({"buildings": Value::from_iter(rows.map(pin))}));
    });
    use_effect(move || send(json!({"focus": focus()})));
    use_effect(move || send(json!({"picked": picked()})));

    let credits = [credit(), sources().1.map(|tiles| tiles.credit).unwrap_or_default()].join(" ");
    rsx! {
        div { class: "canvas",
            div { id: ID, onmounted: open }
            div { class: "tools",
                button { aria_label: t("map.zoom_in"), onclick: move |_| send(json!({"zoom": 1})), "+" }
                button { aria_label: t("map.zoom_out"), onclick: move |_| send(json!({"zoom": -1})), "−" }
                if let Some(reading) = position() {
                    button { aria_label: t("map.me"), onclick: move |_| send(json!({"centre": reading.at})), "◎" }
                }
            }
            Problem { message: failure() }
            if !credits.trim().is_empty() {
                p { class: "credit", "{credits}" }
            }
        }
    }
}
