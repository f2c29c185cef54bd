//! Publishing forms to an incident that is under way.

use serde_json::{Value, json};
use sizeup_mobile::device::views::Delivery;
use sizeup_shared::ReportId;

use crate::harness::{Phone, Server, jpeg, quick, with};

const FIRST: &str = "
  - { name: depth, type: integer, label: Depth }
  - { name: sandbags, type: text, label: Sandbags }
  - { name: wall, type: select_one, list: state, label: State }
lists: { state: [{ name: holding }, { name: seeping }] }";

const SECOND: &str = "
  - { name: depth, type: integer, label: Depth }
  - { name: crew, type: text, label: Crew, default: County }
  - { name: wall, type: select_one, list: state, label: State }
lists: { state: [{ name: holding }] }";

fn publish(server: &Server, questions: &str, options: &[&str]) {
    let file = server.path("levee.yaml");
    std::fs::write(&file, format!("id: levee\ntitle: Levee\nquestions:{questions}")).unwrap();
    server.run(
        &[&["form", "publish", file.to_str().unwrap(), "--incident", "flood"], options].concat(),
    );
}

fn draft(phone: &Phone, answers: Value) -> ReportId {
    let report = phone.device.start_draft(phone.incident, &"levee".parse().unwrap()).unwrap();
    phone.answer(report, answers);
    report
}

fn levee(answers: Value) -> Value {
    with(quick(answers), "form", json!("levee"))
}

#[test]
fn work_on_an_old_version_finishes_or_moves_and_keeps_its_columns_f1_f2() {
    let server = Server::running();
    publish(&server, FIRST, &[]);
    let mut phone = Phone::of(&server);
    let [unsent, stays, moves] = [1, 2, 3]
        .map(|depth| draft(&phone, json!({"depth": depth, "sandbags": "200", "wall": "seeping"})));
    phone.device.submit(unsent).unwrap();
    publish(&server, SECOND, &[]);
    phone.sync().unwrap();

    phone.device.submit(stays).unwrap();
    assert_eq!(phone.device.draft(moves).unwrap().newer, Some(1));
    phone.device.move_draft(moves).unwrap();
    assert!(
        phone
            .device
            .submit(moves)
            .unwrap_err()
            .to_string()
            .contains("\"seeping\" is not one of the choices")
    );
    phone.answer(moves, json!({"wall": "holding"}));
    phone.device.submit(moves).unwrap();
    phone.sync().unwrap();

    let column = |name| json!(server.api("eoc").column("form-levee", name));
    assert_eq!(column("depth"), json!([1, 2, 3]));
    assert_eq!(column("sandbags"), json!(["200", "200", null]));
    assert_eq!(column("wall"), json!(["seeping", "seeping", "holding"]));
    assert_eq!(column("crew"), json!([null, null, "County"]));
}

#[test]
fn a_report_held_for_its_form_counts_once_that_is_published_and_is_placed_by_it() {
    let server = Server::running();
    let eoc = server.api("eoc");
    let report = with(
        levee(json!({"breach": {"type": "Point", "coordinates": [-89.5279, 36.5864]}})),
        "geometry",
        Value::Null,
    );
    assert_eq!(eoc.sync(&[report]), ["held"]);
    publish(&server, " [{ name: breach, type: geopoint, label: Breach }]", &[]);
    assert_eq!(eoc.column("form-levee", "usng"), ["16S BF 73843 51966"]);
    server.run(&["verify"]);
}

#[test]
fn an_incident_chooses_the_forms_of_each_role() {
    let server = Server::running();
    let (mut assessor, mut public) =
        (Phone::of(&server), Phone::joining(&server.join_link(&["--role", "public"])));
    let listed = |phone: &mut Phone| {
        phone.sync().unwrap();
        phone.home().forms.iter().map(|form| form.id.as_str()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        [listed(&mut assessor), listed(&mut public)],
        ["quick residential business shelter", "quick public"]
    );
    assert_eq!(server.api("public").sync(&[levee(json!({}))]), ["rejected"]);

    publish(&server, FIRST, &["--to", "public"]);
    server.run(&["form", "offer", "road", "--incident", "flood", "--to", "assessor"]);
    server.run(&["form", "offer", "quick", "--incident", "flood", "--to", "nobody"]);
    let saved = public.file(json!({"damage": "minor"}), &[]);
    assert_eq!(
        [listed(&mut assessor), listed(&mut public)],
        ["residential business road shelter", "public levee"]
    );
    assert_eq!(public.row(saved).delivery, Delivery::Sent);
    assert!(server.run(&["form", "list", "--incident", "flood"]).contains("road\tassessor\t"));
    assert!(
        server
            .refuse(&["form", "offer", "raod", "--incident", "flood", "--to", "public"])
            .contains("did you mean road?")
    );
}

#[test]
fn making_a_question_private_hides_its_earlier_answers_and_photos() {
    let server = Server::running();
    let questions = |private| {
        format!(
            " [{{ name: owner, type: repeat, private: {private}, questions: [{{ name: phone, type: text }}, {{ name: card, type: image }}] }}]"
        )
    };
    publish(&server, &questions(false), &[]);
    let mut phone = Phone::of(&server);
    let report = draft(&phone, json!({"owner": [{"phone": "555-0100"}]}));
    let photo = format!(
        "~/photos/{}",
        phone.device.add_photo(report, "owner[1]/card", jpeg(1, 64)).unwrap()
    );
    phone.device.submit(report).unwrap();
    phone.sync().unwrap();

    let sees = |role| {
        let api = server.api(role);
        let routes = ["~/export/form-levee.geojson", "~/changes"]
            .map(|route| api.get(route).text().contains("555-0100"));
        (routes, api.get(&photo).status, api.get(&format!("{photo}/thumbnail")).status)
    };
    assert_eq!(sees("partner"), ([true; 2], 200, 200));
    publish(&server, &questions(true), &[]);
    assert_eq!([sees("partner"), sees("eoc")], [([false; 2], 404, 404), ([true; 2], 200, 200)]);
    server.run(&["verify"]);
}

#[test]
fn a_document_is_stored_as_it_is_and_never_served_as_a_page() {
    let server = Server::running();
    publish(&server, " [{ name: plan, type: file, label: Plan }]", &[]);
    let (mut phone, page) = (Phone::of(&server), b"<html><script>alert(1)</script>");
    server.api("eoc").put_photo(page).assert_error(415, "not_an_image", "not an image");
    let report = draft(&phone, json!({}));
    let file = phone.device.add_file(report, "plan", "Smith house.HTML", page.to_vec()).unwrap();
    phone.device.submit(report).unwrap();
    phone.sync().unwrap();

    let eoc = server.api("eoc");
    assert_eq!(eoc.column("form-levee", "plan"), [format!("{}.html", file.id)]);
    let served = eoc.get(&format!("~/photos/{}", file.id));
    assert_eq!(served.body, page);
    assert_eq!(
        [&served.headers["content-type"], &served.headers["content-disposition"]],
        ["application/octet-stream", "attachment"]
    );
    server.run(&["verify"]);
}
