//! A batch with something wrong in it gets a reason, and loses nothing.

use serde_json::json;

use crate::harness::{Server, quick, with};

#[test]
fn malformed_json_is_refused_with_its_place() {
    let server = Server::running();
    let assessor = server.api("assessor");
    assessor.send("POST", "~/sync", "{\"revisions\": [\n{").assert_error(400, "invalid", "line 2");
    assessor.send("POST", "~/sync", "{\"reports\": []}").assert_error(400, "invalid", "revisions");
    assessor.send("POST", "~/sync", "").assert_error(400, "invalid", "not valid JSON");
}

#[test]
fn each_revision_of_a_batch_gets_its_own_verdict() {
    let server = Server::running();
    let good = || quick(json!({"damage": "major"}));
    let point = |lon, lat| json!({"type": "Point", "coordinates": [lon, lat]});
    let cases = [
        (good(), "accepted", ""),
        (with(good(), "geometry", json!(null)), "accepted", ""),
        (with(good(), "geometry", point(35.1, -90.5)), "held", "latitude -90.5"),
        (with(good(), "geometry", point(400.0, 35.0)), "held", "longitude 400"),
        (with(good(), "form", json!("roof")), "held", "no form named roof"),
        (with(good(), "form_version", json!("v9")), "held", "unknown form version"),
        (quick(json!({})), "held", "damage: An answer is required"),
        (quick(json!({"damage": "awful"})), "held", "\"awful\" is not one of the choices"),
        (quick(json!({"damage": "minor", "roof": 1})), "held", "roof: the form quick has no such"),
        (with(good(), "id", json!("7")), "rejected", "id: "),
        (with(good(), "observed_at", json!("yesterday")), "rejected", "observed_at: "),
        (json!(42), "rejected", "malformed"),
    ];
    let batch: Vec<_> = cases.iter().map(|(revision, ..)| revision.clone()).collect();
    let receipts = server.api("assessor").receipts(&batch);
    assert_eq!(receipts.len(), cases.len());
    for (receipt, (revision, status, reason)) in receipts.iter().zip(&cases) {
        assert_eq!(
            (&receipt["id"], &receipt["status"]),
            (&revision["id"], &json!(status)),
            "{receipt}"
        );
        assert!(receipt["reason"].as_str().unwrap_or("").contains(reason), "{receipt}");
    }

    let eoc = server.api("eoc");
    assert_eq!(eoc.features("damage").len(), 2);
    assert_eq!(server.api("assessor").sync(&batch[..9]), ["duplicate"; 9]);
    let held =
        eoc.get(&format!("/eoc/incidents/flood/reports/{}", batch[7]["report"].as_str().unwrap()));
    assert!(held.text().contains("Held") && held.text().contains("awful"));
}

#[test]
fn a_known_id_with_other_content_is_rejected_and_overwrites_nothing() {
    let server = Server::running();
    let (assessor, first) = (server.api("assessor"), quick(json!({"damage": "major"})));
    let other = with(first.clone(), "answers", json!({"damage": "none"}));
    assert_eq!(assessor.sync(&[first, other]), ["accepted", "rejected"]);
    assert_eq!(assessor.column("damage", "damage"), ["major"]);
}
