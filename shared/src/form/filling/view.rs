//! What a screen should draw: the questions that apply, with their words worked out.

use std::rc::Rc;

use serde_json::Value;

use super::{Filling, Offered, Spot};
use crate::{
    Message,
    expression::parse,
    form::{
        Kind, Text,
        compile::{ROOT, Source},
        definition::has_word,
        label::{Part, parts, plain},
    },
};

#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Shown {
    pub path: String,
    /// Stays the same when a row before it is removed.
    pub id: String,
    /// A repeat holds a group for each row.
    pub kind: Kind,
    pub label: String,
    pub hint: String,
    pub guidance: String,
    pub required: bool,
    /// For a repeat: that rows cannot be added or removed.
    pub read_only: bool,
    pub private: bool,
    /// As it was typed.
    pub answer: Value,
    pub error: Option<String>,
    /// The same error, as a code.
    pub error_message: Option<Message>,
    /// Whether it asks for an amount of money.
    pub is_amount: bool,
    /// `None` for a choice whose list is missing, which is then typed.
    pub choices: Option<Rc<[Offered]>>,
    /// A range's start, end and step.
    pub range: Option<[f64; 3]>,
    pub inside: Vec<Shown>,
    appearance: String,
}

impl Shown {
    pub fn has_appearance(&self, word: &str) -> bool {
        has_word(&self.appearance, word)
    }
}

impl Filling {
    pub fn shown(&self) -> Vec<Shown> {
        self.allow_work();
        self.shown_in(0, ROOT, false)
    }

    pub fn title(&self) -> &str {
        self.compiled().words(&self.form.definition().title, self.language.as_deref())
    }

    /// The language that its words are in, if the form names any.
    pub fn language(&self) -> Option<&str> {
        self.compiled().languages(self.language.as_deref()).next()
    }

    fn shown_in(&self, row: usize, parent: usize, locked: bool) -> Vec<Shown> {
        let spots = self.entry(parent).children.iter().map(|&question| Spot { row, question });
        spots.filter_map(|spot| self.show(spot, locked)).collect()
    }

    pub(super) fn show(&self, spot: Spot, locked: bool) -> Option<Shown> {
        let (entry, logic, cell) =
            (self.entry(spot.question), self.logic(spot.question), self.cell(spot));
        let (question, kind) = (&entry.question, entry.kind());
        // As in ODK, a calculation with no words is only a typed variable.
        let is_mute = question.label.is_empty() && question.hint.is_empty();
        if !cell.relevant
            || !kind.is_shown()
            || (is_mute && (logic.calculation.is_some() || kind == Kind::Note))
        {
            return None;
        }
        let locked = locked || cell.read_only;
        let label = match kind {
            Kind::Repeat => self.label(spot),
            _ if is_mute && kind != Kind::Group => question.name.clone(),
            _ => self.words(spot, &question.label),
        };
        let inside = match kind {
            Kind::Group => Some(self.shown_in(spot.row, spot.question, locked))
                .filter(|inside| !inside.is_empty())?,
            _ => cell.counted_rows().iter().map(|&row| self.show_row(row, locked)).collect(),
        };
        let error = self.error(spot);
        if logic.count.is_some() && inside.is_empty() && error.is_none() {
            return None;
        }
        Some(Shown {
            path: self.path(spot),
            id: format!("{}-{}", spot.row, spot.question),
            kind,
            label,
            hint: self.words(spot, &question.hint),
            guidance: self.words(spot, &question.guidance_hint),
            required: cell.required,
            read_only: locked || logic.source == Source::Calculation || logic.count.is_some(),
            private: entry.private && !self.entry(entry.parent).private,
            answer: match logic.source {
                Source::Calculation => {
                    self.answer(spot).map(|answer| answer.value.clone()).unwrap_or_default()
                }
                _ => cell.given.clone(),
            },
            error: error.as_ref().map(Message::to_string),
            error_message: error,
            is_amount: self.form.is_amount(spot.question),
            choices: self.offered(spot),
            range: (kind == Kind::Range).then(|| question.range()).flatten(),
            inside,
            appearance: question.appearance.clone(),
        })
    }

    fn show_row(&self, row: usize, locked: bool) -> Shown {
        Shown {
            path: self.row_path(row),
            id: row.to_string(),
            kind: Kind::Group,
            label: self.row_label(row),
            inside: self.shown_in(row, self.rows[row].of.question, locked),
            ..Shown::default()
        }
    }

    pub(super) fn row_label(&self, row: usize) -> String {
        let (repeat, position) = (self.rows[row].of, self.rows[row].position);
        // The label may name the row's own answers.
        let within =
            self.entry(repeat.question).members.first().map(|&question| Spot { row, question });
        format!("{} {position}", self.label_at(repeat.question, within.unwrap_or(repeat)))
    }

    /// Never blank.
    pub(super) fn label(&self, spot: Spot) -> String {
        self.label_at(spot.question, spot)
    }

    fn label_at(&self, question: usize, spot: Spot) -> String {
        let question = &self.entry(question).question;
        Some(self.words(spot, &question.label))
            .filter(|label| !label.is_empty())
            .unwrap_or_else(|| question.name.clone())
    }

    pub(super) fn words(&self, spot: Spot, text: &Text) -> String {
        self.render(spot, self.compiled().words(text, self.language.as_deref()))
    }

    /// Markup goes before answers come in, so an answer is never taken for markup.
    pub(super) fn render(&self, spot: Spot, words: &str) -> String {
        let words = plain(words);
        let rendered = parts(&words).into_iter().map(|part| match part {
            Part::Words(words) => words.to_owned(),
            Part::Expression(source) => {
                let find = &mut |name: &str| {
                    self.compiled().outline.find(name, spot.question).unwrap_or(ROOT)
                };
                let text = |expr| {
                    self.evaluate(spot, 0, |e| e.scalar(&expr).map(|value| e.text(value)).ok())
                };
                parse(source, find).ok().and_then(text).unwrap_or_default()
            }
        });
        rendered.collect()
    }
}
