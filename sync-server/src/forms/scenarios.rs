//! Each built-in form, filled as someone in the field would fill it.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use sizeup_shared::form::{Circumstances, Filling, Finding, Form};

use super::{built_in_forms, catalogue};

pub(crate) fn fill(form: &Form, given: Value) -> Filling {
    let circumstances =
        Circumstances::new(uuid::Uuid::nil().into(), "2026-03-08T14:05:00-06:00".parse().unwrap());
    form.start(&serde_json::from_value(given).unwrap(), circumstances)
}

/// The one finding of a report that has no errors.
#[track_caller]
fn finding(id: &str, usual: &Value, changes: &Value) -> Finding {
    let form = built_in_forms().iter().find(|form| form.id().as_str() == id).unwrap();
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

#[test]
fn the_public_is_told_to_call_911_in_both_languages() {
    let mut filling = fill(
        built_in_forms().iter().find(|form| form.id().as_str() == "public").unwrap(),
        json!({}),
    );
    let words = |filling: &Filling| {
        let shown = filling.shown().into_iter();
        let choices = |shown: &sizeup_shared::form::Shown| {
            Vec::from_iter(shown.choices.iter().flat_map(|all| all.iter()).map(|c| c.label.clone()))
        };
        shown
            .flat_map(|shown| [vec![shown.label.clone()], choices(&shown)].concat())
            .collect::<Vec<_>>()
    };
    let english = words(&filling);
    filling.set_language("Español (es)");
    let spanish = words(&filling);
    assert!(english[0].contains("call 911") && spanish[0].contains("al 911"));
    assert!(english.iter().zip(&spanish).all(|(english, spanish)| english != spanish));
}
