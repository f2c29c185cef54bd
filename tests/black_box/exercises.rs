//! An exercise's script, its marks, and the demo.

use serde_json::json;
use sizeup_mobile::device::{Start, views::Delivery};

use crate::harness::{Api, Phone, Reply, Server, Staff, Storage, between, eventually, filed};

const SCRIPT: &str = "Spring drill\n
No.,Scenario Time,Event Synopsis,Responsible Controller,Intended Player,Expected Action,Location,EEI
1,H+0:00,Wall down,Lead,north,Secret answer,\"35.1495, -90.049\",Damage
2,H+0:00:03,=Levee seeps,Lead,South,Report it,Mud Island,
3,H+9,Aftershock,Lead,All,Look again,,
";

fn drill() -> Server {
    let mut server = Server::bare(Storage::under_test());
    server.run(&["incident", "create", "flood", "--exercise"]);
    server.start();
    server
}

#[test]
fn controllers_alone_see_the_script_and_teams_get_their_events_by_clock_or_by_hand() {
    let server = drill();
    let [mut north, mut south] =
        ["North", "South"].map(|team| Phone::joining(&server.join_link(&["--team", team])));
    let (player, admin) = (Staff::of(&server), Staff::new(&server, &["chief", "--role", "admin"]));
    let controller = Staff::new(&server, &["lead", "--role", "eoc", "--incident", "flood"]);
    admin.act("exercise/controllers", &[("account", "lead")]);
    controller.upload("exercise/script", SCRIPT.replace("Damage", "Damag")).assert_error(
        400,
        "invalid",
        "row 4: no EEI is named Damag",
    );
    assert_eq!(
        controller.upload("exercise/script", SCRIPT).json()["said"],
        "The script has 3 events."
    );
    assert!(controller.page("exercise").contains("Secret answer"));
    assert_eq!(controller.get("injects.geojson").json()["features"].as_array().unwrap().len(), 1);
    for outsider in [&player, &admin] {
        for path in
            ["exercise", "injects.geojson", "exercise/after-action.csv", "assignments", "audit"]
        {
            assert!(!outsider.get(path).text().contains("Wall down"), "{path}");
        }
        outsider.post("exercise", &[("release", "3")]).assert_error(
            403,
            "forbidden",
            "controllers",
        );
    }
    player.post("exercise/controllers", &[("account", "desk")]).assert_error(
        403,
        "forbidden",
        "administrator",
    );

    let notes = |phone: &mut Phone| {
        phone.sync().unwrap();
        Vec::from_iter(
            phone.device.assignments(phone.incident).unwrap().into_iter().map(|task| task.note),
        )
    };
    assert_eq!(notes(&mut north), [""; 0]);
    controller.act("exercise", &[("clock", "run")]);
    eventually("the clock releases the second", || notes(&mut south) == ["EXERCISE: =Levee seeps"]);
    controller.act("exercise", &[("release", "3")]);
    controller.post("exercise", &[("release", "3")]).assert_error(
        404,
        "not_found",
        "still to be released",
    );
    assert_eq!(notes(&mut north), ["EXERCISE: Wall down", "EXERCISE: Aftershock"]);

    let task = north.device.assignments(north.incident).unwrap()[0].id;
    let report = north
        .device
        .start(north.incident, Start::Assigned("quick".parse().unwrap(), task))
        .unwrap();
    north.answer(report, json!({"damage": "major"}));
    north.device.submit(report).unwrap();
    north.sync().unwrap();
    let is_timed =
        || {
            let csv = controller.page("exercise/after-action.csv");
            assert!(csv.contains("'=Levee seeps"), "{csv}");
            Vec::from_iter(csv.lines().skip(1).flat_map(|row| {
                row.rsplit(',').take(2).map(|minutes| minutes.parse::<f64>().is_ok())
            }))
        };
    assert_eq!(is_timed(), [false, true, false, false, false, false]);
    server.manage(&["review", &report.to_string(), "verified"]);
    assert_eq!(is_timed()[..2], [true, true]);
}

#[test]
fn exercise_data_is_marked_everywhere_and_no_real_incident_takes_it() {
    let (server, real) = (drill(), Server::running());
    let (mut phone, eoc) = (Phone::of(&server), server.api("eoc"));
    let report = phone.file(json!({"damage": "major"}), &[]);
    assert!(phone.device.radio(phone.incident, 4_000, false).unwrap()[0].starts_with("EXERCISE "));
    assert!(phone.device.bundle(phone.incident, false).unwrap().name.starts_with("EXERCISE-"));
    phone.sync().unwrap();
    assert_eq!(phone.row(report).delivery, Delivery::Sent);
    eoc.sync(&[
        filed("hospital", 1, json!({"name": "General", "operating": "no"})),
        filed("evacuation", 1, json!({"area": "Town", "condition": "red"})),
    ]);
    for (path, mark) in [
        ("~/changes", r#""exercise":true"#),
        ("~/collections/damage/items", r#""exercise":true"#),
        ("~/export/damage.kml", "EXERCISE"),
        ("~/export/damage.atom", "EXERCISE"),
        (
            "/arcgis/rest/services/flood/FeatureServer/0/query?where=1=1&outFields=*&f=json",
            r#""exercise":1"#,
        ),
        ("~/edxl/have.xml", "EXERCISE"),
        ("~/edxl/cap.atom", "<status>Exercise</status>"),
    ] {
        assert!(eoc.get(path).text().contains(mark), "{path}");
    }
    assert_eq!(
        between(&eoc.get("~/edxl/roles/incident-commander").text(), "<distributionStatus>", "<"),
        ["Exercise"; 3]
    );

    let revision = json!(phone.device.revisions(phone.incident, report).unwrap()[0]);
    assert!(
        real.api("eoc").receipts(&[revision])[0]["reason"]
            .as_str()
            .unwrap()
            .contains("from an exercise")
    );
    for format in ["csv", "xlsx", "geojson", "kml"] {
        let file = real
            .file(&format!("damage.{format}"), eoc.get(&format!("~/export/damage.{format}")).body);
        assert!(
            real.refuse(&["import", &file, "--incident", "flood", "--form", "quick"])
                .contains("from an exercise"),
            "{format}"
        );
    }
    assert!(
        real.refuse(&[
            "exercise",
            "import",
            &real.file("script.csv", SCRIPT),
            "--incident",
            "flood"
        ])
        .contains("real incident")
    );
}

#[test]
fn the_demo_is_a_living_exercise_of_reports_that_say_they_are_made_up() {
    let mut server = Server::bare(Storage::under_test());
    let printed = server.start_with(server.command(&["demo"]));
    let link = |label| printed.lines().find_map(|line| line.strip_prefix(label)).unwrap().trim();
    assert!(printed.contains("█▀▀▀▀▀█"), "{printed}");
    let phone = Phone::joining(link("Phone app:"));
    assert!(phone.home().incident.info.exercise);
    assert!(phone.device.assignments(phone.incident).unwrap()[0].note.contains("made-up"));
    let key = link("EOC:").split_once("key=").unwrap().1;
    let press = || {
        Reply::to(
            Api::new(server.url(), None).request("POST", "/eoc/sign-in/link").form(&[("key", key)]),
        )
    };
    assert!(press().headers["set-cookie"].to_str().unwrap().contains("HttpOnly"));
    assert_eq!(press().status, 403);

    let eoc = Api::new(
        server.url(),
        Some(server.run(&["token", "create", "--incident", "demo", "--role", "eoc"])),
    );
    let changes =
        || eoc.get("/api/v1/incidents/demo/changes").json()["changes"].as_array().unwrap().clone();
    let first = changes();
    assert!(first.len() > 150 && first.iter().any(|change| change["review"] == "unverified"));
    for change in &first {
        assert_eq!(
            (&change["revisions"][0]["revision"]["answers"]["notes"], change.get("held")),
            (&json!("Made up for the demo"), None)
        );
    }
    server.kill();
    server.start_with(server.command(&["demo"]));
    eventually("another report comes", || changes().len() > first.len());
    assert!(changes().len() < 2 * first.len(), "a second start does not fill it again");
}

#[test]
fn the_demo_opens_on_a_town_that_is_partly_assessed_building_by_building() {
    let mut server = Server::bare(Storage::under_test());
    let printed = server.start_with(server.command(&["demo"]));
    let link = printed.lines().find_map(|line| line.strip_prefix("Phone app:")).unwrap();
    assert_eq!(Phone::joining(link.trim()).home().incident.info.slug.as_str(), "tornado");
    let token = server.run(&["token", "create", "--incident", "tornado", "--role", "eoc"]);
    let eoc = Api::new(server.url(), Some(token));
    let all = |collection: &str| {
        let file =
            eoc.get(&format!("/api/v1/incidents/tornado/export/{collection}.geojson")).json();
        Vec::from_iter(
            file["features"].as_array().unwrap().iter().map(|own| own["properties"].clone()),
        )
    };
    let (buildings, damage) = (all("buildings"), all("damage"));
    assert!(buildings.iter().all(|own| own["address"].is_string() && own["value"].is_number()));
    assert!(damage.len() > 150 && damage.len() < buildings.len() / 2);
    assert!(damage.iter().all(|own| own["building"].is_string()));
    for basis in ["given", "value"] {
        assert!(damage.iter().any(|own| own["loss_basis"] == basis), "{basis}");
    }
    server.kill();
    server.start_with(server.command(&["demo"]));
    eventually("another report comes", || all("damage").len() > damage.len());
    assert!(all("damage").len() < damage.len() + 20 && all("buildings").len() == buildings.len());
}

#[test]
fn the_demo_puts_no_made_up_buildings_on_a_server_with_a_real_incident() {
    let mut server = Server::stopped();
    server.start_with(server.command(&["demo"]));
    assert!(server.exported("buildings").is_empty());
    assert!(!server.run(&["incident", "list"]).contains("tornado"));
}
