mod answers;
mod expressions;
mod loading;
mod logic;
mod mapping;
mod never_panics;
mod repeats;

use serde_json::{Value, json};

use super::*;
use crate::Answers;

/// `questions` may also be the whole definition, less its id and title.
fn compile(questions: Value) -> Result<Form, Flaws> {
    let mut definition =
        if questions.is_array() { json!({"questions": questions}) } else { questions };
    (definition["id"], definition["title"]) = (json!("test"), json!("Test"));
    Form::new(serde_json::from_value(definition).unwrap())
}

/// A question labelled with its name.
fn ask(kind: &str, name: &str, mut more: Value) -> Value {
    (more["type"], more["name"]) = (json!(kind), json!(name));
    more.as_object_mut().unwrap().entry("label").or_insert(json!(name));
    more
}

fn calculate(name: &str, calculation: &str) -> Value {
    json!({"type": "calculate", "name": name, "calculation": calculation})
}

fn answers(value: Value) -> Answers {
    serde_json::from_value(value).unwrap()
}

/// Late in the evening in Memphis, when it is already the next day in UTC.
fn circumstances() -> Circumstances {
    Circumstances::new(
        uuid::Uuid::from_u128(7).into(),
        "2026-03-08T22:30:00.000-05:00".parse().unwrap(),
    )
}

fn fill(form: &Form, given: Value) -> Filling {
    form.fill(&answers(given), circumstances())
}

fn start(questions: Value) -> Filling {
    compile(questions).unwrap().start(&Answers::new(), circumstances())
}

fn errors(filling: &Filling) -> String {
    Faults(filling.errors()).to_string()
}

impl Filling {
    fn report(&self) -> Value {
        json!(self.answers())
    }

    fn answer_with(&mut self, path: &str, given: impl Into<Value>) -> Value {
        self.set(path, given.into()).unwrap();
        self.report()
    }
}
