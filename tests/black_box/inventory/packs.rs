//! Teams' packs on the real device core: what they hold, and how they get there.

use std::fmt::Write;

use serde_json::{Value, json};
use sizeup_mobile::device::{
    sync::{HttpReply, Trouble, Unreachable},
    views::BuildingRow,
};
use sizeup_shared::place::LonLat;

use super::{of_building, squares};
use crate::harness::{Phone, Server, Staff, carry, edit, report_id, with};

/// Where house `n` of street `s` is. Odd numbers are across the street, and streets are 110 m apart.
pub(super) fn place(street: u32, house: u32) -> LonLat {
    LonLat {
        lon: -90.05 + f64::from((house - 1) / 2) * 3e-4,
        lat: 35.1502 + f64::from(street) * 1e-3 + f64::from(house % 2) * 2e-4,
    }
}

pub(super) fn town(streets: u32, houses: u32) -> Server {
    let mut roll = "id,address,use,value,owner,lat,lon\n".to_owned();
    for street in 0..streets {
        for house in 1..=houses {
            let LonLat { lon, lat } = place(street, house);
            let name = format!("{house} County Road {}", street + 1);
            writeln!(roll, "{street}-{house},{name},single,987654,Secret Owner,{lat},{lon}")
                .unwrap();
        }
    }
    let server = Server::running();
    server.load("roll.csv", roll, &[]);
    server
}

pub(super) fn synced(server: &Server, team: &str) -> Phone {
    let mut phone = Phone::joining(&server.join_link(&["--team", team]));
    phone.sync().unwrap();
    phone
}

impl Phone {
    fn held(&self) -> Vec<BuildingRow> {
        self.device.nearest_buildings(self.incident, None, usize::MAX, true).unwrap()
    }

    /// The team's buildings, how many are assessed, and how much of the pack has come.
    pub(super) fn counts(&self) -> [u32; 3] {
        let pack = self.home().pack.unwrap();
        [pack.buildings, pack.assessed, pack.percent]
    }

    /// Syncs over a link that carries only so many chunks. Gives the last part of each path asked for.
    fn sync_noting(&mut self, mut chunks: usize) -> Vec<String> {
        let mut asked = Vec::new();
        let outcome = self.sync_over(|request| {
            let route = request.url.split("/flood/").nth(1).unwrap().split('?').next().unwrap();
            if route.starts_with("pack/") {
                chunks = chunks.checked_sub(1).ok_or(Unreachable)?;
            }
            asked.push(route.to_owned());
            carry(request)
        });
        assert!(matches!(outcome, Ok(()) | Err(Trouble::Unreachable)), "{outcome:?}");
        asked
    }

    fn stored_facts(&self) -> String {
        let db = rusqlite::Connection::open(self.folder.path().join("phone.db")).unwrap();
        let sql = "SELECT COALESCE(group_concat(facts), '') FROM buildings";
        db.query_row(sql, [], |row| row.get(0)).unwrap()
    }
}

fn chunks(asked: &[String]) -> Vec<&String> {
    asked.iter().filter(|route| route.starts_with("pack/")).collect()
}

#[test]
fn a_team_holds_its_areas_buildings_and_those_across_the_line_and_follows_a_move() {
    let server = town(8, 10);
    let (mut red, mut blue) = (synced(&server, "Red"), synced(&server, "Blue"));
    assert_eq!(red.counts(), [80, 0, 100], "with no areas, all are everybody's");

    let file = server.file("south.geojson", squares(&[([-90.051, 35.149], 0.004, json!({}))]));
    server.manage(&["area", "add", "South", &file, "--team", "Red"]);
    red.sync().unwrap();
    blue.sync().unwrap();
    assert_eq!((red.counts(), blue.counts()), ([30, 0, 100], [50, 0, 100]));
    assert_eq!(red.home().pack.unwrap().areas, ["South"]);
    let others = Vec::from_iter(red.held().into_iter().filter(|row| !row.is_own));
    assert!(others.len() == 10 && others.iter().all(|row| row.id.starts_with("3-")), "{others:?}");

    server.api("eoc").sync(&[of_building("0-1", "major")]);
    blue.sync().unwrap();
    assert_eq!(blue.counts(), [50, 0, 100]);
    server.manage(&["area", "give", "South", "--team", "Blue"]);
    blue.sync().unwrap();
    assert_eq!((blue.counts(), blue.held().len()), ([30, 1, 100], 40));
}

#[test]
fn a_download_follows_unsent_reports_resumes_and_later_carries_only_what_changed() {
    let server = town(30, 100);
    let streets = server.load_basemap(300_000);
    let mut phone = Phone::of(&server);
    phone.file(json!({"damage": "minor"}), &[]);
    let first = phone.sync_noting(2);
    assert_eq!((first[0].as_str(), chunks(&first).len()), ("sync", 2));
    let [buildings, _, percent] = phone.counts();
    assert!((1..3_000).contains(&buildings) && percent < 100, "{buildings} {percent}");

    let mut phone = phone.restart();
    let second = phone.sync_noting(usize::MAX);
    assert!(chunks(&first).iter().all(|chunk| !second.contains(chunk)), "{second:?}");
    assert_eq!(phone.counts(), [3_000, 0, 100]);
    assert_eq!(phone.device.basemap_bytes(phone.incident, 0, 400_000).unwrap(), streets);
    phone.device.want_basemap(phone.incident, false).unwrap();
    assert_eq!(phone.sync_noting(usize::MAX), ["forms", "changes", "visits"]);

    let mut added = of_building("new-1", "major");
    added["geometry"] = json!({"type": "Point", "coordinates": [-90.0499, 35.1507]});
    server.api("eoc").sync(&[added]);
    let mut later = Vec::new();
    crate::harness::eventually("the phone has the new building", || {
        later.extend(phone.sync_noting(usize::MAX));
        phone.counts() == [3_001, 1, 100]
    });
    assert_eq!(chunks(&later).len(), 1);
}

#[test]
fn the_nearest_are_those_that_measuring_every_building_gives() {
    let phone = synced(&town(12, 60), "Red");
    let all = phone.held();
    assert_eq!(all.len(), 720);
    for (lon, lat) in [(-90.04993, 35.15031), (-90.04571, 35.15577), (-90.0531, 35.1641)] {
        let from = LonLat { lon, lat };
        let metres = |rows: &[BuildingRow]| {
            Vec::from_iter(rows.iter().map(|row| row.at.metres_to(from).round() as i64))
        };
        let mut expected = metres(&all);
        expected.sort_unstable();
        let found = phone.device.nearest_buildings(phone.incident, Some(from), 25, false).unwrap();
        assert_eq!(metres(&found), expected[..25]);
    }
    let far = Some(LonLat { lon: -122.0, lat: 37.0 });
    assert_eq!(phone.device.nearest_buildings(phone.incident, far, 5, false).unwrap().len(), 5);
}

#[test]
fn a_portals_page_is_no_chunk_and_a_pack_that_changes_in_mid_download_is_fetched_again() {
    let server = town(2, 4);
    let mut phone = Phone::of(&server);
    let outcome = phone.sync_over(|request| match request.url.contains("/pack/") {
        true => Ok(HttpReply { status: 200, body: b"<h1>Sign in</h1>".to_vec() }),
        false => carry(request),
    });
    assert!(matches!(outcome, Err(Trouble::Intercepted)), "{outcome:?}");
    assert_eq!(phone.counts(), [0, 0, 0]);

    let mut change = Some(|| Staff::of(&server).act("settings/phones", &[("owners", "true")]));
    let outcome = phone.sync_over(|request| {
        change.take_if(|_| request.url.contains("/pack/")).map(|change| change());
        carry(request)
    });
    outcome.unwrap();
    assert_eq!(phone.counts(), [8, 0, 100]);
}

#[test]
fn a_phone_holds_owners_and_values_only_while_the_agency_allows_it_and_the_public_holds_nothing() {
    let server = town(1, 4);
    let (mut phone, staff) = (synced(&server, "Red"), Staff::of(&server));
    let holds = |phone: &Phone| {
        ["County Road", "Secret Owner", "987654"].map(|text| phone.stored_facts().contains(text))
    };
    assert_eq!(holds(&phone), [true, false, false]);
    staff.act("settings/phones", &[("owners", "true")]);
    phone.sync().unwrap();
    assert_eq!(holds(&phone), [true, true, true]);

    staff.act("settings/phones", &[("owners", "false")]);
    phone.sync_noting(0);
    assert_eq!(holds(&phone), [true, false, false], "they go before any new chunk has come");

    server.revoke_newest("device");
    phone.join(&server.join_link(&["--role", "public"])).unwrap();
    assert_eq!(phone.sync_noting(usize::MAX), ["forms", "changes"]);
    assert_eq!((holds(&phone), phone.home().pack), ([false; 3], None));
}

#[test]
fn any_teams_visit_shows_until_it_is_withdrawn_dismissed_or_moved() {
    let server = town(1, 6);
    let mut red = synced(&server, "Red");
    let blue = server.api_with(&["--role", "assessor", "--team", "Blue"]);
    let reports = ["0-1", "0-2", "0-3", "0-4"].map(|id| of_building(id, "major"));
    blue.sync(&reports);
    server.api("public").sync(&[of_building("0-6", "destroyed")]);
    red.sync().unwrap();
    let visit = red.device.building(red.incident, "0-1").unwrap().visits.remove(0);
    assert_eq!((visit.team.as_deref(), visit.damage.as_str()), (Some("Blue"), "major"));
    assert_eq!(red.counts(), [6, 4, 100]);

    let again = |report: &Value| edit(report, report["answers"].clone());
    blue.sync(&[
        with(again(&reports[0]), "withdrawn", json!(true)),
        with(again(&reports[1]), "building", json!("0-5")),
    ]);
    server.manage(&["review", report_id(&reports[2]), "dismissed"]);
    red.sync().unwrap();
    for phone in [&red, &synced(&server, "Green")] {
        let seen = phone.held().into_iter().filter(|row| !row.visits.is_empty());
        let mut seen = Vec::from_iter(seen.map(|row| row.id));
        seen.sort();
        assert_eq!((seen, phone.counts()), (vec!["0-4".into(), "0-5".into()], [6, 2, 100]));
    }
    let first = blue.get("~/visits?limit=1&after=nonsense").json();
    let rest = blue.get(&format!("~/visits?after={}", first["cursor"].as_str().unwrap())).json();
    let said = |page: &Value| json!([page["restart"], page["more"], page["visits"][0]["building"]]);
    assert_eq!(
        [said(&first), said(&rest)],
        [json!([true, true, "0-4"]), json!([false, false, "0-5"])]
    );
}

#[test]
fn with_no_inventory_or_an_older_server_a_phone_asks_for_no_pack() {
    let mut phone = Phone::of(&Server::running());
    assert_eq!(phone.home().pack, None);

    let server = town(1, 2);
    phone = Phone::of(&server);
    let as_older = phone.sync_over(|request| {
        assert!(!request.url.contains("/pack") && !request.url.contains("/visits"));
        let mut reply = carry(request)?;
        let mut body: Value = serde_json::from_slice(&reply.body).unwrap();
        body.as_object_mut().unwrap().remove("pack");
        reply.body = body.to_string().into();
        Ok(reply)
    });
    as_older.unwrap();
    assert_eq!(phone.home().pack, None);
}
