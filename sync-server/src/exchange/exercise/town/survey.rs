//! The reports of the made-up town's teams, who work along the tornado's path from its start.

use std::{sync::Arc, thread, time::Duration};

use fastrand::Rng;
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};
use sizeup_shared::{Role, place::Geometry, wire::Outcome};
use uuid::Uuid;

use super::{
    HOURS,
    layout::{self, Metres},
    roll::{self, Building},
};
use crate::{
    log::Parsed,
    model::{
        access::{ActorKind, Caller, NewActor},
        error::{Error, Result},
        incident::Incident,
    },
    operations::server::Server,
    store::Db,
};

const TEAMS: [&str; 3] = ["Made-up team North", "Made-up team Centre", "Made-up team South"];
const RESIDENT: &str = "Made-up resident";
/// The share of the route that is done at the first start.
const DONE: f64 = 0.68;
const PAUSE: Duration = Duration::from_secs(15);

/// The buildings in and beside the path, in the order in which teams reach them.
fn route() -> Vec<Building> {
    let mut all = roll::buildings();
    all.retain(|building| layout::off_track(building.at) < 1.1);
    // Each avenue's team is a little ahead of its neighbours, or behind.
    let reached = |[east, north]: Metres| east + 90.0 * (north / layout::BLOCK[1]).round().sin();
    all.sort_by(|a, b| reached(a.at).total_cmp(&reached(b.at)));
    all
}

fn revision(form: &str, at: Option<Metres>, seconds_ago: i64, mut answers: Value) -> Value {
    answers[if form == "pa-site" { "description" } else { "notes" }] =
        "Made up for the demo".into();
    json!({
        "id": Uuid::now_v7(),
        "report": Uuid::now_v7(),
        "form": form,
        "observed_at": Timestamp::now() - SignedDuration::from_secs(seconds_ago),
        "geometry": at.map(|at| Geometry::Point(layout::position(at))),
        "answers": answers,
        "exercise": true,
    })
}

/// The nearer to the middle of the path, the worse. Few teams give an amount, as in life.
fn assessment(building: &Building, seconds_ago: i64, random: &mut Rng) -> Value {
    let frailty = if building.kind.word == "manufactured" { 0.25 } else { 0.0 };
    let (damage, share) =
        match layout::off_track(building.at) - frailty + 0.3 * (random.f64() - 0.5) {
            ..0.2 => ("destroyed", 0.95),
            ..0.45 => ("major", 0.5),
            ..0.72 => ("minor", 0.15),
            ..0.98 => ("affected", 0.03),
            _ => ("none", 0.0),
        };
    let mut answers =
        json!({"damage": damage, "address": building.address, "structure": building.kind.called});
    if share > 0.0 && random.f64() < 0.12 {
        answers["loss"] = ((f64::from(building.value) * share / 500.0).round() * 500.0).into();
    }
    let harm =
        [("destroyed", "failed"), ("major", "structural")].into_iter().find(|own| own.0 == damage);
    let mut form = "quick";
    // Where a house is badly hit and someone is at home, the team asks about insurance.
    if let Some((_, harm)) = harm.filter(|_| building.kind.word == "single" && random.f64() < 0.6) {
        form = "residential";
        answers = json!({
            "address": building.address, "dwelling": "single", "cause": "wind", "accessible": "yes", "harm": harm,
            "agree": "yes", "loss": answers["loss"], "tenure": if random.u8(..4) == 0 { "renter" } else { "owner" },
            "home_insurance": if random.u8(..3) == 0 { "no" } else { "yes" },
        });
    }
    let mut report = revision(form, Some(building.at), seconds_ago, answers);
    report["building"] = building.id.as_str().into();
    report
}

fn team_of(building: &Building) -> usize {
    (building.at[1] / layout::BLOCK[1]).round().rem_euclid(TEAMS.len() as f64) as usize
}

fn statuses() -> Vec<Value> {
    let shelter =
        json!({"name": "School gym (made up)", "open": "yes", "capacity": 200, "occupancy": 164});
    let power = json!({"provider": "Town power (made up)", "condition": "red"});
    let road = json!({"road": "Main Street at 5th", "condition": "red", "type": "debris"});
    let public_site = |site: &str, category: &str, amount: i64| {
        json!({
            "applicant": format!("Town of {}", layout::NAME), "site": site, "category": category, "service": "yellow",
            "item": [{"work": "Clear and repair", "amount": amount}], "insured": "no",
        })
    };
    vec![
        revision(
            "pa-site",
            Some([-450.0, -110.0]),
            8_000,
            public_site("Street debris (made up)", "A", 185_000),
        ),
        revision(
            "pa-site",
            Some([150.0, 60.0]),
            5_000,
            public_site("Water tower (made up)", "F", 140_000),
        ),
        revision("shelter", Some([-75.0, 336.0]), 9_000, shelter),
        revision("electricity", Some([450.0, 240.0]), 7_000, power),
        revision("road", Some([-300.0, 0.0]), 12_000, road),
    ]
}

/// Members of the incident that have no secret, since only this process speaks for them.
fn member(db: &mut Db, incident: &Incident, name: &str, role: Role) -> Result<Caller> {
    let known =
        db.members(incident.key, ActorKind::Token)?.into_iter().find(|own| own.name == name);
    let actor = match known {
        Some(actor) => actor,
        None => {
            let team = (role == Role::Assessor).then(|| name.to_owned());
            let new = NewActor {
                name: Some(name.to_owned()),
                ..NewActor::new(ActorKind::Token, role, team)
            };
            let actor = db.insert_actor(&new, Timestamp::now())?;
            db.add_member(actor.id, incident.key)?;
            actor
        }
    };
    Ok(Caller { actor, incident: db.incident_of(incident.key)? })
}

fn send(server: &Server, incident: &Incident, name: &str, revisions: &[Value]) -> Result<()> {
    let role = if name == RESIDENT { Role::Public } else { Role::Assessor };
    let caller = server.store.write(|db| member(db, incident, name, role))?;
    if caller.actor.revoked {
        return Err(Error::Invalid(format!("{name} has been revoked")));
    }
    let batch = Parsed::new(json!({"revisions": revisions}).to_string().as_bytes())?;
    let (receipts, _) = server.ingest(&caller, batch)?;
    match receipts.results.into_iter().find(|receipt| receipt.status != Outcome::Accepted) {
        Some(receipt) => Err(Error::internal(receipt.reason.unwrap_or_default())),
        None => Ok(()),
    }
}

/// Returns once the first reports are in. The teams then go on to the path's end, a house in each pause.
/// `filed` is how many reports the incident has, by which a later start finds its place.
pub(super) fn start(server: &Arc<Server>, incident: Incident, filed: usize) -> Result<()> {
    let (route, mut random) = (route(), Rng::with_seed(5));
    let first = (route.len() as f64 * DONE) as usize;
    // Residents whom no team has reached yet give only their addresses.
    let waiting = route[first..].iter().filter(|own| own.kind.word == "single").step_by(20);
    let residents = Vec::from_iter(waiting.map(|home| {
        let seen = if layout::off_track(home.at) < 0.4 { "fallen" } else { "broken" };
        let answers = json!({"here": "no", "building": "single", "seen": seen, "water": "none", "address": home.address});
        revision("public", None, random.i64(600..7_200), answers)
    }));
    let others = residents.len() + statuses().len();
    if filed == 0 {
        let mut batches = [statuses(), Vec::new(), Vec::new()];
        for (index, building) in route[..first].iter().enumerate() {
            let left = 1.0 - index as f64 / first as f64;
            let seconds_ago = (left.powf(0.8) * (HOURS - 1) as f64 * 3_600.0) as i64;
            batches[team_of(building)].push(assessment(building, seconds_ago, &mut random));
        }
        send(server, &incident, RESIDENT, &residents)?;
        for (team, batch) in TEAMS.iter().zip(&batches) {
            send(server, &incident, team, batch)?;
        }
    }
    let done = filed.saturating_sub(others).max(first);
    let server = Arc::downgrade(server);
    thread::spawn(move || {
        for building in route.iter().skip(done) {
            thread::sleep(PAUSE);
            let (team, report) = (TEAMS[team_of(building)], assessment(building, 0, &mut random));
            // Closing the incident or revoking a team, as a newcomer may try, stops the teams.
            if server
                .upgrade()
                .is_none_or(|server| send(&server, &incident, team, &[report]).is_err())
            {
                return;
            }
        }
    });
    Ok(())
}
