//! What must not reach a role, by any route.

use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use crate::harness::{Api, Server, edit, jpeg, quick, with};

/// All that a caller can get to read about a report, errors included.
fn everything(caller: &Api, report: &Value) -> String {
    let id = report["report"].as_str().unwrap();
    let mut paths = ["~/changes", "~/audit", "~/summary", "/eoc/"].map(String::from).to_vec();
    paths.extend([format!("~/reports/{id}"), format!("/eoc/incidents/flood/reports/{id}")]);
    for collection in ["damage", "shelters", "form-quick", "form-shelter"] {
        paths.extend(
            ["", "?review=all"].map(|query| format!("~/export/{collection}.geojson{query}")),
        );
    }
    let mut read: String = paths.iter().map(|path| caller.get(path).text()).collect();
    let same_id = with(report.clone(), "answers", json!({}));
    let probes = json!({"revisions": [same_id, edit(report, json!({}))]});
    if !read.contains("received_at") {
        read += &caller.send("POST", "~/sync", probes.to_string()).text();
    }
    read
}

fn team(server: &Server, name: &str) -> Api {
    server.api_with(&["--role", "assessor", "--team", name])
}

#[test]
fn a_private_answer_reaches_only_staff_and_its_own_team() {
    let server = Server::running();
    let first = quick(json!({"damage": "major", "contact": "555-0101"}));
    let rivals = ["555-0102", "555-0103"]
        .map(|contact| edit(&first, json!({"damage": "major", "contact": contact})));
    let shelter = quick(json!({"name": "Gym", "open": "no", "poc": "555-0104"}));
    let author = team(&server, "North");
    author.sync(&[first.clone(), with(shelter, "form", json!("shelter"))]);
    author.sync(&rivals);

    for caller in [server.api("admin"), server.api("eoc"), team(&server, "North")] {
        let read = everything(&caller, &first);
        assert!((1..=4).all(|n| read.contains(&format!("555-010{n}"))));
    }
    for caller in [server.api("partner"), team(&server, "South")] {
        let read = everything(&caller, &first);
        assert!(read.contains("Gym") && !read.contains("555-010"), "{read}");
    }
    assert!(!everything(&server.api("public"), &first).contains("555-010"));
}

#[test]
fn a_layer_for_official_use_reaches_only_those_cleared_for_it() {
    let server = Server::running();
    let photo = jpeg(1, 64);
    let answers = json!({"name": "Safe house", "open": "no", "photos": [PhotoId::of(&photo)]});
    let (shelter, author) =
        (with(quick(answers), "form", json!("shelter")), server.api("assessor"));
    author.sync(std::slice::from_ref(&shelter));
    author.put_photo(&photo).json();
    let photo = format!("~/photos/{}", PhotoId::of(&photo));

    let cleared = server.api("partner");
    assert!(everything(&cleared, &shelter).contains("Safe house"));
    assert_eq!(cleared.get(&photo).status, 200);
    let other = server.api_with(&["--role", "partner", "--no-official-use"]);
    let read = everything(&other, &shelter);
    assert!(!read.contains("Safe house") && !read.contains("-90.049"), "{read}");
    assert_eq!([other.get(&photo).status, other.get(&(photo + "/thumbnail")).status], [404; 2]);
}

#[test]
fn a_public_device_can_neither_read_nor_change_anothers_report() {
    let server = Server::running();
    let (author, stranger, photo) = (server.api("public"), server.api("public"), jpeg(1, 64));
    let answers =
        json!({"damage": "major", "notes": "Key under mat", "photos": [PhotoId::of(&photo)]});
    let report = quick(answers.clone());
    assert_eq!(author.sync(std::slice::from_ref(&report)), ["accepted"]);
    author.put_photo(&photo).json();

    assert!(!everything(&stranger, &report).contains("Key under mat"));
    let withdrawal = with(edit(&report, answers), "withdrawn", json!(true));
    let usurper = with(quick(json!({"damage": "none"})), "report", report["report"].clone());
    assert_eq!(stranger.sync(&[withdrawal, usurper]), ["rejected"; 2]);
    stranger.sync(&[quick(json!({"damage": "none", "photos": [PhotoId::of(&photo)]}))]);
    assert_eq!(stranger.get(&format!("~/photos/{}", PhotoId::of(&photo))).status, 404);
    assert_eq!(
        author.get("~/changes").json()["changes"][0]["revisions"].as_array().unwrap().len(),
        1
    );

    // Until the EOC verifies it, it is in no feed.
    assert!(!everything(&server.api("partner"), &report).contains("Key under mat"));
    assert!(everything(&server.api("eoc"), &report).contains("Key under mat"));
}
