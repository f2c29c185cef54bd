//! The browser's geolocation, as a stream that stops the GPS when it is dropped.

use futures::{StreamExt, channel::mpsc, stream};
use sizeup_shared::place::LonLat;
use wasm_bindgen::prelude::*;
use web_sys::{Geolocation, Position, PositionError, PositionOptions, Window};

use crate::ui::{NoLocation, Reading, Readings};

struct Watch {
    geolocation: Geolocation,
    id: i32,
    _on_position: Closure<dyn Fn(Position)>,
    _on_error: Closure<dyn Fn(PositionError)>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.geolocation.clear_watch(self.id);
    }
}

pub(super) fn watch(window: &Window) -> Readings {
    start(window).unwrap_or_else(|_| stream::iter([Err(NoLocation::Unavailable)]).boxed_local())
}

fn start(window: &Window) -> Result<Readings, JsValue> {
    let (readings, receiver) = mpsc::unbounded();
    let failures = readings.clone();
    let on_position = Closure::<dyn Fn(Position)>::new(move |position: Position| {
        let coordinates = position.coords();
        let _ = readings.unbounded_send(Ok(Reading {
            at: LonLat { lon: coordinates.longitude(), lat: coordinates.latitude() },
            accuracy: coordinates.accuracy(),
            age_seconds: (js_sys::Date::now() - position.timestamp()) / 1000.0,
        }));
    });
    let on_error = Closure::<dyn Fn(PositionError)>::new(move |error: PositionError| {
        let _ = failures.unbounded_send(Err(match error.code() {
            PositionError::PERMISSION_DENIED => NoLocation::Denied,
            _ => NoLocation::Unavailable,
        }));
    });
    let options = PositionOptions::new();
    options.set_enable_high_accuracy(true);
    options.set_maximum_age(0);
    let geolocation = window.navigator().geolocation()?;
    let id = geolocation.watch_position_with_error_callback_and_options(
        on_position.as_ref().unchecked_ref(),
        Some(on_error.as_ref().unchecked_ref()),
        &options,
    )?;
    let watch = Watch { geolocation, id, _on_position: on_position, _on_error: on_error };
    Ok(receiver.inspect(move |_| _ = &watch).boxed_local())
}
