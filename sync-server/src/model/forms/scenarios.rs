//! Each built-in form, filled as someone in the field would fill it.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use sizeup_shared::form::{Circumstances, Filling, Finding, Form};

use super::{built_in_forms, catalogue};

pub(super) fn built_in(id: &str) -> &'static Form {
    built_in_forms().iter().find(|form| form.id().as_str() == id).unwrap()
}

fn circumstances() -> Circumstances {
    Circumstances::new(uuid::Uuid::nil().into(), "2026-03-08T14:05:00-06:00".parse().unwrap())
}

pub(crate) fn fill(form: &Form, given: Value) -> Filling {
    form.start(&serde_json::from_value(given).unwrap(), circumstances())
}

/// The one finding of a report that has no errors.
#[track_caller]
fn finding(id: &str, usual: &Value, changes: &Value) -> Finding {
    let form = built_in(id);
    let mut given = usual.clone();
    given.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    assert_eq!(form.strays(&serde_json::from_value(given.clone()).unwrap()), []);
    let filling = fill(form, given);
    assert_eq!(filling.errors(), [], "{id} {changes}");
    filling.findings(catalogue()).unwrap().remove(0)
}

fn attribute(finding: &Finding, name: &str) -> Value {
    finding.attributes.iter().find(|property| property.name == name).unwrap().value.clone()
}

fn home() -> Value {
    json!({"address": "12 Elm St", "dwelling": "single", "cause": "flood", "accessible": "yes", "agree": "yes"})
}

#[test]
fn every_cell_of_femas_table_gives_its_level() {
    // Conventional and flood, conventional and other, manufactured and flood, manufactured and other.
    let table = [
        ("affected", ["crawlspace", "cosmetic", "below_floor", "cosmetic"]),
        ("minor", ["below_outlets", "nonstructural", "floor", "on_foundation"]),
        ("major", ["outlets", "structural", "living_space", "off_piers"]),
        ("major", ["outlets", "structural", "living_space", "roof"]),
        ("destroyed", ["ceiling", "failed", "ceiling", "frame"]),
        ("destroyed", ["ceiling", "imminent", "ceiling", "imminent"]),
        ("none", ["none"; 4]),
    ];
    let columns = [
        ("single", "flood", "water"),
        ("single", "wind", "harm"),
        ("manufactured", "flood", "water"),
        ("manufactured", "fire", "harm"),
    ];
    let cells = table.iter().flat_map(|(level, row)| {
        columns.iter().zip(row).map(|((dwelling, cause, question), seen)| {
            (*level, json!({"dwelling": dwelling, "cause": cause, *question: seen}))
        })
    });
    for (level, seen) in cells.chain([
        ("major", json!({"water": "below_outlets", "worse": ["long"]})),
        ("major", json!({"water": "below_outlets", "worse": ["contaminated"]})),
        ("major", json!({"water": "crawlspace", "worse": ["mechanicals"]})),
        ("affected", json!({"water": "crawlspace", "worse": ["long"]})),
        ("destroyed", json!({"water": "below_outlets", "harm": "failed"})),
        ("inaccessible", json!({"accessible": "no", "water": "ceiling"})),
        ("minor", json!({"water": "outlets", "agree": "no", "override": "minor", "reason": "Low outlets"})),
    ]) {
        assert_eq!(finding("residential", &home(), &seen).rating.damage.unwrap().as_str(), level, "{seen}");
    }
}

#[track_caller]
fn public_level(building: &str, seen: &Value) -> &'static str {
    let usual =
        json!({"building": building, "address": "3 Oak", "seen": "nothing", "water": "none"});
    finding("public", &usual, seen).rating.damage.unwrap().as_str()
}

#[test]
fn what_the_public_sees_gives_the_level_of_femas_table() {
    // What was seen, then the level of a conventional home and of a manufactured one.
    let either = [
        (json!({}), "none", "none"),
        (json!({"water": "under"}), "affected", "affected"),
        (json!({"water": "low"}), "minor", "major"),
        (json!({"water": "high"}), "major", "major"),
        (json!({"water": "ceiling"}), "destroyed", "destroyed"),
        (json!({"water": "low", "worse": ["long"]}), "major", "major"),
        (json!({"water": "low", "worse": ["contaminated"]}), "major", "major"),
        (json!({"water": "under", "worse": ["mechanicals"]}), "major", "affected"),
        (json!({"water": "under", "worse": ["long"]}), "affected", "affected"),
        (json!({"seen": "small"}), "affected", "affected"),
        (json!({"seen": "holes"}), "minor", "minor"),
        (json!({"seen": "broken"}), "major", "major"),
        (json!({"seen": "fallen"}), "destroyed", "destroyed"),
        (json!({"seen": "imminent"}), "destroyed", "destroyed"),
        (json!({"seen": "holes", "water": "high"}), "major", "major"),
        (json!({"seen": "fallen", "water": "low"}), "destroyed", "destroyed"),
        (json!({"seen": "unseen"}), "inaccessible", "inaccessible"),
        (json!({"seen": "unseen", "water": "low"}), "minor", "major"),
        (json!({"seen": "unseen", "water": "ceiling"}), "destroyed", "destroyed"),
    ];
    for (seen, conventional, manufactured) in either {
        for building in ["single", "multi", "other"] {
            assert_eq!(public_level(building, &seen), conventional, "{building} {seen}");
        }
        assert_eq!(public_level("manufactured", &seen), manufactured, "manufactured {seen}");
    }
    for (building, seen, level) in [
        ("single", json!({"seen": "shifted"}), "major"),
        ("manufactured", json!({"water": "floor"}), "minor"),
        ("manufactured", json!({"seen": "off_piers"}), "major"),
        ("manufactured", json!({"seen": "frame"}), "destroyed"),
    ] {
        assert_eq!(public_level(building, &seen), level, "{building} {seen}");
    }
}

#[test]
fn the_hints_beside_the_levels_tell_where_a_mobile_home_differs() {
    for id in ["quick", "residential", "business"] {
        let levels = &built_in(id).definition().lists["levels"];
        for name in ["minor", "major", "destroyed"] {
            let level = levels.iter().find(|level| level.name == name).unwrap();
            assert!(level.hint.get(["English (en)"]).contains("Mobile home:"), "{id} {name}");
        }
    }
}

/// A home whose low water suggests Minor, which the assessor has overruled to Affected.
fn overruled() -> Filling {
    let mut filling = fill(built_in("residential"), json!({"address": "12 Elm St"}));
    for (question, answer) in [
        ("dwelling", "single"),
        ("cause", "flood"),
        ("accessible", "yes"),
        ("water", "below_outlets"),
        ("agree", "no"),
        ("override", "affected"),
        ("reason", "Only the porch was wet"),
    ] {
        filling.set(question, json!(answer)).unwrap();
    }
    assert_eq!(filling.errors(), []);
    assert_eq!(level(&filling), "affected");
    filling
}

#[track_caller]
fn level(filling: &Filling) -> &'static str {
    filling.rating().unwrap().damage.unwrap().as_str()
}

fn faulty(filling: &Filling) -> Vec<String> {
    filling.errors().into_iter().map(|fault| fault.path).collect()
}

#[test]
fn an_override_is_asked_again_when_its_evidence_changes() {
    for (question, answer, suggested) in [
        ("water", json!("ceiling"), "destroyed"),
        ("water_inches", json!(2), "minor"),
        ("worse", json!(["contaminated"]), "major"),
        ("harm", json!("structural"), "major"),
        ("accessible", json!("no"), "inaccessible"),
        ("dwelling", json!("multi"), "minor"),
    ] {
        let mut filling = overruled();
        filling.set(question, answer).unwrap();
        assert_eq!(level(&filling), suggested, "{question}");
        assert!(faulty(&filling).contains(&"agree".to_owned()), "{question}");
        filling.set("agree", json!("no")).unwrap();
        assert!(faulty(&filling).ends_with(&["override".to_owned(), "reason".to_owned()]));
    }
    let mut filling = overruled();
    filling.set("cause", json!("wind")).unwrap();
    filling.set("harm", json!("nonstructural")).unwrap();
    assert_eq!(faulty(&filling), ["agree"]);
}

#[test]
fn an_override_outlasts_changes_that_it_was_not_about() {
    let mut filling = overruled();
    filling.set("water", json!("below_outlets")).unwrap();
    filling.set("tenure", json!("renter")).unwrap();
    filling.set_language("Español (es)");
    let saved = built_in("residential").fill(&filling.answers(), circumstances());
    assert_eq!(saved.errors(), []);
    assert_eq!(level(&saved), "affected");
}

#[test]
fn a_revisit_keeps_an_override_until_its_evidence_changes() {
    let mut revisit = built_in("residential").start(&overruled().for_revisit(), circumstances());
    assert_eq!(revisit.answers(), overruled().answers());
    revisit.set("water", json!("outlets")).unwrap();
    assert_eq!(level(&revisit), "major");
    assert_eq!(faulty(&revisit), ["agree"]);
}

#[test]
fn an_override_lapses_when_another_edits_water_is_merged_in() {
    let form = built_in("residential");
    let mut answers = overruled().answers();
    answers.insert("water".to_owned(), json!("ceiling"));
    let mut merged = form.fill(&answers, circumstances());
    assert_eq!(merged.errors(), []);
    assert_eq!(level(&merged), "destroyed");
    assert!(merged.shown().iter().any(|shown| shown.path == "override_lapsed"));

    let revisit = form.start(&merged.for_revisit(), circumstances());
    assert_eq!(faulty(&revisit), ["override", "reason"]);

    for (question, answer) in [("agree", "yes"), ("agree", "no"), ("override", "major")] {
        merged.set(question, json!(answer)).unwrap();
    }
    assert_eq!(level(&merged), "major");
}

#[test]
fn an_override_from_a_program_stands_with_no_record_of_its_evidence() {
    let mut answers = overruled().answers();
    assert!(answers.remove("overruled_evidence").is_some());
    let sent = built_in("residential").fill(&answers, circumstances());
    assert_eq!(sent.errors(), []);
    assert_eq!(level(&sent), "affected");
}

#[test]
fn new_counts_of_casualties_are_to_be_confirmed_again() {
    for count in ["injuries", "fatalities"] {
        let given = json!({"area": "Wynne", "injuries": 3, "fatalities": 0, "confirmed": "yes"});
        let mut filling = fill(built_in("casualties"), given);
        assert_eq!(filling.errors(), []);
        filling.set(count, json!(9)).unwrap();
        assert_eq!(faulty(&filling), ["confirmed"]);
    }
}

#[test]
fn a_flooded_home_counts_as_insured_only_against_flood() {
    let seen = json!({"water": "outlets", "dwelling": "multi", "units": 4, "home_insurance": "yes", "flood_insurance": "no"});
    let found = finding("residential", &home(), &seen);
    assert_eq!([attribute(&found, "insured"), attribute(&found, "units")], [json!("no"), json!(4)]);
}

#[test]
fn a_business_and_a_public_site_add_up_their_costs() {
    let shop = json!({"name": "Feed store", "damage": "minor", "open": "limited"});
    assert_eq!(finding("business", &shop, &json!({})).loss_cents, None);
    assert_eq!(
        finding("business", &shop, &json!({"building_loss": 0.1, "contents_loss": "1,200.20"}))
            .loss_cents,
        Some(120_030)
    );
    let bridge = json!({"applicant": "County", "site": "Bridge 4", "category": "C", "description": "Deck gone", "service": "red"});
    let items = json!({"item": [{"work": "Deck", "amount": 0.1}, {"work": "Rail", "amount": 0.2}]});
    assert_eq!(attribute(&finding("pa-site", &bridge, &items), "cost"), 0.3);
}

/// Each form, its collection, answers that always stand, and those that make it green, yellow and red.
fn colours() -> Vec<(&'static str, &'static str, Value, [Value; 3])> {
    let by = |question: &str, answers: [&str; 3]| answers.map(|answer| json!({question: answer}));
    let chosen = |question| by(question, ["green", "yellow", "red"]);
    let beds = |occupancies: [u32; 3]| occupancies.map(|occupancy| json!({"occupancy": occupancy}));
    let conditions = json!({"address": "1 Main St", "event": "earthquake", "collapse": "minor", "leaning": "severe",
                            "racking": "minor", "falling": "moderate", "ground": "minor", "restrictions": "Keep off the porch"});
    let mut all = vec![
        ("usgs", "usgs", json!({"magnitude": 7.6}), by("alert_level", ["green", "orange", "red"])),
        ("quick", "damage", json!({}), by("damage", ["none", "minor", "destroyed"])),
        ("residential", "damage", home(), by("water", ["none", "crawlspace", "outlets"])),
        (
            "business",
            "damage",
            json!({"name": "Mill", "open": "closed"}),
            by("damage", ["none", "affected", "major"]),
        ),
        (
            "public",
            "damage",
            json!({"building": "single", "address": "3 Oak", "water": "none"}),
            by("seen", ["nothing", "holes", "fallen"]),
        ),
        (
            "public",
            "damage",
            json!({"building": "multi", "address": "3 Oak", "seen": "nothing"}),
            by("water", ["none", "low", "high"]),
        ),
        ("safety", "placards", conditions, chosen("placard")),
        (
            "pa-site",
            "public-assistance",
            json!({"applicant": "City", "site": "Park", "category": "G", "description": "Trees"}),
            chosen("service"),
        ),
        (
            "shelter",
            "shelters",
            json!({"name": "Gym", "open": "yes", "capacity": 100}),
            beds([50, 51, 100]),
        ),
        (
            "shelter",
            "shelters",
            json!({"name": "Gym", "open": "yes", "capacity": 100}),
            [
                json!({"open": "no", "occupancy": 130}),
                json!({"occupancy": 99}),
                json!({"occupancy": 130}),
            ],
        ),
        (
            "hospital",
            "hospitals",
            json!({"name": "Mercy", "operating": "yes", "capacity": 80}),
            [json!({"occupancy": 79}), json!({"occupancy": 80}), json!({"operating": "diverting"})],
        ),
        (
            "casualties",
            "casualties",
            json!({"area": "Wynne", "injuries": 0, "fatalities": 0}),
            [
                json!({}),
                json!({"injuries": 3, "confirmed": "no"}),
                json!({"fatalities": 1, "confirmed": "yes"}),
            ],
        ),
        (
            "communications",
            "communications",
            json!({"name": "Tower 2", "emergency": "yes", "commercial": "down"}),
            [json!({"commercial": "up"}), json!({}), json!({"emergency": "no"})],
        ),
    ];
    let utility = || json!({"provider": "Co-op"});
    let named = || json!({"name": "Fairground"});
    let stated = [
        ("electricity", "electricity", utility()),
        ("natural-gas", "natural-gas", utility()),
        ("water", "water", utility()),
        ("private-sector", "private-sector", json!({"company": "Hardware", "open": "yes"})),
        (
            "road",
            "roads",
            json!({"road": "US 64", "miles_closed": 2.5, "draw": "yes", "extent": "35 -90;35.1 -90"}),
        ),
        ("rail", "rail", json!({"owner": "Short line", "community_impact": ["hazmat", "fire"]})),
        (
            "waterway",
            "waterways",
            json!({"river": "White", "estimated_fix": "2026-03-10T08:00:00-05:00"}),
        ),
        ("airport", "air", json!({"airport": "AWM", "runway_feet": 6000})),
        ("area-command", "area-command", named()),
        ("staging-area", "staging-areas", named()),
        ("pod", "pods", named()),
        ("jrsoi", "jrsoi", named()),
        (
            "evacuation",
            "evacuation",
            json!({"area": "Levee district", "ends_at": "2026-03-10T08:00:00-05:00"}),
        ),
        ("fuel", "fuel", json!({"owner": "Depot"})),
        ("mrp", "mrps", json!({"name": "Boat team", "owner": "Fire", "daily_cost": 4200})),
    ];
    all.extend(
        stated.map(|(form, collection, usual)| (form, collection, usual, chosen("condition"))),
    );
    all
}

#[test]
fn each_form_colours_its_collection() {
    for (form, collection, usual, cases) in colours() {
        for (colour, changes) in ["green", "yellow", "red"].into_iter().zip(cases) {
            let found = finding(form, &usual, &changes);
            assert_eq!(
                (&*found.collection, found.rating.status.as_str()),
                (collection, colour),
                "{form} {changes}"
            );
            assert!(
                found.attributes.iter().any(|property| !property.value.is_null())
                    || form == "quick"
            );
        }
    }
}

#[test]
fn a_status_that_is_worked_out_is_right_on_each_side_of_its_boundaries() {
    let gym = json!({"name": "Gym", "open": "yes", "capacity": 5});
    let ward = json!({"name": "Mercy", "operating": "yes", "capacity": 80});
    let town = json!({"area": "Wynne", "injuries": 0, "fatalities": 0});
    let tower = json!({"name": "Tower 2"});
    let quake = json!({"magnitude": 7.6});
    for (form, usual, changes, colour) in [
        ("shelter", &gym, json!({"occupancy": 0}), "green"),
        ("shelter", &gym, json!({"occupancy": 2}), "green"),
        ("shelter", &gym, json!({"occupancy": 3}), "yellow"),
        ("shelter", &gym, json!({"occupancy": 4}), "yellow"),
        ("shelter", &gym, json!({"occupancy": 5}), "red"),
        ("hospital", &ward, json!({"occupancy": 0}), "green"),
        ("hospital", &ward, json!({"occupancy": 81}), "yellow"),
        ("hospital", &ward, json!({"operating": "no"}), "red"),
        ("casualties", &town, json!({"confirmed": "yes"}), "green"),
        ("casualties", &town, json!({"fatalities": 1, "confirmed": "no"}), "yellow"),
        ("casualties", &town, json!({"injuries": 1, "confirmed": "yes"}), "red"),
        ("communications", &tower, json!({"emergency": "yes", "commercial": "limited"}), "yellow"),
        ("communications", &tower, json!({"emergency": "no", "commercial": "up"}), "yellow"),
        ("communications", &tower, json!({"emergency": "no", "commercial": "limited"}), "red"),
        ("usgs", &quake, json!({"alert_level": "yellow"}), "yellow"),
        ("usgs", &quake, json!({"alert_level": "pending"}), "unknown"),
        ("usgs", &quake, json!({}), "unknown"),
    ] {
        assert_eq!(
            finding(form, usual, &changes).rating.status.as_str(),
            colour,
            "{form} {changes}"
        );
    }
}

#[test]
fn every_form_has_a_scenario_and_every_attribute_that_can_be_observed_has_a_question() {
    let tried: BTreeSet<_> = colours().into_iter().map(|(form, ..)| form).collect();
    assert_eq!(tried, built_in_forms().iter().map(|form| form.id().as_str()).collect());
    let feeds = || built_in_forms().iter().flat_map(|form| &form.definition().feeds);
    for eei in catalogue().iter() {
        for name in eei.attributes.iter().map(|attribute| &attribute.name) {
            assert!(
                feeds().any(|feed| feed.collection == eei.id && feed.attributes.contains_key(name)),
                "{}.{name}",
                eei.id
            );
        }
    }
}
