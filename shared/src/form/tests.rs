use serde_json::{Value, json};

use super::*;
use crate::{
    Answers,
    eei::{Catalogue, DamageLevel, Status},
};

fn compile(questions: Value, feeds: Value) -> Result<Form, Faults> {
    let definition = json!({"id": "test", "title": "Test", "questions": questions, "feeds": feeds});
    Form::new(serde_json::from_value(definition).unwrap())
}

fn answers(value: Value) -> Answers {
    serde_json::from_value(value).unwrap()
}

fn catalogue() -> Catalogue {
    serde_json::from_value(json!([{
        "id": "damage", "title": "Damage", "geometry": ["point"],
        "meanings": {"red": "r", "yellow": "y", "green": "g"},
        "attributes": [{"name": "notes"}, {"name": "floors", "type": "integer"}],
    }]))
    .unwrap()
}

fn read(kind: &str, given: Value) -> Result<Value, String> {
    let mut question = json!({"name": "q", "type": kind, "label": "Q"});
    if kind.starts_with("select") {
        question["choices"] = json!([{"name": "a", "label": "A"}, {"name": "2", "label": "Two"}]);
    }
    let filled = compile(json!([question]), json!([])).unwrap().fill(&answers(json!({"q": given})));
    match filled.errors.first() {
        Some(fault) => Err(fault.message.clone()),
        None => Ok(filled.answers.get("q").cloned().unwrap_or_default()),
    }
}

#[test]
fn answers_are_read_as_they_were_meant() {
    for (kind, given, expected) in [
        ("text", json!("  00123 "), json!("00123")),
        ("text", json!("a\u{0}b\r\nc"), json!("ab\nc")),
        ("text", json!(" "), json!(null)),
        ("integer", json!(2.0), json!(2)),
        ("integer", json!("1,200"), json!(1200)),
        ("decimal", json!("$1,212,500.75"), json!(1_212_500.75)),
        ("decimal", json!("1,5"), json!(1.5)),
        ("decimal", json!("0,125"), json!(0.125)),
        ("decimal", json!(""), json!(null)),
        ("select_one", json!(2), json!("2")),
        ("select_multiple", json!("a 2 a"), json!(["a", "2"])),
        ("select_multiple", json!([]), json!(null)),
    ] {
        assert_eq!(read(kind, given.clone()), Ok(expected), "{kind} {given}");
    }
}

#[test]
fn a_malformed_answer_gets_its_reason() {
    for (kind, given, expected) in [
        ("integer", json!(2.5), "whole number"),
        ("decimal", json!("lots"), "Enter a number"),
        ("decimal", json!("1,2,3"), "Enter a number"),
        ("decimal", json!("inf"), "Enter a number"),
        ("decimal", json!(1e300), "too large"),
        ("text", json!(["a"]), "one value"),
        ("text", json!("x".repeat(20_001)), "Shorten"),
        ("select_one", json!("b"), "\"b\" is not one of the choices (a, 2)"),
        ("image", json!(["image.jpg"]), "SHA-256"),
    ] {
        let error = read(kind, given).unwrap_err();
        assert!(error.contains(expected), "{kind}: {error}");
    }
}

#[test]
fn logic_runs_in_the_order_of_its_dependencies() {
    let form = compile(
        json!([
            {"name": "free", "type": "calculate", "calculation": "${beds} - ${used}"},
            {"name": "used", "type": "integer", "label": "Used", "required": true,
             "relevant": "${beds} > 0", "constraint": ". <= ${beds}", "constraint_message": "Too many."},
            {"name": "beds", "type": "integer", "label": "Beds"},
        ]),
        json!([]),
    )
    .unwrap();
    let fill = |given| form.fill(&answers(given));

    let normal = fill(json!({"beds": 10, "used": 4, "free": 99}));
    assert_eq!(normal.answers, answers(json!({"beds": 10, "used": 4, "free": 6})));
    assert_eq!(normal.errors, []);

    let hidden = fill(json!({"beds": 0, "used": "junk"}));
    assert_eq!((hidden.answers, hidden.errors), (answers(json!({"beds": 0})), vec![]));
    assert!(hidden.hidden.contains("used"));

    assert_eq!(fill(json!({"beds": 1})).errors, [Fault::new("used", "An answer is required.")]);
    assert_eq!(fill(json!({"beds": 1, "used": 2})).errors, [Fault::new("used", "Too many.")]);
}

#[test]
fn all_faults_of_a_definition_come_at_once() {
    let faults = compile(
        json!([
            {"name": "a", "type": "text", "label": "A", "relevant": "${roof_type} = 'x'"},
            {"name": "b", "type": "calculate", "calculation": "${c}"},
            {"name": "c", "type": "calculate", "calculation": "${b}"},
            {"name": "d", "type": "select_one", "label": "D"},
        ]),
        json!([{"collection": "damage", "damage": "${a} +"}]),
    );
    assert_eq!(
        faults.unwrap_err().to_string(),
        "a, relevant: no question is named roof_type; \
         d: select questions, and only they, have choices; \
         b: its logic depends on a cycle of questions; \
         c: its logic depends on a cycle of questions; \
         feeds, damage, damage: the expression ends too soon"
    );
}

#[test]
fn privacy_follows_an_answer_through_calculations_into_attributes() {
    let form = compile(
        json!([
            {"name": "phone", "type": "text", "label": "Phone", "private": true},
            {"name": "line", "type": "calculate", "calculation": "concat('Call ', ${phone})"},
        ]),
        json!([{"collection": "damage", "damage": "'major'", "loss": "19.99",
                "attributes": {"notes": "${line}"}}]),
    )
    .unwrap();
    let filled = form.fill(&answers(json!({"phone": "555-0100"})));
    let property = |name: &str, value, private| Property { name: name.into(), value, private };
    assert_eq!(
        form.findings(&filled.answers, &catalogue()).unwrap(),
        [Finding {
            collection: "damage".into(),
            rating: Rating { status: Status::Red, damage: Some(DamageLevel::Major) },
            loss_cents: Some(1999),
            attributes: vec![
                property("notes", json!("Call 555-0100"), true),
                property("floors", json!(null), false),
            ],
        }]
    );
}

#[test]
fn a_feed_applies_only_on_its_condition() {
    let form = compile(
        json!([{"name": "level", "type": "text", "label": "Level"}]),
        json!([{"collection": "damage", "when": "${level} != ''", "damage": "${level}"}]),
    )
    .unwrap();
    assert_eq!(form.findings(&Answers::new(), &catalogue()), Ok(vec![]));
    let fault = form.findings(&answers(json!({"level": "bad"})), &catalogue()).unwrap_err();
    assert!(fault.message.starts_with("\"bad\" is not one of: destroyed"), "{fault:?}");
}

#[test]
fn feeds_are_checked_against_the_catalogue() {
    let form = compile(
        json!([{"name": "secret", "type": "text", "label": "S", "private": true}]),
        json!([
            {"collection": "zoos"},
            {"collection": "damage", "damage": "${secret}", "attributes": {"colour": "1"}},
        ]),
    );
    let faults = form.unwrap().check_feeds(&catalogue()).unwrap_err();
    let paths: Vec<_> = faults.0.iter().map(|fault| fault.path.as_str()).collect();
    assert_eq!(
        paths,
        ["feeds, zoos, collection", "feeds, damage, colour", "feeds, damage, status"]
    );
}

#[test]
fn the_version_of_a_definition_never_changes() {
    let form = compile(json!([{"name": "q", "type": "text", "label": "Q"}]), json!([])).unwrap();
    let (version, stored) = form.to_stored().unwrap();
    let expected = r#"{"id":"test","title":"Test","audience":["assessor"],"questions":[{"name":"q","type":"text","label":"Q"}]}"#;
    assert_eq!(stored, expected);
    assert_eq!(
        version.as_str(),
        "076c2040d7e81079801c6c4e19374cc28a459bd0033d6245ed8879e37f4bd060"
    );
}
