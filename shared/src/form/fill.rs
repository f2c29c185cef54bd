//! Runs a form's logic over a set of answers.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{Fault, Form, Kind, answer, photos_in};
use crate::{
    Answers, PhotoId,
    expression::{Expression, Scalar, Scope},
};

#[derive(Debug, Clone, PartialEq)]
pub struct Filled {
    /// Well-formed answers to the questions that apply, calculations included.
    pub answers: Answers,
    /// In the order of the form.
    pub errors: Vec<Fault>,
    /// The questions that do not apply.
    pub hidden: BTreeSet<String>,
}

impl Form {
    pub fn fill(&self, given: &Answers) -> Filled {
        let mut answers = Answers::new();
        let mut hidden = BTreeSet::new();
        let mut malformed = vec![None; self.logic.len()];

        for &position in &self.order {
            let (question, logic) = (&self.questions()[position], &self.logic[position]);
            let name = &question.name;
            let scope = Scope { answers: &answers, own: None };
            if !holds(logic.relevant.as_ref(), scope) {
                hidden.insert(name.clone());
                continue;
            }
            let answer = match &logic.calculation {
                Some(calculation) => Ok(to_answer(calculation.evaluate(scope))),
                None => given.get(name).map_or(Ok(None), |value| question.read(value)),
            };
            match answer {
                Ok(answer) => answers.extend(answer.map(|value| (name.clone(), value))),
                Err(message) => malformed[position] = Some(message),
            }
        }

        let mut errors = Vec::new();
        for ((question, logic), malformed) in
            self.questions().iter().zip(&self.logic).zip(malformed)
        {
            let name = &question.name;
            let message = if malformed.is_some() || hidden.contains(name) {
                malformed
            } else if !answers.contains_key(name) {
                question.required.then(|| "An answer is required.".to_owned())
            } else if holds(logic.constraint.as_ref(), Scope { answers: &answers, own: Some(name) })
            {
                None
            } else {
                let message = question.constraint_message.as_deref();
                Some(message.unwrap_or("This answer is not allowed.").to_owned())
            };
            errors.extend(message.map(|message| Fault::new(name, message)));
        }
        Filled { answers, errors, hidden }
    }

    /// Answers to questions that the form does not have, which no feed would ever show.
    pub fn strays(&self, given: &Answers) -> Vec<Fault> {
        let strays =
            given.iter().filter(|(name, value)| !value.is_null() && self.question(name).is_none());
        let message = format!("the form {} has no such question", self.id());
        strays.map(|(name, _)| Fault::new(name, &message)).collect()
    }

    /// Every photo among the answers, with the question that it answers.
    pub fn photos(&self, answers: &Answers) -> Vec<(&str, PhotoId)> {
        let questions = self.questions().iter().filter(|question| question.kind == Kind::Image);
        let photos = questions.flat_map(|question| {
            let name = question.name.as_str();
            photos_in(answers.get(name)).into_iter().map(move |photo| (name, photo))
        });
        photos.collect()
    }

    /// What a list calls a report with these answers.
    pub fn report_name(&self, answers: &Answers) -> String {
        let scope = Scope { answers, own: None };
        match self.report_name.as_ref().map(|name| name.evaluate(scope)) {
            Some(name) if !name.is_blank() => name.text().chars().take(120).collect(),
            _ => self.definition.title.clone(),
        }
    }
}

/// A condition that is not given holds.
pub(super) fn holds(condition: Option<&Expression>, scope: Scope<'_>) -> bool {
    condition.is_none_or(|condition| condition.evaluate(scope).boolean())
}

fn to_answer(result: Scalar) -> Option<Value> {
    match result {
        blank if blank.is_blank() => None,
        Scalar::Number(number) => Some(answer::json_number(number)),
        other => Some(other.text().into()),
    }
}
