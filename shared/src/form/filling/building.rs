//! Answers that a report starts with because it was opened from a building.

use serde_json::Value;

use super::{Filling, Spot};
use crate::{
    Answers,
    form::{Form, Kind, compile::ROOT},
};

/// An appearance that starts so names the fact that fills its question, as in `building-parcel`.
const FILLED_BY: &str = "building-";

impl Form {
    /// Each question outside any repeat that asks for a fact, with the name of that fact.
    fn facts_wanted(&self) -> impl Iterator<Item = (usize, String)> {
        self.entries()[ROOT].members.iter().filter_map(|&question| {
            let appearance = self.entries()[question].question.appearance.to_lowercase();
            let fact =
                appearance.split_whitespace().find_map(|word| word.strip_prefix(FILLED_BY))?;
            Some((question, fact.replace('-', "_")))
        })
    }

    /// Whether its reports are about buildings, so that one can be started from a building.
    pub fn is_for_buildings(&self) -> bool {
        let feeds_damage =
            self.definition().feeds.iter().any(|feed| feed.collection == crate::eei::DAMAGE);
        feeds_damage
            || self.question_for("address").is_some()
            || self.facts_wanted().next().is_some()
    }
}

impl Filling {
    /// Answers the questions that ask for a building's facts, where the form takes that answer.
    pub fn take_facts(&mut self, facts: &Answers) {
        let form = self.form.clone();
        for (question, fact) in form.facts_wanted() {
            let entry = &form.entries()[question];
            // An answer that is not private reaches every feed.
            let may_have = fact != "owner" || entry.private;
            let Some(value) = facts.get(&fact).filter(|_| may_have) else { continue };
            let value = match value {
                Value::Number(number) if entry.kind() == Kind::Text => number.to_string().into(),
                other => other.clone(),
            };
            self.offer(Spot { row: 0, question }, value);
        }
    }

    /// Gives an answer, and takes it away again if the form finds fault with it.
    pub(super) fn offer(&mut self, spot: Spot, value: Value) {
        let path = self.path(spot);
        if self.set(&path, value).is_ok() && self.error(spot).is_some() {
            // The path has just been found.
            let _ = self.set(&path, Value::Null);
        }
    }
}
