//! What a filling comes to: the draft, the report, its errors, its name and its place.

use serde::Deserialize;
use serde_json::Value;

use super::{Filling, Spot, Wrong};
use crate::{
    Answers,
    expression::{self, write_number},
    form::{
        Fault, Kind, Text,
        compile::{Formula, ROOT},
    },
    place::{Fix, Geometry},
};

/// An answer in words for people.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Described {
    pub label: String,
    pub text: String,
    pub kind: Kind,
    pub private: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Entered,
    Report,
    ReportAndBlanks,
    Revisit,
}

impl Filling {
    /// What a draft keeps: all that was entered, as it was typed, whether or not it applies.
    pub fn entered(&self) -> Answers {
        self.collect(0, Wanted::Entered)
    }

    /// What a report holds: the well-formed answers that apply, calculations included.
    pub fn answers(&self) -> Answers {
        self.collect(0, Wanted::Report)
    }

    /// The same, with each calculation that came to nothing as empty text.
    pub fn answers_and_blanks(&self) -> Answers {
        self.collect(0, Wanted::ReportAndBlanks)
    }

    fn collect(&self, row: usize, wanted: Wanted) -> Answers {
        let members = self.entry(self.rows[row].of.question).members.iter();
        let answers = members.filter_map(|&question| {
            let (spot, entry) = (Spot { row, question }, self.entry(question));
            let cell =
                Some(self.cell(spot)).filter(|cell| cell.relevant || wanted == Wanted::Entered)?;
            let rows = if wanted == Wanted::Entered { &cell.rows } else { cell.counted_rows() };
            let value = match (self.answer(spot), wanted) {
                _ if !rows.is_empty() => {
                    rows.iter().map(|&row| Value::from_iter(self.collect(row, wanted))).collect()
                }
                (_, Wanted::Entered) => cell.given.clone(),
                (_, Wanted::Revisit) if entry.kind().is_file() || !entry.kind().is_shown() => {
                    Value::Null
                }
                (Some(answer), _) => answer.value.clone(),
                (None, Wanted::ReportAndBlanks) if entry.kind() == Kind::Calculate => "".into(),
                (None, _) => Value::Null,
            };
            (!value.is_null()).then(|| (entry.key.clone(), value))
        });
        answers.collect()
    }

    /// In the order of the form.
    pub fn errors(&self) -> Vec<Fault> {
        self.allow_work();
        let stuck = self.stuck.map(|spot| {
            Fault::new(
                self.path(spot),
                "This form's logic takes too much work here. Tell its author.",
            )
        });
        let spots = self.relevant_spots(0).into_iter();
        spots
            .filter_map(|spot| self.error(spot).map(|why| Fault::new(self.path(spot), why)))
            .chain(stuck)
            .collect()
    }

    pub(super) fn error(&self, spot: Spot) -> Option<String> {
        let (cell, question) = (self.cell(spot), &self.entry(spot.question).question);
        if cell.malformed.is_some() {
            return cell.malformed.clone();
        }
        let own_or = |own: &Text, usual: &str| {
            if own.is_empty() { usual.to_owned() } else { self.words(spot, own) }
        };
        Some(match cell.wrong.as_ref()? {
            Wrong::Missing if question.kind == Kind::Note => {
                own_or(&question.required_message, "Put this right to go on.")
            }
            Wrong::Missing => own_or(&question.required_message, "An answer is required."),
            Wrong::Constraint => {
                own_or(&question.constraint_message, "This answer is not allowed.")
            }
            Wrong::NotOffered(name) => {
                let offered = self.offered(spot).unwrap_or_default();
                let names: Vec<_> =
                    offered.iter().take(12).map(|choice| choice.name.as_str()).collect();
                let more = if offered.len() > names.len() { ", …" } else { "" };
                let name: String = name.chars().take(80).collect();
                format!("{name:?} is not one of the choices ({}{more}).", names.join(", "))
            }
        })
    }

    /// A formula about the whole report. `None` if it comes to nothing.
    pub(in crate::form) fn result(&self, formula: Option<&Formula>) -> Option<(String, f64)> {
        self.allow_work();
        self.evaluate(Spot { row: 0, question: ROOT }, 0, |e| {
            match e.scalar(&formula?.expr).ok()? {
                expression::Value::Number(number) => {
                    number.is_finite().then(|| (write_number(number), number))
                }
                other => Some((e.text(other.clone()), e.number(&other)))
                    .filter(|(text, _)| !text.is_empty()),
            }
        })
    }

    pub(in crate::form) fn is_true(&self, formula: &Formula) -> bool {
        self.allow_work();
        self.evaluate(Spot { row: 0, question: ROOT }, 0, |e| e.holds(&formula.expr, e.origin))
            == Ok(true)
    }

    /// What a list calls the report.
    pub fn report_name(&self) -> String {
        match self.result(self.compiled().report_name.as_ref()) {
            Some((name, _)) => name.chars().take(120).collect(),
            None => self.title().to_owned(),
        }
    }

    /// What the next house starts with: the result of each question's `carry_over`.
    pub fn carried_over(&self) -> Answers {
        self.allow_work();
        let carried = self.entry(ROOT).members.iter().filter_map(|&question| {
            let answer = self
                .work_out(Spot { row: 0, question }, self.logic(question).carry_over.as_ref())
                .ok()??;
            Some((self.entry(question).key.clone(), answer.value))
        });
        carried.collect()
    }

    /// What a later visit starts with: all that a person gave, less its photos and files.
    pub fn for_revisit(&self) -> Answers {
        self.collect(0, Wanted::Revisit)
    }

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

    /// The answers that apply, in the order of the form. A malformed one is given as it came.
    pub fn described(&self) -> Vec<Described> {
        self.allow_work();
        let described = self.relevant_spots(0).into_iter().filter_map(|spot| {
            let (entry, cell) = (self.entry(spot.question), self.cell(spot));
            let value = self
                .answer(spot)
                .map(|answer| &answer.value)
                .or(cell.malformed.as_ref().map(|_| &cell.given))?;
            let mut label = self.label(spot);
            for row in std::iter::successors(Some(spot.row), |&row| Some(self.rows[row].of.row))
                .take_while(|&row| row != 0)
            {
                label = format!("{} › {label}", self.row_label(row));
            }
            let text = value.as_str().and_then(|name| self.filtered_label(spot, name));
            let text = text.unwrap_or_else(|| {
                self.form.describe_answer(spot.question, value, self.language.as_deref())
            });
            Some(Described { label, text, kind: entry.kind(), private: entry.private })
        });
        described.collect()
    }
}
