//! Getting a fix that can be trusted.

use dioxus::{core::Task, prelude::*};
use futures::StreamExt;
use jiff::{SignedDuration, Timestamp};

use crate::ui::{
    Core, NoLocation, Reading,
    words::{distance, t, with},
};

/// A fix that is rougher or older than this may be of another street, so the user must choose it.
const ROUGHEST_METRES: f64 = 100.0;
const OLDEST_SECONDS: f64 = 120.0;
/// An older one may be of the last house: it is said to be old, and the first fresh one replaces it.
const FRESH_SECONDS: f64 = 10.0;
/// Good enough to tell one house from the next.
const GOOD_METRES: f64 = 8.0;
/// After its first fix the GPS gets this long to do better, before the user walks on.
const REFINING: SignedDuration = SignedDuration::from_secs(30);

#[derive(Clone, Copy, PartialEq)]
enum State {
    Off,
    Searching,
    Old,
    Refining,
    Watching,
    Doubtful(Reading),
    Failed(NoLocation),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Gps {
    state: Signal<State>,
    watch: Signal<Option<Task>>,
    on_fix: Callback<Reading>,
    wanted: Wanted,
}

/// Which of the fixes that can be trusted are passed on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    First,
    /// The first, and for a while each that is better.
    Best,
    Every,
}

pub(super) fn use_gps(wanted: Wanted, on_fix: impl FnMut(Reading) + 'static) -> Gps {
    Gps {
        state: use_signal(|| State::Off),
        watch: use_signal(|| None),
        on_fix: use_callback(on_fix),
        wanted,
    }
}

impl Gps {
    pub(super) fn stop(mut self) {
        self.watch.take().into_iter().for_each(Task::cancel);
        self.state.set(State::Off);
    }

    pub(super) fn locate(mut self) {
        self.stop();
        self.state.set(State::Searching);
        let mut readings = consume_context::<Core>().shell().watch_location();
        // When the first fresh fix came, and the best accuracy since.
        let mut best: Option<(Timestamp, f64)> = None;
        let mut has_given = false;
        self.watch.set(Some(spawn(async move {
            while let Some(reading) = readings.next().await {
                match (reading, best) {
                    (Ok(reading), _) if self.wanted == Wanted::Every && is_trusted(reading) => {
                        has_given = true;
                        let state = match reading {
                            _ if reading.age_seconds > FRESH_SECONDS => State::Old,
                            _ if reading.accuracy > GOOD_METRES => State::Refining,
                            _ => State::Watching,
                        };
                        if *self.state.peek() != state {
                            self.state.set(state);
                        }
                        self.on_fix.call(reading);
                    }
                    // A signal comes and goes, and the place that it gave still stands.
                    (Err(NoLocation::Unavailable), _) if has_given => self.state.set(State::Old),
                    (_, Some((since, _))) if Timestamp::now() > since + REFINING => break,
                    (Err(failure), None) => self.state.set(State::Failed(failure)),
                    (Ok(reading), None) if !is_trusted(reading) => {
                        self.state.set(State::Doubtful(reading))
                    }
                    (Ok(reading), None)
                        if reading.age_seconds > FRESH_SECONDS && self.wanted == Wanted::Best =>
                    {
                        self.on_fix.call(reading);
                        self.state.set(State::Old);
                    }
                    (Ok(reading), _)
                        if is_trusted(reading)
                            && best.is_none_or(|(_, m)| reading.accuracy < m) =>
                    {
                        self.on_fix.call(reading);
                        self.state.set(State::Refining);
                        if self.wanted == Wanted::First || reading.accuracy <= GOOD_METRES {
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
            if *self.state.peek() == State::Refining {
                self.state.set(State::Off);
            }
        })));
    }

    pub(super) fn news(self) -> String {
        match self.state.cloned() {
            State::Off | State::Watching => String::new(),
            State::Searching => t("gps.searching"),
            State::Old => t("gps.old"),
            State::Refining => t("gps.refining"),
            State::Doubtful(reading) if reading.accuracy > ROUGHEST_METRES => {
                with("gps.rough", &[&distance(reading.accuracy)])
            }
            State::Doubtful(_) => t("gps.stale"),
            State::Failed(NoLocation::Denied) => t("gps.denied"),
            State::Failed(NoLocation::Unavailable) => t("gps.unavailable"),
            State::Failed(NoLocation::NoGps) => t("gps.none"),
        }
    }

    pub(super) fn is_refining(self) -> bool {
        self.state.cloned() == State::Refining
    }

    pub(super) fn is_on(self) -> bool {
        *self.state.peek() != State::Off
    }

    /// `on_ask` is told when the user asks for a fix, before it is sought.
    pub(super) fn button(self, label: &str, mut on_ask: impl FnMut() + 'static) -> Element {
        match self.state.cloned() {
            State::Failed(NoLocation::NoGps) => rsx! {},
            State::Searching => rsx! { button { disabled: true, "{label}" } },
            State::Doubtful(reading) => rsx! {
                button { onclick: move |_| { self.stop(); self.on_fix.call(reading) }, {t("gps.anyway")} }
            },
            _ => rsx! { button { onclick: move |_| { on_ask(); self.locate() }, "{label}" } },
        }
    }
}

pub(super) fn is_trusted(reading: Reading) -> bool {
    reading.accuracy <= ROUGHEST_METRES && reading.age_seconds <= OLDEST_SECONDS
}
