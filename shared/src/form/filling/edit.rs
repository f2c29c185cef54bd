//! What a person does to a filling. Places are named by their paths, as in `house/room[2]/cost`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{Filling, Spot};
use crate::{
    Content, Moment,
    form::{
        Fault, FileName, Kind,
        compile::{ROOT, Source},
        files_in,
    },
    place::Geometry,
};

/// Triggers that set each other off are stopped after this many turns.
const MAX_TRIGGER_TURNS: usize = 16;

impl Filling {
    /// Null takes the answer away. Choices that no longer pass their filters are taken away too.
    pub fn set(&mut self, path: &str, given: Value) -> Result<(), Fault> {
        let spot =
            self.find(path).filter(|spot| !self.entry(spot.question).kind().holds_questions());
        let spot = spot.filter(|spot| self.logic(spot.question).source != Source::Calculation);
        let spot = spot.ok_or_else(|| Fault::new(path, "This form asks no such question."))?;
        self.allow_work();
        self.filtered_out.clear();
        let changed = self.enter(spot, given).then_some(spot);
        self.settle();
        self.fire(changed.into_iter().collect(), &BTreeSet::new());
        self.drop_filtered_out(Some(spot));
        Ok(())
    }

    /// Adds a photo or file to those that a question has.
    pub fn attach(&mut self, path: &str, file: &FileName) -> Result<(), Fault> {
        let had = files_in(self.find(path).map(|spot| &self.cell(spot).given));
        let all = had.iter().filter(|other| *other != file).chain([file]);
        self.set(path, all.map(FileName::to_string).collect())
    }

    /// The answer to a location question, if it is well formed.
    pub fn location(&self, path: &str) -> Option<Geometry> {
        serde_json::from_value(self.answer(self.find(path)?)?.value.clone()).ok()
    }

    /// A question's type and one of its parameters.
    pub fn asks(&self, path: &str, parameter: &str) -> Option<(Kind, Option<&str>)> {
        let question = &self.entry(self.find(path)?.question).question;
        Some((question.kind, question.parameters.get(parameter).map(String::as_str)))
    }

    pub fn add_row(&mut self, path: &str) -> Result<(), Fault> {
        let repeat = self.free_repeat(path)?;
        self.append_row(repeat, &Value::Null).map_err(|why| Fault::new(path, why.text))?;
        self.after_rows_change(repeat);
        Ok(())
    }

    /// `path` is the row's own, as in `room[2]`.
    pub fn remove_row(&mut self, path: &str) -> Result<(), Fault> {
        let missing = || Fault::new(path, "There is no such row.");
        let (repeat, position) = split_position(path).ok_or_else(missing)?;
        let repeat = self.free_repeat(repeat)?;
        let rows = &mut self.cell_mut(repeat).rows;
        let index =
            position.checked_sub(1).filter(|index| *index < rows.len()).ok_or_else(missing)?;
        rows.remove(index);
        for (position, row) in (1..).zip(rows.clone()) {
            self.rows[row].position = position;
        }
        self.after_rows_change(repeat);
        Ok(())
    }

    /// Moves the clock on.
    pub fn set_now(&mut self, now: Moment) {
        self.circumstances.now = now;
        self.form.0.plan.clock_readers.iter().for_each(|&rank| self.due[rank] = true);
        self.allow_work();
        self.settle();
    }

    pub fn set_language(&mut self, language: &str) {
        self.language = Some(language.to_owned());
        self.due.fill(true);
        self.allow_work();
        self.settle();
    }

    /// Answers the questions that record where the phone was, unless they are answered.
    pub fn set_first_fix(&mut self, Content { geometry, fix, .. }: &Content) {
        let Some(Geometry::Point(coordinates)) = geometry else { return };
        if fix.as_ref().is_some_and(|fix| fix.method != "gps") {
            return;
        }
        let accuracy = fix.as_ref().and_then(|fix| fix.accuracy);
        let point = json!({"type": "Point", "coordinates": coordinates, "accuracy": accuracy});
        self.set_all(Kind::StartGeopoint, |given| given.is_null().then(|| point.clone()));
    }

    /// Answers the questions that record when the report was finished.
    pub fn finish(&mut self) {
        let now = self.circumstances.now.to_string();
        self.set_all(Kind::End, |_| Some(now.as_str().into()));
    }

    fn set_all(&mut self, kind: Kind, answer: impl Fn(&Value) -> Option<Value>) {
        let form = self.form.clone();
        for (question, _) in
            form.entries().iter().enumerate().filter(|(_, entry)| entry.kind() == kind)
        {
            for spot in self.spots(question) {
                if let Some(answer) = answer(&self.cell(spot).given) {
                    self.enter(spot, answer);
                }
            }
        }
        self.allow_work();
        self.settle();
    }

    fn find(&self, path: &str) -> Option<Spot> {
        let (row, key) = match path.rfind("]/") {
            None => (0, path),
            Some(end) => {
                let (repeat, position) = split_position(&path[..=end])?;
                (
                    *self.cell(self.find(repeat)?).rows.get(position.checked_sub(1)?)?,
                    &path[end + 2..],
                )
            }
        };
        Some(Spot { row, question: *self.entry(self.rows[row].of.question).keys.get(key)? })
    }

    fn free_repeat(&self, path: &str) -> Result<Spot, Fault> {
        let repeat =
            self.find(path).filter(|spot| self.entry(spot.question).kind() == Kind::Repeat);
        let free = repeat.filter(|spot| self.logic(spot.question).count.is_none());
        free.ok_or_else(|| Fault::new(path, "Rows cannot be added or removed here."))
    }

    fn after_rows_change(&mut self, repeat: Spot) {
        self.cell_mut(repeat).malformed = None;
        self.allow_work();
        self.filtered_out.clear();
        self.rows_changed(repeat.question);
        self.settle();
        self.drop_filtered_out(None);
    }

    pub(super) fn fire_for_given(&mut self) {
        let given: BTreeSet<_> = (1..self.form.entries().len())
            .flat_map(|question| self.spots(question))
            .filter(|&spot| {
                !self.cell(spot).given.is_null() && self.logic(spot.question).default.is_none()
            })
            .collect();
        self.fire(given.iter().copied().collect(), &given);
    }

    /// Runs the triggers of what has `changed`, leaving alone what is `kept`.
    fn fire(&mut self, mut changed: Vec<Spot>, kept: &BTreeSet<Spot>) {
        for _ in 0..MAX_TRIGGER_TURNS {
            let targets = changed.drain(..).flat_map(|source| self.targets(source));
            for target in targets.filter(|target| !kept.contains(target)).collect::<BTreeSet<_>>() {
                let answer =
                    self.work_out(target, self.logic(target.question).calculation.as_ref());
                let Some(answer) = self.unless_stuck(target, answer) else { return };
                if self.enter(target, answer.map(|answer| answer.value).unwrap_or_default()) {
                    changed.push(target);
                    self.settle();
                }
            }
        }
    }

    /// In a repeat that both are in, a trigger reaches only its own row.
    fn targets(&self, source: Spot) -> Vec<Spot> {
        let outline = &self.compiled().outline;
        let targets = self.logic(source.question).fires.iter().flat_map(|&target| {
            let mut repeats =
                outline.line(target).filter(|&above| self.entry(above).kind() == Kind::Repeat);
            let shared =
                repeats.find(|&repeat| outline.holds(repeat, source.question)).unwrap_or(ROOT);
            let row = self.row_within(source.row, shared);
            self.spots(target)
                .into_iter()
                .filter(move |spot| self.row_within(spot.row, shared) == row)
        });
        targets.filter(|spot| !self.entry(spot.question).kind().holds_questions()).collect()
    }

    /// A cascade's lower levels are cleared one after another. What was `just_set` keeps its error.
    fn drop_filtered_out(&mut self, just_set: Option<Spot>) {
        while let Some(spot) = self.filtered_out.pop() {
            let is_entered = self.logic(spot.question).source == Source::Entry;
            let gone = self.not_offered(spot).unwrap_or_default();
            if Some(spot) != just_set && is_entered && !gone.is_empty() {
                let kept = self
                    .chosen(spot)
                    .into_iter()
                    .filter(|name| !gone.iter().any(|gone| gone == name));
                let kept: Vec<_> = kept.map(Value::from).collect();
                self.enter(spot, if kept.is_empty() { Value::Null } else { kept.into() });
                self.settle();
            }
        }
    }
}

fn split_position(path: &str) -> Option<(&str, usize)> {
    let (repeat, position) = path.strip_suffix(']')?.rsplit_once('[')?;
    Some((repeat, position.parse().ok()?))
}
