//! What must be true once faults have stopped.

use std::collections::{BTreeMap, BTreeSet};

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};
use sizeup_mobile::device::views::Delivery;
use sizeup_shared::{PhotoId, ReportId, Revision, RevisionId, merge::Field, wire::Changes};

use super::world::World;
use crate::operations::maintenance::{self, Mode};

type Log = BTreeMap<RevisionId, Revision>;
/// The properties of each feature in `damage`.
type Features = BTreeMap<ReportId, Value>;

pub(super) fn check(world: &mut World) {
    let (log, features) = (the_log_is_what_was_saved(world), features(world));
    let changes: Changes =
        serde_json::from_slice(&world.host.as_eoc("changes", None).body).unwrap();
    for change in &changes.changes {
        assert_eq!(features.contains_key(&change.report), !change.withdrawn, "{}", change.report);
        change.conflicts.iter().for_each(|_| world.count("conflict"));
    }
    let reports: BTreeSet<_> = log.values().map(|revision| revision.report).collect();
    assert_eq!(changes.changes.len(), reports.len());
    no_value_has_vanished(world, &log, &features, &changes);
    all_sides_agree(world, &log, &features);
    assert_eq!(maintenance::check(&world.host.server, Mode::Verify).unwrap().problems, [""; 0]);
}

fn the_log_is_what_was_saved(world: &World) -> Log {
    let mut log = Log::new();
    for revision in world.host.log() {
        assert_eq!(
            Some(&revision),
            world.ledger.saved.get(&revision.id),
            "the server has what nobody saved"
        );
        assert!(log.insert(revision.id, revision).is_none(), "a revision is stored twice");
    }
    for owed in &world.ledger.owed {
        let is_there = match owed.parse::<PhotoId>() {
            Ok(photo) => {
                PhotoId::of(&world.host.as_eoc(&format!("photos/{photo}"), None).body) == photo
            }
            Err(_) => log.contains_key(&owed.parse().unwrap()),
        };
        assert!(is_there, "{owed} was saved and is not on the server");
    }
    log
}

fn features(world: &World) -> Features {
    let export = world.host.as_eoc("export/damage.geojson?review=all", None);
    let export: Value = serde_json::from_slice(&export.body).unwrap();
    let mut features = Features::new();
    for feature in export["features"].as_array().unwrap() {
        let (id, properties) = (feature["id"].as_str().unwrap(), &feature["properties"]);
        let observed_at: Timestamp = properties["observed_at"].as_str().unwrap().parse().unwrap();
        let error = observed_at.duration_until(Timestamp::now()).abs();
        assert!(error < SignedDuration::from_hours(48), "{id} was observed at {observed_at}");
        assert!(
            features.insert(id.parse().unwrap(), properties.clone()).is_none(),
            "{id} is counted twice"
        );
    }
    features
}

/// A text may go only when someone who has seen it saves another in its place.
fn no_value_has_vanished(world: &World, log: &Log, features: &Features, changes: &Changes) {
    for (text, (typed_in, question)) in &world.ledger.typed {
        let Some(origin) = log.get(typed_in) else { continue };
        let Some(feature) = features.get(&origin.report) else { continue };
        let has_it = |id: &RevisionId| log[id].answers.get(question) == Some(&json!(text));
        let is_replaced = descendants(log, origin).iter().any(|id| !has_it(id));
        let change = changes.changes.iter().find(|change| change.report == origin.report).unwrap();
        let mut conflicts = change
            .conflicts
            .iter()
            .filter(|conflict| conflict.field == Field::Answer(question.clone()));
        let is_rival = conflicts.any(|conflict| conflict.revisions.iter().any(has_it))
            && feature["conflict"] == true;
        assert!(
            is_replaced || is_rival || feature[question] == **text,
            "{question} of {typed_in} has vanished"
        );
    }
}

fn descendants(log: &Log, origin: &Revision) -> Vec<RevisionId> {
    let mut found = vec![origin.id];
    while let Some(child) =
        log.values().find(|r| !found.contains(&r.id) && r.parents.iter().any(|p| found.contains(p)))
    {
        found.push(child.id);
    }
    found
}

fn all_sides_agree(world: &World, log: &Log, features: &Features) {
    for (number, phone) in world.phones.iter().enumerate() {
        let is_own = |report: &ReportId| {
            let reporter = world.ledger.reporters[report];
            reporter == number
                || (phone.team.is_some() && phone.team == world.phones[reporter].team)
        };
        let home = phone.device.home(u32::MAX).unwrap().unwrap();
        assert_eq!(
            (home.unsent.reports, home.unsent.photos),
            (0, 0),
            "phone {number} has not finished"
        );
        let mut held = BTreeSet::new();
        for row in home.reports {
            assert_eq!(row.delivery, Delivery::Sent, "phone {number}, {}", row.id);
            held.extend(
                phone
                    .device
                    .revisions(phone.incident, row.id)
                    .unwrap()
                    .iter()
                    .map(|revision| revision.id),
            );
            let answers =
                json!(phone.device.report(phone.incident, row.id).unwrap().content.answers);
            let shown =
                |of: &Value, conflict| json!([of["damage"], of["notes"], of["address"], conflict]);
            let on_phone = (!row.withdrawn).then(|| shown(&answers, json!(row.conflict)));
            let on_server =
                features.get(&row.id).map(|feature| shown(feature, feature["conflict"].clone()));
            assert_eq!(on_phone, on_server, "phone {number}, {}", row.id);
        }
        let due =
            log.values().filter(|revision| is_own(&revision.report)).map(|revision| revision.id);
        assert_eq!(
            held,
            due.collect(),
            "phone {number} does not hold just its own team's revisions"
        );
    }
}
