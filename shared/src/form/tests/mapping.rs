use super::*;
use crate::eei::{Catalogue, DamageLevel, Status};

fn catalogue() -> Catalogue {
    serde_json::from_value(json!([{
        "id": "damage", "title": "Damage", "geometry": ["point"],
        "meanings": {"red": "r", "yellow": "y", "green": "g"},
        "attributes": [{"name": "notes"}, {"name": "floors", "type": "integer"}],
    }]))
    .unwrap()
}

fn with_phone(private: bool) -> Form {
    let owner = json!({"private": private, "questions": [ask("text", "phone", json!({}))]});
    let feed = json!({"collection": "damage", "damage": "'major'", "loss": "19.99", "attributes": {"notes": "${line}"}});
    compile(json!({"questions": [ask("group", "owner", owner), calculate("line", "concat('Call ', ../owner/*)")], "feeds": [feed]})).unwrap()
}

#[test]
fn privacy_follows_an_answer_through_calculations_into_attributes() {
    let property = |name: &str, value, private| Property { name: name.into(), value, private };
    for form in [with_phone(true), with_phone(false).as_private_as(&with_phone(true)).unwrap()] {
        assert_eq!(
            fill(&form, json!({"phone": "555-0100"})).findings(&catalogue()).unwrap(),
            [Finding {
                collection: "damage".into(),
                rating: Rating { status: Status::Red, damage: Some(DamageLevel::Major) },
                loss_cents: Some(1999),
                attributes: vec![
                    property("notes", json!("Call 555-0100"), true),
                    property("floors", json!(null), false)
                ],
            }]
        );
    }
}

#[test]
fn a_feed_applies_only_on_its_condition() {
    let feed = json!({"collection": "damage", "when": "${level} != ''", "damage": "${level}"});
    let form =
        compile(json!({"questions": [ask("text", "level", json!({}))], "feeds": [feed]})).unwrap();
    assert_eq!(fill(&form, json!({})).findings(&catalogue()), Ok(vec![]));
    let fault = fill(&form, json!({"level": "bad"})).findings(&catalogue()).unwrap_err();
    assert!(fault.message.starts_with("\"bad\" is not one of: destroyed"), "{fault:?}");
}

#[test]
fn feeds_are_checked_against_the_catalogue() {
    let feeds = json!([{"collection": "zoos"}, {"collection": "damage", "damage": "${secret}", "attributes": {"colour": "1"}}]);
    let form = compile(
        json!({"questions": [ask("text", "secret", json!({"private": true}))], "feeds": feeds}),
    );
    let Flaws(flaws) = form.unwrap().check_feeds(&catalogue()).unwrap_err();
    assert_eq!(
        flaws.iter().map(|flaw| &*flaw.column).collect::<Vec<_>>(),
        ["eei.zoos.status", "eei.damage.colour", "eei.damage.damage"]
    );
}
