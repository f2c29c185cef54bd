//! Which of the GPS's fixes places a new report.
//!
//! A form is often opened at one house and answered at the next, and often finished on the way to a
//! third. So its place follows the phone until the first answer or photo, and then holds.

use sizeup_shared::place::LonLat;

/// An older fix may be from before the phone slept in a pocket, and so of the last house.
const FRESH_SECONDS: f64 = 10.0;
/// No working GPS is silent for this long.
const DOUBTFUL_SECONDS: f64 = 120.0;
/// After the first answer, how long the GPS gets to wake or to do better, and to give a first fix.
const SETTLING_SECONDS: f64 = 10.0;
const FIRST_FIX_SECONDS: f64 = 60.0;
/// A rougher fix cannot tell one house from the next.
const ROUGH_METRES: f64 = 15.0;
/// About the distance from one front door to the next.
const MOVED_METRES: f64 = 20.0;
/// Narrow lots put doors this close, so only a nearer fix bears out a place that is in doubt.
const SAME_DOOR_METRES: f64 = 7.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Sighting {
    pub(crate) at: LonLat,
    /// In metres.
    pub(crate) accuracy: f64,
    /// In seconds, on the phone's clock.
    pub(crate) time: f64,
}

impl Sighting {
    fn is_rougher_than(self, other: Self) -> bool {
        self.accuracy > ROUGH_METRES.max(other.accuracy)
    }

    fn is_apart_from(self, other: Self) -> bool {
        self.at.metres_to(other.at) > MOVED_METRES.max(self.accuracy + other.accuracy)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Step {
    Take,
    /// Only the person can say whether the report is about where they now stand.
    Offer,
    Stay,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Follower {
    pub(crate) place: Option<Sighting>,
    /// When the first answer was given.
    pub(crate) held_at: Option<f64>,
    /// Whether the person has said that the place is right although they have moved.
    pub(crate) is_kept: bool,
    /// When the app last came back to the screen before the first answer.
    pub(crate) woke_at: f64,
    /// Whether the first fix came so long after the first answer that the person may have walked on.
    pub(crate) came_late: bool,
    /// How far the nearest other report is from the place.
    pub(crate) neighbour_metres: Option<f64>,
}

impl Follower {
    pub(crate) fn see(&mut self, fix: Sighting) -> Step {
        let step = self.judge(fix);
        if step == Step::Take && self.place.is_none() {
            self.came_late =
                self.held_at.is_some_and(|held_at| fix.time - held_at > SETTLING_SECONDS);
        }
        match (step, &mut self.place) {
            (Step::Take, place) => *place = Some(fix),
            (Step::Stay, Some(place))
                if !fix.is_apart_from(*place) && !fix.is_rougher_than(*place) =>
            {
                place.time = place.time.max(fix.time)
            }
            _ => {}
        }
        step
    }

    fn judge(&self, fix: Sighting) -> Step {
        let since_held = self.held_at.map(|held_at| fix.time - held_at);
        match (self.place, since_held) {
            (Some(place), _) if (place.at, place.accuracy) == (fix.at, fix.accuracy) => Step::Stay,
            // One bad fix amid good ones is passed over.
            (Some(place), None)
                if fix.is_rougher_than(place) && fix.time - place.time <= FRESH_SECONDS =>
            {
                Step::Stay
            }
            (_, None) => Step::Take,
            _ if self.is_kept => Step::Stay,
            (None, Some(seconds)) if seconds <= FIRST_FIX_SECONDS => Step::Take,
            (None, Some(_)) => Step::Offer,
            (Some(place), Some(seconds)) => {
                let metres = fix.at.metres_to(place.at);
                // A first answer may be given from the last house, before walking over.
                let is_shared =
                    self.neighbour_metres.is_some_and(|metres| metres < SAME_DOOR_METRES);
                let is_next_door = (self.is_stale() || is_shared)
                    && !fix.is_rougher_than(place)
                    && metres > SAME_DOOR_METRES;
                let is_better = place.accuracy > ROUGH_METRES
                    && fix.accuracy < place.accuracy
                    && metres <= place.accuracy;
                if seconds <= SETTLING_SECONDS && (self.is_stale() || is_better) {
                    Step::Take
                } else if fix.is_apart_from(place)
                    || is_next_door
                    || (is_better && metres > MOVED_METRES)
                {
                    Step::Offer
                } else {
                    Step::Stay
                }
            }
        }
    }

    /// Whether the place is older than the first answer, and no fix has borne it out since.
    pub(crate) fn is_stale(&self) -> bool {
        self.age_when_held().is_some_and(|age| age > FRESH_SECONDS)
    }

    /// Whether a stale place should be questioned on saving. A GPS may be silent because nobody
    /// moves, but not for long, and it sees no movement while the app sleeps.
    pub(crate) fn is_doubtful(&self) -> bool {
        let has_slept = self.place.is_some_and(|place| place.time < self.woke_at);
        let is_old = self.age_when_held().is_some_and(|age| age > DOUBTFUL_SECONDS);
        !self.is_kept && self.is_stale() && (has_slept || is_old)
    }

    fn age_when_held(&self) -> Option<f64> {
        Some(self.held_at? - self.place?.time)
    }
}

#[cfg(test)]
mod tests {
    use super::{Step::*, *};

    fn fix(north: f64, accuracy: f64, time: f64) -> Sighting {
        Sighting { at: LonLat { lon: -90.0, lat: 35.0 + north / 111_195.0 }, accuracy, time }
    }

    fn held(place: Option<Sighting>, at: f64) -> Follower {
        Follower { place, held_at: Some(at), ..Follower::default() }
    }

    #[test]
    fn the_place_follows_until_the_first_answer_and_then_holds() {
        let mut follower = Follower::default();
        let walk = [fix(0.0, 5.0, 0.0), fix(0.0, 5.0, 1.0), fix(30.0, 9.0, 25.0)];
        assert_eq!(walk.map(|fix| follower.see(fix)), [Take, Stay, Take]);
        follower.held_at = Some(26.0);
        let on = [fix(38.0, 4.0, 30.0), fix(60.0, 5.0, 33.0), fix(33.0, 5.0, 90.0)];
        assert_eq!(on.map(|fix| follower.see(fix)), [Stay, Offer, Stay]);
        assert_eq!(follower.place.unwrap().at, walk[2].at);
        follower.is_kept = true;
        assert_eq!(follower.see(fix(200.0, 5.0, 200.0)), Stay);
    }

    #[test]
    fn a_rough_fix_is_followed_only_once_the_good_one_is_old() {
        let mut follower = Follower::default();
        let walk = [fix(0.0, 5.0, 0.0), fix(10.0, 30.0, 7.0), fix(20.0, 30.0, 14.0)];
        assert_eq!(walk.map(|fix| follower.see(fix)), [Take, Stay, Take]);
    }

    #[test]
    fn a_fix_from_before_the_phone_slept_gives_way_to_a_prompt_fresh_one() {
        let slept = held(Some(fix(0.0, 5.0, 0.0)), 300.0);
        assert!(slept.is_doubtful());
        let silent = held(Some(fix(0.0, 5.0, 0.0)), 30.0);
        assert!(!silent.is_doubtful() && Follower { woke_at: 28.0, ..silent }.is_doubtful());
        for (next, step, is_doubtful) in [
            (fix(30.0, 5.0, 303.0), Take, false),
            (fix(30.0, 5.0, 330.0), Offer, true),
            (fix(15.0, 5.0, 330.0), Offer, true),
            (fix(15.0, 30.0, 330.0), Stay, true),
            (fix(3.0, 5.0, 330.0), Stay, false),
        ] {
            let mut follower = slept;
            assert_eq!((follower.see(next), follower.is_doubtful()), (step, is_doubtful));
        }
    }

    #[test]
    fn a_rough_or_missing_fix_is_bettered_only_while_the_person_must_still_be_there() {
        let rough = Some(fix(0.0, 40.0, 0.0));
        for (place, next, step) in [
            (rough, fix(25.0, 5.0, 6.0), Take),
            (rough, fix(25.0, 5.0, 60.0), Offer),
            (rough, fix(12.0, 5.0, 60.0), Stay),
            (rough, fix(90.0, 5.0, 6.0), Offer),
            (None, fix(0.0, 5.0, 40.0), Take),
            (None, fix(0.0, 5.0, 400.0), Offer),
        ] {
            assert_eq!(held(place, 1.0).see(next), step, "{next:?}");
        }
    }

    #[test]
    fn a_first_fix_that_comes_after_a_walk_is_marked() {
        for (time, came_late) in [(8.0, false), (40.0, true)] {
            let mut follower = held(None, 1.0);
            assert_eq!((follower.see(fix(0.0, 5.0, time)), follower.came_late), (Take, came_late));
        }
    }

    #[test]
    fn a_short_walk_away_from_another_reports_place_is_offered() {
        for (neighbour_metres, step) in [(None, Stay), (Some(15.0), Stay), (Some(1.0), Offer)] {
            let mut follower = Follower { neighbour_metres, ..held(Some(fix(0.0, 8.0, 0.0)), 1.0) };
            assert_eq!(follower.see(fix(18.0, 8.0, 20.0)), step);
        }
    }
}
