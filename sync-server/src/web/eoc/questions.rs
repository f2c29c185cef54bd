//! A form's questions as the fields of a page, and those fields back as answers.

use askama::Template;
use serde_json::{Value, json};
use sizeup_shared::{
    form::{Filling, Kind, Shown},
    place::Geometry,
};

use super::Fields;
use crate::formats::typed;

#[derive(Template)]
#[template(path = "questions.html")]
pub(super) struct Questions {
    questions: Vec<Shown>,
}

impl Questions {
    pub(super) fn of(filling: &Filling) -> Self {
        Self { questions: flat(filling.shown()) }
    }

    /// Leaves out what is wrong only because it is still blank.
    pub(super) fn without_errors(mut self) -> Self {
        self.questions
            .iter_mut()
            .filter(|question| question.answer.is_null())
            .for_each(|question| question.error = None);
        self
    }
}

/// A group stays as a heading before its own questions.
fn flat(shown: Vec<Shown>) -> Vec<Shown> {
    let each = shown.into_iter().flat_map(|mut question| {
        let inside = flat(std::mem::take(&mut question.inside));
        [question].into_iter().chain(inside)
    });
    each.collect()
}

/// Whether it needs a phone: a camera, or a map to draw on.
fn is_fixed(question: &Shown) -> bool {
    question.kind.is_file() || matches!(question.kind, Kind::Geotrace | Kind::Geoshape)
}

fn is_chosen(question: &Shown, name: &str) -> bool {
    text(question).split_whitespace().any(|word| word == name) || text(question) == name
}

fn is_off_the_list(question: &Shown) -> bool {
    let answer = text(question);
    !answer.is_empty()
        && question.choices.iter().flat_map(|all| all.iter()).all(|choice| choice.name != answer)
}

fn example(question: &Shown) -> String {
    match (question.kind, &question.choices) {
        (Kind::Rank, Some(choices)) => {
            choices.iter().map(|choice| choice.name.as_str()).collect::<Vec<_>>().join(" ")
        }
        (Kind::Date, _) => "2026-03-08".to_owned(),
        (Kind::Time, _) => "14:05".to_owned(),
        (Kind::DateTime, _) => "2026-03-08T14:05:00-06:00".to_owned(),
        (Kind::Geopoint, _) => "35.1495, -90.049".to_owned(),
        (Kind::Acknowledge, _) => "OK".to_owned(),
        _ => String::new(),
    }
}

/// The answer as its field holds it.
fn text(question: &Shown) -> String {
    fn plain(answer: &Value) -> String {
        match answer {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(" "),
            other => other.to_string(),
        }
    }
    let place = serde_json::from_value::<Geometry>(question.answer.clone())
        .ok()
        .and_then(|shape| shape.anchor());
    place.map_or_else(|| plain(&question.answer), |at| at.to_string())
}

/// Brings the filling to what the page showed, and then sets each answer whose field was changed.
/// A field that was left alone sets nothing, so an answer that a change has cleared stays cleared.
pub(super) fn apply(filling: &mut Filling, fields: &Fields) {
    set_each(filling, |question| changed(question, fields, "was"));
    let drawn = flat(filling.shown());
    set_each(filling, |question| {
        changed(drawn.iter().find(|was| was.path == question.path).unwrap_or(question), fields, "q")
    });
}

fn set_each(filling: &mut Filling, answer_to: impl Fn(&Shown) -> Option<Value>) {
    let mut done = std::collections::HashSet::new();
    // An answer can bring other questions into view, so they are listed afresh after each.
    while let Some((path, answer)) = flat(filling.shown()).iter().find_map(|question| {
        let answer = done.insert(question.path.clone()).then(|| answer_to(question))??;
        Some((question.path.clone(), answer))
    }) {
        // It fails only for a path that is not shown.
        let _ = filling.set(&path, answer);
    }
}

fn changed(question: &Shown, fields: &Fields, prefix: &str) -> Option<Value> {
    let name = format!("{prefix}:{}", question.path);
    let posted: Vec<_> = fields.all(&name).collect();
    let typed = posted.join(" ").trim().replace("\r\n", "\n");
    let is_same = match question.kind {
        Kind::SelectMultiple => {
            typed.split_whitespace().all(|name| is_chosen(question, name))
                && typed.len() == text(question).len()
        }
        _ => typed == text(question).trim().replace("\r\n", "\n"),
    };
    if posted.is_empty() || is_same || question.read_only || is_fixed(question) {
        return None;
    }
    Some(match (question.kind, typed::place(&typed)) {
        _ if typed.is_empty() => Value::Null,
        (Kind::Geopoint, Ok(at)) => json!({"type": "Point", "coordinates": [at.lon, at.lat]}),
        _ => typed.into(),
    })
}
