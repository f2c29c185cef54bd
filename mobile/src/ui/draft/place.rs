//! The report's place, from the GPS, unless the form asks for one itself.

use dioxus::prelude::*;
use jiff::Timestamp;
use sizeup_shared::{
    Content,
    place::{Fix, Geometry},
};

use super::{
    Editor,
    gps::{Gps, Wanted, is_trusted, use_gps},
};
use crate::{
    follow::{Follower, Sighting, Step},
    ui::{
        Navigator, Reading, WOKE_AT,
        map::Picker,
        parts::place_in_words,
        words::{distance, t, with},
    },
};

/// Keeps a draft's place by the rules of [`Follower`].
#[derive(Clone, Copy)]
pub(super) struct Locator {
    editor: Editor,
    gps: Gps,
    follower: CopyValue<Follower>,
    /// Where the phone now is, if that is away from the report's place.
    offer: Signal<Option<Sighting>>,
}

/// Why a place may be another house's.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    /// Its fix is from long before the first answer.
    Old,
    /// Its fix is from long after.
    Late,
}

impl Doubt {
    pub(super) fn question(self) -> String {
        match self {
            Self::Old => t("draft.old_place"),
            Self::Late => t("draft.late_place"),
        }
    }
}

fn seconds(time: Timestamp) -> f64 {
    time.as_millisecond() as f64 / 1_000.0
}

fn is_by_gps(content: &Content) -> bool {
    content.geometry.is_none() || content.fix.as_ref().is_some_and(|fix| fix.method == "gps")
}

fn place_at(editor: Editor, Sighting { at, accuracy, .. }: Sighting) {
    editor.place(Geometry::Point(vec![at.lon, at.lat]), Fix::gps(accuracy));
}

pub(super) fn use_locator(editor: Editor, is_correction: bool) -> Locator {
    let mut follower = use_hook(|| {
        let content = editor.content.peek();
        let time = seconds(content.observed_at.instant());
        let at =
            content.geometry.as_ref().and_then(Geometry::anchor).filter(|_| is_by_gps(&content));
        let accuracy = content.fix.as_ref().and_then(|fix| fix.accuracy).unwrap_or_default();
        let place = at.map(|at| Sighting { at, accuracy, time });
        CopyValue::new(Follower {
            place,
            held_at: editor.is_begun.peek().then_some(time),
            ..Follower::default()
        })
    });
    let mut offer = use_signal(|| None);
    let mut hold = move || {
        if *editor.is_begun.peek() && follower.peek().held_at.is_none() {
            let mut follower = follower.write();
            follower.held_at = Some(seconds(editor.content.peek().observed_at.instant()));
            follower.woke_at = seconds(*WOKE_AT.peek());
        }
    };
    let gps = use_gps(Wanted::Every, move |reading: Reading| {
        hold();
        let Reading { at, accuracy, age_seconds } = reading;
        let fix = Sighting { at, accuracy, time: seconds(Timestamp::now()) - age_seconds };
        // One that is not trusted comes only when the user has chosen it.
        let step = if is_trusted(reading) {
            follower.write().see(fix)
        } else {
            follower.set(Follower { place: Some(fix), is_kept: true, ..follower.cloned() });
            Step::Take
        };
        if step == Step::Take {
            place_at(editor, fix);
        }
        let offered = (step == Step::Offer).then_some(fix);
        if *offer.peek() != offered {
            offer.set(offered);
        }
    });
    let is_wanted = use_memo(move || {
        let filling = editor.filling.read();
        !filling.asks_for_place() || filling.awaits_first_fix()
    });
    use_effect(move || {
        if is_wanted() && !is_correction && is_by_gps(&editor.content.peek()) && !gps.is_on() {
            spawn(async move { gps.locate() });
        }
    });
    use_effect(move || {
        if editor.is_begun.cloned() {
            hold();
            // A new watch makes the phone find itself afresh.
            if follower.peek().is_stale() && gps.is_on() {
                spawn(async move { gps.locate() });
            }
        }
    });
    use_context_provider(|| Locator { editor, gps, follower, offer })
}

impl Locator {
    pub(super) fn doubt(self) -> Option<Doubt> {
        let follower = self.follower.peek();
        if self.editor.filling.peek().asks_for_place() {
            None
        } else if follower.is_doubtful() {
            Some(Doubt::Old)
        } else {
            (follower.came_late && !follower.is_kept).then_some(Doubt::Late)
        }
    }

    /// Takes how far the nearest other report is from this one's place.
    pub(super) fn note_neighbour(mut self, metres: Option<f64>) {
        self.follower.write().neighbour_metres = metres;
    }

    /// For a draft that is gone, which can take no more fixes.
    pub(super) fn stop(self) {
        self.gps.stop();
    }

    /// A prompt fix is the place, and until one comes the present place is in doubt.
    fn ask_again(mut self) {
        let held_at = self.editor.is_begun.peek().then(|| seconds(Timestamp::now()));
        let place = self.follower.peek().place.map(|place| Sighting { time: 0.0, ..place });
        self.follower.set(Follower { place, held_at, ..Follower::default() });
        self.offer.set(None);
    }

    fn answer_offer(mut self, moves: bool) {
        match self.offer.take() {
            Some(fix) if moves => {
                self.follower.set(Follower {
                    place: Some(fix),
                    held_at: Some(fix.time),
                    ..Follower::default()
                });
                place_at(self.editor, fix);
            }
            _ => self.follower.write().is_kept = true,
        }
    }

    fn set_by_hand(mut self, geometry: Geometry, fix: Fix) {
        self.gps.stop();
        self.follower.set(Follower::default());
        self.offer.set(None);
        self.editor.place(geometry, fix);
        self.editor.begin();
    }
}

#[component]
pub(super) fn Place() -> Element {
    let (locator, navigator) = (use_context::<Locator>(), use_context::<Navigator>());
    let Locator { editor, gps, .. } = locator;
    // The map starts from the place as it was when it opened, whatever the GPS does meanwhile.
    let mut start = use_signal(|| None);
    if editor.filling.read().asks_for_place() {
        return rsx! {};
    }
    let place = place_in_words(&editor.content.read());
    let open_map = move |_| {
        start.set(editor.content.peek().geometry.clone());
        navigator.open_sheet(String::new());
    };
    rsx! {
        div { class: "card place", role: "group", aria_label: t("said.location"),
            // Not a live region: it changes at each step.
            div { class: "about",
                if let Some((coordinates, grid)) = &place {
                    strong { "{coordinates}" }
                    span { class: "muted", "{grid}" }
                } else {
                    strong { {t("place.none")} }
                }
                span { role: "status",
                    // A place that holds is not improved.
                    if !(gps.is_refining() && editor.is_begun.cloned()) { {gps.news()} }
                }
            }
            div { class: "pair",
                {gps.button(&if place.is_some() { t("place.update") } else { t("place.gps") }, move || locator.ask_again())}
                button { onclick: open_map, {t("place.by_hand")} }
            }
        }
        if navigator.has_sheet("") {
            Picker { start: start(), on_done: move |(geometry, fix)| locator.set_by_hand(geometry, fix) }
        }
    }
}

/// Says that the person has left the report's place, and offers the new one.
#[component]
pub(super) fn Moved() -> Element {
    let locator = use_context::<Locator>();
    let offer = locator.offer.cloned().filter(|_| !locator.editor.filling.read().asks_for_place());
    let Some(fix) = offer else { return rsx! {} };
    let metres = locator.follower.peek().place.map(|place| place.at.metres_to(fix.at));
    rsx! {
        div { class: "moved", role: "note",
            strong {
                match metres {
                    Some(metres) => with("place.moved", &[&distance(metres)]),
                    None => t("place.late"),
                }
            }
            div { class: "pair",
                button { onclick: move |_| locator.answer_offer(false), if metres.is_some() { {t("place.keep")} } else { {t("place.not_here")} } }
                button { onclick: move |_| locator.answer_offer(true), {t("place.move")} }
            }
        }
    }
}
