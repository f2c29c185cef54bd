//! The report's place, from the GPS.

use dioxus::{core::Task, prelude::*};
use futures::StreamExt;
use jiff::{SignedDuration, Timestamp};
use sizeup_shared::place::{Fix, Geometry};

use super::Editor;
use crate::{
    device::Change,
    ui::{Core, NoLocation, Reading, parts::place_in_words},
};

/// A fix that is rougher or older than this may be of another street, so the user must choose it.
const ROUGHEST_METRES: f64 = 100.0;
const OLDEST_SECONDS: f64 = 120.0;
/// Good enough to tell one house from the next.
const GOOD_METRES: f64 = 8.0;
/// After its first fix the GPS gets this long to do better, before the user walks on.
const REFINING: SignedDuration = SignedDuration::from_secs(30);
/// The user may have left the site of a draft that is older than this.
const STILL_THERE: SignedDuration = SignedDuration::from_mins(2);

#[derive(Clone, Copy, PartialEq)]
enum Gps {
    Off,
    Searching,
    Doubtful(Reading),
    Failed(NoLocation),
}

#[component]
pub(super) fn Place() -> Element {
    let (core, editor) = (use_context::<Core>(), use_context::<Editor>());
    let mut gps = use_signal(|| Gps::Off);
    let mut watch = use_signal(|| None::<Task>);
    let mut take = move |Reading { at, accuracy, .. }| {
        editor.change(Change::Place {
            geometry: Geometry::Point(vec![at.lon, at.lat]),
            fix: Fix::gps(accuracy),
        });
        gps.set(Gps::Off);
    };
    let mut stop = move || watch.take().map(Task::cancel);
    let mut locate = move || {
        stop();
        watch.set(Some(spawn(async move {
            gps.set(Gps::Searching);
            let mut readings = core.shell().watch_location();
            let mut best: Option<(Timestamp, f64)> = None;
            while let Some(reading) = readings.next().await {
                match (reading, best) {
                    (_, Some((since, _))) if Timestamp::now() > since + REFINING => break,
                    (Err(failure), None) => gps.set(Gps::Failed(failure)),
                    (Ok(reading), None) if !is_trusted(reading) => gps.set(Gps::Doubtful(reading)),
                    (Ok(reading), _)
                        if is_trusted(reading)
                            && best.is_none_or(|(_, m)| reading.accuracy < m) =>
                    {
                        take(reading);
                        if reading.accuracy <= GOOD_METRES {
                            break;
                        }
                        best = Some((
                            best.map_or_else(Timestamp::now, |(since, _)| since),
                            reading.accuracy,
                        ));
                    }
                    _ => {}
                }
            }
        })));
    };
    use_effect(move || {
        let content = editor.content.peek();
        if content.geometry.is_none()
            && Timestamp::now() < content.observed_at.instant() + STILL_THERE
        {
            spawn(async move { locate() });
        }
    });

    let place = place_in_words(&editor.content.read());
    rsx! {
        div { class: "card place", role: "group", aria_label: "Location",
            div { class: "about", role: "status",
                if let Some((coordinates, grid)) = &place {
                    strong { "{coordinates}" }
                    span { class: "muted", "{grid}" }
                } else {
                    strong { "No location yet" }
                }
                match gps() {
                    Gps::Off => "".to_owned(),
                    Gps::Searching => "Finding your location…".to_owned(),
                    Gps::Doubtful(reading) if reading.accuracy > ROUGHEST_METRES => {
                        format!("The GPS is only sure within {:.0} m. Wait, or move into the open.", reading.accuracy)
                    }
                    Gps::Doubtful(_) => "The GPS gave an old location. Wait for a new one.".to_owned(),
                    Gps::Failed(NoLocation::Denied) => "Location is blocked. Allow it in your settings.".to_owned(),
                    Gps::Failed(NoLocation::Unavailable) => "There is no GPS signal yet.".to_owned(),
                }
            }
            if let Gps::Doubtful(reading) = gps() {
                button { onclick: move |_| { stop(); take(reading) }, "Use it anyway" }
            } else if gps() != Gps::Searching {
                button { onclick: move |_| locate(),
                    if place.is_some() { "Update" } else { "Use GPS" }
                }
            }
        }
    }
}

fn is_trusted(reading: Reading) -> bool {
    reading.accuracy <= ROUGHEST_METRES && reading.age_seconds <= OLDEST_SECONDS
}
