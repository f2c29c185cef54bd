//! Checks a definition and reads its expressions, reporting all faults at once.

use std::collections::{BTreeMap, BTreeSet};

use super::{Definition, Fault, Faults, Form, Kind, Logic, Question, mapping::FeedLogic};
use crate::expression::Expression;

impl Form {
    pub fn new(definition: Definition) -> Result<Self, Faults> {
        let mut compiler = Compiler { index: BTreeMap::new(), faults: Vec::new() };
        for (position, question) in definition.questions.iter().enumerate() {
            if compiler.index.insert(&question.name, position).is_some() {
                compiler.fault(&question.name, "two questions have this name");
            }
        }
        let questions = &definition.questions;
        let logic: Vec<_> = questions.iter().map(|question| compiler.question(question)).collect();
        let order = compiler.order(questions, &logic);
        let report_name = compiler.optional("report_name", definition.report_name.as_ref());
        let feeds = definition.feeds.iter().map(|feed| FeedLogic::new(feed, &mut compiler));
        let feeds = feeds.collect();

        let mut private = BTreeSet::new();
        for &position in &order {
            let mut read = logic[position].calculation.iter().flat_map(Expression::references);
            if questions[position].private || read.any(|name| private.contains(name)) {
                private.insert(questions[position].name.clone());
            }
        }
        let faults = compiler.faults;
        Faults::or(faults, Self { definition, logic, order, report_name, feeds, private })
    }
}

pub(super) struct Compiler<'a> {
    index: BTreeMap<&'a str, usize>,
    faults: Vec<Fault>,
}

impl Compiler<'_> {
    fn fault(&mut self, path: &str, message: impl Into<String>) {
        self.faults.push(Fault::new(path, message));
    }

    pub(super) fn optional(&mut self, path: &str, source: Option<&String>) -> Option<Expression> {
        let expression = Expression::parse(source?).map_err(|why| self.fault(path, why)).ok()?;
        for name in expression.references() {
            if !self.index.contains_key(name) {
                self.fault(path, format!("no question is named {name}"));
            }
        }
        Some(expression)
    }

    fn question(&mut self, question: &Question) -> Logic {
        let name = &question.name;
        if !is_name(name) {
            self.fault(name, "a name starts with a letter and holds letters, digits, _ - and .");
        }
        let is_select = matches!(question.kind, Kind::SelectOne | Kind::SelectMultiple);
        if is_select == question.choices.is_empty() {
            self.fault(name, "select questions, and only they, have choices");
        }
        let mut seen = BTreeSet::new();
        for choice in &question.choices {
            if choice.name.is_empty() || choice.name.contains(char::is_whitespace) {
                self.fault(name, format!("the choice name {:?} must be one word", choice.name));
            } else if !seen.insert(&choice.name) {
                self.fault(name, format!("two choices are named {}", choice.name));
            }
        }
        if (question.kind == Kind::Calculate) != question.calculation.is_some() {
            self.fault(name, "calculate questions, and only they, have a calculation");
        }
        if question.kind != Kind::Calculate && question.label.trim().is_empty() {
            self.fault(name, "it needs a label");
        }
        if question.kind == Kind::Note && question.required {
            self.fault(name, "a note cannot be required");
        }
        let mut read = |column, source: &Option<String>| {
            self.optional(&format!("{name}, {column}"), source.as_ref())
        };
        Logic {
            relevant: read("relevant", &question.relevant),
            constraint: read("constraint", &question.constraint),
            calculation: read("calculation", &question.calculation),
        }
    }

    /// Kahn's topological sort. Whatever it cannot place is in a cycle, or waits on one.
    fn order(&mut self, questions: &[Question], logic: &[Logic]) -> Vec<usize> {
        let mut waiting_on = vec![0_usize; logic.len()];
        let mut readers = vec![Vec::new(); logic.len()];
        for (reader, Logic { relevant, calculation, .. }) in logic.iter().enumerate() {
            let names = relevant.iter().chain(calculation).flat_map(Expression::references);
            for &source in names.filter_map(|name| self.index.get(name)) {
                waiting_on[reader] += 1;
                readers[source].push(reader);
            }
        }
        let mut order: Vec<_> = (0..logic.len()).filter(|&i| waiting_on[i] == 0).collect();
        let mut next = 0;
        while let Some(&source) = order.get(next) {
            for &reader in &readers[source] {
                waiting_on[reader] -= 1;
                if waiting_on[reader] == 0 {
                    order.push(reader);
                }
            }
            next += 1;
        }
        for (question, _) in questions.iter().zip(waiting_on).filter(|(_, count)| *count > 0) {
            self.fault(&question.name, "its logic depends on a cycle of questions");
        }
        order
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '.'))
}
