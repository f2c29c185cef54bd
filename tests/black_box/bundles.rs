//! Work that reaches the server as a file, on another phone, or as radio text.

use serde_json::{Value, json};
use sizeup_mobile::device::{Change, views::Delivery};
use sizeup_shared::{
    bundle::{DEFAULT_PART_BYTES, find_parts},
    place::{Fix, Geometry},
};

use crate::harness::{
    Phone, REFERENCE_FORM, Server, Staff, edit, jpeg, noise, reference_answers, reference_place,
    stderr, stdout,
};

fn import(server: &Server, bytes: impl AsRef<[u8]>) -> String {
    server.run(&["bundle", "import", &server.file("bundle", bytes)])
}

fn refusal(server: &Server, bytes: impl AsRef<[u8]>) -> String {
    server.refuse(&["bundle", "import", &server.file("bundle", bytes)])
}

fn radio(phone: &Phone) -> String {
    phone.device.radio(phone.incident, DEFAULT_PART_BYTES, false).unwrap().concat()
}

fn history(server: &Server, report: impl std::fmt::Display) -> Vec<Value> {
    server.api("eoc").get(&format!("~/reports/{report}")).json()["revisions"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn a_file_keeps_its_author_and_is_stored_once_however_it_comes() {
    let mut server = Server::running();
    let mut author = Phone::joining(&server.join_link(&["--team", "North"]));
    let mut carrier = Phone::joining(&server.join_link(&["--team", "South"]));
    server.kill();
    let report = author.file(json!({"damage": "major", "contact": "555-0100"}), &[jpeg(1, 400)]);
    let bundle = author.device.bundle(author.incident, true).unwrap();
    carrier.device.carry(&bundle.bytes).unwrap();
    assert_eq!((carrier.home().unsent.reports, carrier.home().unsent.photos), (1, 1));

    server.start();
    carrier = carrier.restart();
    carrier.sync().unwrap();
    assert_eq!(carrier.device.carried(carrier.incident).unwrap()[0].delivery, Delivery::Sent);
    assert!(
        carrier.home().reports.is_empty(),
        "another team's report is not the carrier's to read"
    );
    assert!(server.run(&["verify"]).contains("1 report and 1 photo"));
    assert_eq!(
        import(&server, &bundle.bytes),
        "0 revisions stored, 0 held for review, 1 already here; 1 photo."
    );
    author.sync().unwrap();
    assert_eq!(author.row(report).delivery, Delivery::Sent);
    let logged = history(&server, report);
    assert_eq!(
        (logged.len(), &logged[0]["team"], &logged[0]["relayed"]),
        (1, &json!("North"), &json!(false))
    );
    assert_eq!(server.api("eoc").column("form-quick", "contact"), ["555-0100"]);
}

#[test]
fn a_bundle_that_is_changed_or_not_this_servers_stores_nothing() {
    let (server, other) = (Server::running(), Server::running());
    let (phone, mut carrier) = (Phone::of(&server), Phone::of(&other));
    phone.file(json!({"damage": "major"}), &[jpeg(1, 64)]);
    let whole = phone.device.bundle(phone.incident, true).unwrap().bytes;
    for at in [150, whole.len() - 9] {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        assert!(refusal(&server, &changed).contains("changed or damaged"));
        assert!(
            carrier.device.carry(&changed).unwrap_err().to_string().contains("changed or damaged")
        );
    }
    assert!(refusal(&server, &whole[..whole.len() - 9]).contains("cut short"));
    assert!(refusal(&server, "Dear EOC").contains("neither a Sizeup bundle"));
    assert!(refusal(&other, &whole).contains("has not joined flood at this server"));

    carrier.device.carry(&whole).unwrap();
    let own = carrier.file(json!({"damage": "minor"}), &[]);
    carrier.sync().unwrap();
    assert!(
        matches!(&carrier.device.carried(carrier.incident).unwrap()[0].delivery, Delivery::Rejected(why) if why.contains("has not joined"))
    );
    assert_eq!(carrier.row(own).delivery, Delivery::Sent);

    server.revoke_newest("device");
    Staff::of(&server).upload("exchange", whole).assert_error(400, "invalid", "revoked");
    assert!(server.run(&["verify"]).contains("0 reports and 0 photos"));
}

#[test]
fn radio_sends_the_worst_first_and_a_missing_part_is_named_until_it_comes() {
    let server = Server::running();
    let phone = Phone::of(&server);
    for damage in ["none", "minor", "destroyed", "major"] {
        phone.file(
            json!({"damage": damage, "notes": noise(if damage == "minor" { 1_600 } else { 320 })}),
            &[],
        );
    }
    let parts = phone.device.radio(phone.incident, 850, false).unwrap();
    assert!(
        phone
            .device
            .radio(phone.incident, 850, false)
            .unwrap_err()
            .to_string()
            .contains("Nothing new")
    );
    assert_eq!(phone.device.radio(phone.incident, 850, true).unwrap(), parts);
    let (eoc, total) = (server.api("eoc"), parts.len());

    let output =
        server.command(&["bundle", "import", &server.file("first", &parts[0])]).output().unwrap();
    assert!(
        stdout(&output).starts_with("1 revision stored")
            && stderr(&output).contains("lacks parts 2, 3"),
        "{}",
        stderr(&output)
    );
    assert_eq!(eoc.column("damage", "damage"), ["destroyed"]);

    // The long report runs over parts 3 and 4.
    let rest = String::from_iter(
        parts
            .iter()
            .enumerate()
            .skip(1)
            .rev()
            .map(|(index, part)| if index == 3 { &part[..200] } else { part }),
    );
    assert!(
        refusal(&server, rest)
            .contains(&format!("still lacks part 4 (it came damaged) of {total}"))
    );
    assert_eq!(eoc.column("damage", "damage"), ["destroyed", "major", "none"]);
    let reply = server.api("assessor").send("POST", "~/bundles", parts[3].clone()).json();
    assert_eq!(
        (&reply["results"][0]["status"], &reply["problems"]),
        (&json!("accepted"), &json!([]))
    );
    assert_eq!(eoc.features("damage").len(), 4);
}

const SECRETS: &str = "
id: quick
title: Secrets
questions:
  - { name: damage, type: text, label: Damage }
  - { name: owner, type: text, label: Owner, private: true, required: true }
  - { name: initial, type: calculate, calculation: 'substr(${owner}, 0, 3)' }
  - { name: photos, type: image, label: Photos, required: true }
  - name: people
    type: repeat
    label: People
    questions: [{ name: age, type: integer, label: Age }, { name: who, type: text, label: Name, private: true, required: true }]
";

#[test]
fn private_answers_follow_the_radio_with_no_conflict_even_after_a_correction() {
    let server = Server::running();
    server.manage(&["form", "publish", &server.file("secrets.yaml", SECRETS)]);
    let (mut phone, mut teammate, eoc) =
        (Phone::of(&server), Phone::of(&server), server.api("eoc"));
    let report = phone.file(
        json!({"damage": "major", "owner": "Quill", "people": [{"age": 70, "who": "Quince"}]}),
        &[jpeg(1, 64)],
    );
    assert!(import(&server, radio(&phone)).starts_with("1 revision stored, 0 held"));
    let heard = history(&server, report)[0]["revision"].clone();
    assert_eq!(heard["answers"], json!({"damage": "major", "people": [{"age": 70}]}));

    teammate.sync().unwrap();
    assert_eq!(
        eoc.sync(&[edit(&heard, json!({"damage": "destroyed", "people": [{"age": 70}]}))]),
        ["accepted"]
    );
    phone.sync().unwrap();
    teammate.sync().unwrap();
    let shown = &eoc.features("form-quick")[0]["properties"];
    assert_eq!(
        json!([
            shown["damage"],
            shown["owner"],
            shown["initial"],
            shown["conflict"],
            shown["photo_count"]
        ]),
        json!(["destroyed", "Quill", "Qui", false, 1])
    );
    for phone in [&phone, &teammate] {
        assert_eq!(
            phone.view(report).content.answers["people"],
            json!([{"age": 70, "who": "Quince"}])
        );
    }
    assert_eq!(history(&server, report).len(), 2);
    assert!(server.run(&["verify"]).contains("1 report and 1 photo"));
}

#[test]
fn only_its_own_team_can_complete_a_report_and_only_in_its_gaps() {
    let server = Server::running();
    let phone = Phone::of(&server);
    let report = phone.file(json!({"damage": "major", "contact": "555-0100"}), &[]);
    import(&server, radio(&phone));
    let whole = json!(phone.device.revisions(phone.incident, report).unwrap()[0]);
    let stranger = server.api_with(&["--role", "assessor", "--team", "Other"]);
    assert_eq!(stranger.sync(std::slice::from_ref(&whole)), ["rejected"]);
    let mut altered = whole.clone();
    altered["answers"]["damage"] = json!("none");
    assert_eq!(
        server.api("assessor").sync(&[altered, whole.clone(), whole]),
        ["rejected", "accepted", "duplicate"]
    );
}

#[test]
fn a_hundred_reference_reports_take_at_most_150_bytes_each() {
    let server = Server::running();
    server.manage(&["form", "publish", &server.file("reference.yaml", REFERENCE_FORM)]);
    let (phone, mut random) = (Phone::of(&server), fastrand::Rng::with_seed(1));
    for _ in 0..100 {
        let report =
            phone.device.start_draft(phone.incident, &"reference".parse().unwrap()).unwrap();
        let geometry = Geometry::Point(reference_place(&mut random).into());
        phone
            .device
            .change_draft(
                report,
                Change::Place { geometry, fix: Fix::gps(f64::from(random.u8(30..200)) / 10.0) },
            )
            .unwrap();
        phone.answer(report, reference_answers(&mut random));
        phone.device.submit(report).unwrap();
    }
    let text = radio(&phone);
    let parts = find_parts(&text).whole;
    let bytes: usize = parts.iter().map(|part| part.body.len()).sum();
    println!("{bytes} bytes, as {} characters in {} parts", text.len(), parts.len());
    assert!(bytes <= 150 * 100, "{bytes}");
    assert!(import(&server, text).starts_with("100 revisions stored"));
}
