//! A form's questions as the fields of a page, and those fields back as answers.

use askama::Template;
use jiff::{Timestamp, tz::Offset};
use serde_json::{Value, json};
use sizeup_shared::{
    Answers, Moment,
    form::{Circumstances, Filling, Form, Kind, Shown},
    place::Geometry,
};

use super::Fields;
use crate::formats::typed;

#[derive(Template)]
#[template(path = "questions.html")]
pub(super) struct Questions {
    questions: Vec<Shown>,
    /// Whether a new report is being typed: choices are then numbered, and rows can be added.
    is_entry: bool,
    /// Whether it stands for a phone's screen, which shows each choice and can add rows.
    is_phone: bool,
    /// The question that the page asks by a field of its own.
    apart: Option<Shown>,
    /// Whether saving has just failed for what is wrong.
    is_refused: bool,
}

/// One digit picks among this many choices.
const MOST_NUMBERED: usize = 9;
const MOST_ROWS: usize = 100;
/// Rows within rows come into view one level at a time.
pub(super) const DEEPEST: usize = 8;

impl Questions {
    pub(super) fn of(filling: &Filling) -> Self {
        Self {
            questions: flat(filling.shown()),
            is_entry: false,
            is_phone: false,
            apart: None,
            is_refused: false,
        }
    }

    pub(super) fn as_on_a_phone(filling: &Filling) -> Self {
        Self { is_phone: true, ..Self::of(filling) }
    }

    pub(super) fn for_entry(filling: &Filling, apart: Option<&str>) -> Self {
        let mut questions = flat(filling.shown());
        let at = questions.iter().position(|question| has_key(question, apart));
        let apart = at.map(|at| questions.remove(at));
        // What needs a phone cannot be put right here, so such a report is saved and held.
        questions.retain(|question| !is_fixed(question) || question.required);
        questions.iter_mut().filter(|own| is_fixed(own)).for_each(|own| own.error = None);
        Self { questions, is_entry: true, is_phone: false, apart, is_refused: false }
    }

    pub(super) fn faults(&self) -> usize {
        self.questions.iter().chain(&self.apart).filter(|own| own.error.is_some()).count()
    }

    pub(super) fn refused(self) -> Self {
        Self { is_refused: true, ..self }
    }

    fn is_numbered(&self, question: &Shown) -> bool {
        self.is_entry && question.choices.as_ref().is_some_and(|all| all.len() <= MOST_NUMBERED)
    }

    fn rows(&self, repeat: &Shown) -> usize {
        count_rows(&self.questions, repeat)
    }

    /// Leaves out what is wrong only because it is still blank.
    pub(super) fn without_errors(mut self) -> Self {
        self.questions
            .iter_mut()
            .chain(&mut self.apart)
            .filter(|question| question.answer.is_null())
            .for_each(|question| question.error = None);
        self
    }
}

/// Takes the page's choice of language, if the form has it.
pub(super) fn set_language(filling: &mut Filling, form: &Form, fields: &Fields) {
    let language = form.definition().languages.iter().find(|own| *own == fields.text("language"));
    if let Some(language) = language {
        filling.set_language(language);
    }
}

/// A new report on a form, with whatever has been tried in it. Nothing of it is kept.
pub(super) fn tried(form: &Form, fields: &Fields) -> Filling {
    let now =
        Circumstances::new(uuid::Uuid::now_v7().into(), Moment::new(Timestamp::now(), Offset::UTC));
    let mut filling = form.start(&Answers::new(), now);
    set_language(&mut filling, form, fields);
    for _ in 0..DEEPEST {
        apply(&mut filling, fields);
        if !set_rows(&mut filling, fields) {
            break;
        }
    }
    filling
}

/// A group stays as a heading before its own questions.
fn flat(shown: Vec<Shown>) -> Vec<Shown> {
    let each = shown.into_iter().flat_map(|mut question| {
        let inside = flat(std::mem::take(&mut question.inside));
        [question].into_iter().chain(inside)
    });
    each.collect()
}

fn has_key(question: &Shown, key: Option<&str>) -> bool {
    key.is_some_and(|key| question.path == key || question.path.ends_with(&format!("/{key}")))
}

/// A row's path is its repeat's, with its position in brackets.
fn count_rows(all: &[Shown], repeat: &Shown) -> usize {
    let is_row = |own: &&Shown| {
        let rest = own.path.strip_prefix(&repeat.path).and_then(|rest| rest.strip_prefix('['));
        rest.is_some_and(|rest| !rest.contains('/'))
    };
    all.iter().filter(is_row).count()
}

/// Answers the question with this key, and gives whether the form now shows it.
pub(super) fn answer(filling: &mut Filling, key: Option<&str>, text: &str) -> bool {
    let question = flat(filling.shown()).into_iter().find(|question| has_key(question, key));
    question.is_some_and(|own| text.is_empty() || filling.set(&own.path, text.into()).is_ok())
}

/// Gives each repeat as many rows as its field asks for, and says whether any has changed.
pub(super) fn set_rows(filling: &mut Filling, fields: &Fields) -> bool {
    let (all, mut has_changed) = (flat(filling.shown()), false);
    for repeat in all.iter().filter(|own| own.kind == Kind::Repeat && !own.read_only) {
        let had = count_rows(&all, repeat);
        let wanted = fields.text(&format!("rows:{}", repeat.path)).parse().unwrap_or(had);
        for _ in had..wanted.min(MOST_ROWS) {
            has_changed |= filling.add_row(&repeat.path).is_ok();
        }
        for row in (wanted..had).rev() {
            has_changed |= filling.remove_row(&format!("{}[{}]", repeat.path, row + 1)).is_ok();
        }
    }
    has_changed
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
