//! The server's part of the form editor: drafts, what publishing would change, and the download.

use std::{fs, io::Cursor};

use reqwest::blocking::multipart::{Form, Part};
use serde_json::{Value, json};

use super::assert_has;
use crate::harness::{Reply, Server, Staff, at, between, public_data, quick, stepped, workbook};

fn about(staff: &Staff, path: &str, form: &str) -> Reply {
    let address = reqwest::Url::parse_with_params("a:", [("form", form)]).unwrap();
    staff.get(&format!("{path}?{}", address.query().unwrap()))
}

fn read(staff: &Staff, form: &str) -> Value {
    about(staff, "editor/draft", form).json()
}

fn open(staff: &Staff, form: &str) -> Value {
    staff.act("editor", &[("form", form)]);
    read(staff, form)
}

fn save(staff: &Staff, draft: &Value) -> Value {
    let file = Part::bytes(draft["definition"].to_string().into_bytes()).file_name("draft");
    let fields = Form::new().text("number", draft["number"].to_string()).part("file", file);
    Reply::to(staff.request("POST", "editor/draft").multipart(fields)).json()
}

fn question<'a>(draft: &'a mut Value, name: &str) -> &'a mut Value {
    let all = draft["definition"]["questions"].as_array_mut().unwrap();
    all.iter_mut().find(|own| own["name"] == name).unwrap()
}

fn decide(staff: &Staff, form: &str, what: &str) -> Reply {
    let standing = staff.field(&format!("editor/changes?form={form}"), "standing");
    staff.post("editor/changes", &[("form", form), ("standing", &standing), ("do", what)])
}

fn upload(staff: &Staff, files: Vec<(String, Vec<u8>)>, what: &'static str) -> Reply {
    let names = ["file"].into_iter().chain(std::iter::repeat("attached"));
    let fields =
        names.zip(files).fold(Form::new().text(what, "yes"), |all, (own, (name, bytes))| {
            all.part(own, Part::bytes(bytes).file_name(name))
        });
    Reply::to(staff.request("POST", "forms").multipart(fields))
}

/// Saves a draft as it was given, downloads it, and opens the download. Gives the draft before and after.
fn through_and_back(staff: &Staff, id: &str) -> [Value; 2] {
    let before = read(staff, id);
    assert_eq!(save(staff, &before)["definition"], Value::Null);
    assert_eq!(read(staff, id)["definition"], before["definition"], "{id}");
    let book = about(staff, "editor/download", id);
    assert_eq!(book.status, 200, "{id}: {}", book.text());
    let other = Server::running();
    let theirs = Staff::of(&other);
    upload(&theirs, vec![(format!("{id}.xlsx"), book.body)], "edit").json();
    [before, read(&theirs, id)].map(|mut own| own["definition"].take())
}

#[test]
fn every_built_in_form_goes_through_the_editor_and_its_download_unchanged() {
    let server = Server::running();
    let (staff, listed) = (Staff::of(&server), server.run(&["form", "list"]));
    let ids = Vec::from_iter(listed.lines().map(|line| line.split('\t').next().unwrap()));
    assert_eq!(ids.len(), 26);
    for id in ids {
        open(&staff, id);
        let [before, after] = through_and_back(&staff, id);
        assert_eq!(before, after, "{id}");
        assert_has(&staff.page(&format!("editor/changes?form={id}")), &["same as the published"]);
    }
}

#[test]
fn every_accepted_xlsform_goes_through_the_editor_and_its_download_unchanged() {
    let Some(folder) = public_data("xlsforms") else { return };
    let expected: Value =
        fs::read_to_string(folder.join("expected.json")).unwrap().parse().unwrap();
    let accepted = expected.as_object().unwrap().iter().filter(|(_, own)| own["accepted"] == true);
    let (server, mut wrong, mut count) = (Server::running(), Vec::new(), 0);
    let staff = Staff::of(&server);
    for (name, _) in accepted {
        let files = || vec![(name.clone(), fs::read(folder.join(name)).unwrap())];
        upload(&staff, files(), "publish").json();
        let opened = upload(&staff, files(), "edit").json();
        let address =
            reqwest::Url::parse(&(server.url() + opened["go"].as_str().unwrap())).unwrap();
        let id = address.query_pairs().next().unwrap().1;
        let [before, after] = through_and_back(&staff, &id);
        let changes = about(&staff, "editor/changes", &id);
        assert_has(&changes.text(), &["same as the published"]);
        wrong.extend((before != after).then(|| format!("{name}\n{before}\n{after}")));
        count += 1;
    }
    assert_eq!((count, wrong.join("\n")), (47, String::new()));
}

#[test]
fn publishing_says_what_it_does_to_drafts_exports_and_totals() {
    let server = Server::running();
    let (staff, team) = (Staff::of(&server), server.api("assessor"));
    team.sync(&[quick(json!({"damage": "major", "loss": 500, "notes": "Porch"}))]);
    let mut draft = open(&staff, "quick");
    question(&mut draft, "contact")["private"] = json!(false);
    question(&mut draft, "notes")["required"] = json!(true);
    let all = draft["definition"]["questions"].as_array_mut().unwrap();
    all.retain(|own| own["name"] != "loss");
    all.push(
        json!({"name": "pets", "type": "integer", "label": "<b>Pets", "relevant": "${pet} = 1"}),
    );
    let last = all.len() - 1;
    let saved = save(&staff, &draft);
    let faults = saved["faults"].as_array().unwrap();
    let fault = faults.iter().find(|own| own["question"] == last).unwrap();
    assert_eq!((&fault["column"], &fault["isFatal"]), (&json!("relevant"), &json!(true)));
    decide(&staff, "quick", "publish").assert_error(400, "invalid", "cannot be published yet");

    draft["number"] = saved["number"].clone();
    question(&mut draft, "pets")["relevant"] = json!("${damage} = 'major'");
    draft["definition"]["feeds"][0].as_object_mut().unwrap().remove("loss");
    assert_eq!(save(&staff, &draft)["faults"], json!([]));
    let page = staff.page("editor/changes?form=quick");
    assert_has(
        &page,
        &[
            "The declaration needs the loss, which new reports would no longer give.",
            "(contact) is no longer private, so partners will see its new answers.",
            "Added: “&#60;b&#62;Pets” (pets).",
            "(notes) is now required.",
            "A draft that is moved loses its answers to loss.",
            "A draft that is moved may have to answer notes.",
            "Earlier reports are blank in the new columns: pets.",
            "Earlier answers stay, and new reports are blank, in loss.",
            "New reports may count differently in ",
            "1 report that is already filed counts as before.",
        ],
    );
    decide(&staff, "quick", "publish").json();
    assert_eq!(
        team.sync(&[quick(json!({"damage": "major", "notes": "Roof", "pets": 2}))]),
        ["accepted"]
    );
    let eoc = server.api("eoc");
    assert_eq!(eoc.column("form-quick", "pets"), [Value::Null, json!(2)]);
    assert_eq!(eoc.column("form-quick", "loss"), [json!(500.0), Value::Null]);
}

#[test]
fn nobody_saves_over_publishes_or_discards_what_they_have_not_seen() {
    let server = Server::running();
    let (first, second) = (Staff::of(&server), super::admin(&server));
    let (mut mine, mut theirs) = (open(&first, "quick"), open(&second, "quick"));
    let standing = first.field("editor/changes?form=quick", "standing");
    question(&mut theirs, "notes")["label"] = json!("Theirs");
    question(&mut mine, "notes")["label"] = json!("Mine");
    save(&second, &theirs);
    let refused = save(&first, &mine);
    assert_eq!((&refused["definition"], &refused["who"]), (&theirs["definition"], &json!("chief")));
    for what in ["publish", "discard"] {
        let fields = [("form", "quick"), ("standing", &standing), ("do", what)];
        first.post("editor/changes", &fields).assert_error(400, "invalid", "has changed since");
    }
    let newer = "id: quick\ntitle: Other\nquestions: [{name: a, type: text, label: A}]";
    let files = || vec![("quick.yaml".to_owned(), newer.into())];
    upload(&first, files(), "edit").assert_error(400, "invalid", "changes by chief");
    upload(&first, files(), "publish").json();
    assert_eq!(open(&first, "quick")["definition"], theirs["definition"]);
    assert_has(&first.page("editor/changes?form=quick"), &["Another version was published"]);
    decide(&first, "quick", "discard").json();
    assert_eq!(read(&second, "quick")["definition"]["title"], "Other");

    assert_eq!(
        server.api("assessor").get("/eoc/incidents/flood/editor/draft?form=quick").status,
        403
    );
    first.post("editor", &[("title", "Quick")]).assert_error(400, "invalid", "already named quick");
    first.upload("editor/draft", "[1").assert_error(400, "invalid", "This is no form");
}

#[test]
fn attached_files_stay_with_a_draft_and_come_down_with_it() {
    let server = Server::running();
    let staff = Staff::of(&server);
    let form = workbook(&[("survey", "type|name|label\nselect_one_from_file wells.csv|well|Well")]);
    let wells = "name,label\nw1,\"North, deep\"\n";
    upload(&staff, vec![("wells.xlsx".into(), form), ("wells.csv".into(), wells.into())], "edit")
        .json();
    let mut draft = read(&staff, "wells");
    question(&mut draft, "well")["label"] = json!("Which well?");
    save(&staff, &draft);
    let preview = staff.act("editor/preview", &[("form", "wells")]).to_string();
    assert_has(&preview, &["Which well?", "North, deep"]);
    let mut zip =
        zip::ZipArchive::new(Cursor::new(staff.get("editor/download?form=wells").body)).unwrap();
    assert!(zip.by_name("form-wells.xlsx").is_ok());
    let csv = std::io::read_to_string(zip.by_name("wells.csv").unwrap()).unwrap();
    assert_eq!(csv.replace(['\u{feff}', '\r'], ""), wells);
    assert_eq!(between(&staff.page("forms"), "editor?form=", "\""), ["wells"]);
}

#[test]
fn a_level_that_can_be_missed_and_a_loss_from_one_row_are_warned_of() {
    let server = Server::running();
    let staff = Staff::of(&server);
    let mut draft = open(&staff, "quick");
    question(&mut draft, "damage")["required"] = json!(false);
    let loss = question(&mut draft, "loss");
    *loss = json!({"name": "barns", "type": "repeat", "label": "Barns", "questions": [loss]});
    let cautions = save(&staff, &draft)["cautions"].to_string();
    assert_has(
        &cautions,
        &["only its first answer would give the loss", "gives the level and is not required"],
    );

    decide(&staff, "quick", "publish").json();
    server
        .api("assessor")
        .sync(&[quick(json!({"damage": "major"})), at(quick(json!({})), stepped(50, 0))]);
    assert_has(
        &staff.page("/eoc/?incident=flood"),
        &["From 1 verified site", "1 more site has no level"],
    );
    assert_has(&staff.page("papers/summary"), &["1 site that has no level of damage"]);
}
