//! Where a filling puts its report.

use serde::Deserialize;

use super::{Filling, Spot};
use crate::{
    Content,
    form::{Kind, compile::ROOT, definition::has_word},
    place::{Fix, Geometry},
};

/// On a location question: while it applies, the person is not at the site.
const OFF_SITE: &str = "off-site";

impl Filling {
    /// Private questions place no report, since everyone sees its place.
    fn location_spots(&self) -> impl Iterator<Item = Spot> {
        let is_public = |question: usize| {
            self.entry(question).kind().is_location() && !self.entry(question).private
        };
        let has_any = (1..self.form.entries().len()).any(is_public);
        let spots = if has_any { self.relevant_spots(0) } else { Vec::new() };
        spots.into_iter().filter(move |spot| is_public(spot.question))
    }

    /// Whether the form now asks for a location by a question of its own, outside any repeat.
    pub fn asks_for_place(&self) -> bool {
        self.location_spots()
            .any(|spot| spot.row == 0 && self.entry(spot.question).kind().is_shown())
    }

    /// Whether the form waits for the phone to say where it was started.
    pub fn awaits_first_fix(&self) -> bool {
        let is_first_fix = |question: &usize| self.entry(*question).kind() == Kind::StartGeopoint;
        let mut spots =
            (1..self.form.entries().len()).filter(is_first_fix).flat_map(|q| self.spots(q));
        spots.any(|spot| self.answer(spot).is_none())
    }

    /// The first location that was asked for and given; or else, unless the report `has_own`,
    /// where it was started.
    pub fn place(&self, has_own: bool) -> Option<(Geometry, Option<Fix>)> {
        let answered = self.location_spots().filter_map(|spot| Some((spot, self.answer(spot)?)));
        let is_asked = |spot: Spot| self.entry(spot.question).kind().is_shown();
        match answered.min_by_key(|(spot, _)| !is_asked(*spot)) {
            Some((spot, answer)) if is_asked(spot) || !has_own => {
                let accuracy = answer.value["accuracy"].as_f64();
                let method = answer.value["method"].as_str().unwrap_or(if accuracy.is_some() {
                    "gps"
                } else {
                    "coordinates"
                });
                Some((
                    Geometry::deserialize(&answer.value).ok()?,
                    Some(Fix { accuracy, ..Fix::by(method) }),
                ))
            }
            _ => None,
        }
    }

    /// Puts the report where its answers say. The phone's own fix does not place a report that was
    /// made away from its site.
    pub fn put_in_place(&self, content: &mut Content) {
        let is_phones = content.fix.as_ref().is_some_and(|fix| fix.method == "gps");
        if let Some((geometry, fix)) = self.place(content.geometry.is_some() || self.is_off_site())
        {
            (content.geometry, content.fix) = (Some(geometry), fix);
        } else if is_phones && self.is_off_site() {
            (content.geometry, content.fix) = (None, None);
        }
    }

    /// Whether the person has said that they are not at the site.
    pub fn is_off_site(&self) -> bool {
        self.off_site_question()
            .is_some_and(|question| self.cell(Spot { row: 0, question }).relevant)
    }

    /// How many of the questions shown belong above the phone's own place. It stands first, unless
    /// the form asks whether the person is at the site.
    pub fn shown_before_place(&self) -> usize {
        let Some(off_site) = self.off_site_question() else { return 0 };
        let earlier = self.entry(ROOT).children.iter().filter(|&&question| question < off_site);
        earlier.filter_map(|&question| self.show(Spot { row: 0, question }, false)).count()
    }

    fn off_site_question(&self) -> Option<usize> {
        self.entry(ROOT).members.iter().copied().find(|&question| {
            let asked = &self.entry(question).question;
            asked.kind.is_location() && has_word(&asked.appearance, OFF_SITE)
        })
    }
}
