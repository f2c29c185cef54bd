//! What a later report starts with: the next house along, or another visit to this one.

use super::{Filling, Spot, outcome::Wanted};
use crate::{
    Answers,
    form::{Form, compile::ROOT, definition::has_word},
};

/// On a text question: it is an address, whose street the next report is offered.
const SAME_STREET: &str = "same-street";

impl Form {
    /// The key of the question that a house number alone can answer, when the street is known.
    /// No expression can take a street out of an address safely, so none is trusted to.
    pub fn street_question(&self) -> Option<&str> {
        let address = self.question_for("address");
        let mut entries = self.entries()[ROOT].members.iter().map(|&at| &self.entries()[at]);
        let found = entries.find(|entry| {
            let carries_part =
                entry.question.carry_over.as_ref().is_some_and(|part| part.trim() != ".");
            has_word(&entry.question.appearance, SAME_STREET)
                || (carries_part && address == Some(&entry.key))
        });
        found.map(|entry| entry.key.as_str())
    }
}

impl Filling {
    /// What the next house starts with: the result of each question's `carry_over`, but no part of
    /// an address.
    pub fn carried_over(&self) -> Answers {
        self.allow_work();
        let carried = self.entry(ROOT).members.iter().filter_map(|&question| {
            let answer = self
                .work_out(Spot { row: 0, question }, self.logic(question).carry_over.as_ref())
                .ok()??;
            Some((self.entry(question).key.clone(), answer.value))
        });
        let street = self.form.street_question();
        carried.filter(|(key, _)| street != Some(key)).collect()
    }

    /// The answer that gives an EEI its address.
    pub fn address(&self) -> Option<String> {
        let spot = Spot { row: 0, question: self.form.question_giving("address")? };
        self.answer(spot).filter(|_| self.cell(spot).relevant).map(|answer| answer.text.clone())
    }

    /// What a later visit starts with: all that a person gave, less its photos and files.
    pub fn for_revisit(&self) -> Answers {
        self.collect(0, Wanted::Revisit)
    }

    /// What anyone who checks the report may start with: the same, less what is private.
    pub fn for_check(&self) -> Answers {
        self.form.open_answers(&self.for_revisit(), false)
    }

    /// Answers the questions that give these EEI attributes, where the form takes that answer.
    pub fn adopt(&mut self, attributes: &Answers) {
        let form = self.form.clone();
        let mut wanted = Vec::from_iter(
            attributes
                .iter()
                .filter_map(|(attribute, value)| Some((form.question_behind(attribute)?, value))),
        );
        // An earlier answer may bring a later question into view.
        wanted.sort_by_key(|(question, _)| *question);
        for (question, value) in wanted {
            self.offer(Spot { row: 0, question }, value.clone());
        }
    }
}
