//! What a whole server must do on every engine. The store's own contract is in `store/contract.rs`.

use std::thread;

use jiff::Timestamp;
use serde_json::json;
use sizeup_shared::{PhotoId, Role, wire::IncidentInfo};
use uuid::Uuid;

use super::{
    incidents,
    maintenance::{Mode, check, copy::copy},
    server::Server,
};
use crate::{
    log::Parsed,
    model::{
        access::{ActorKind, Caller, NewActor},
        error::Result,
        ids::ReportNumber,
        photo::{Part, Upload},
        query::{Filter, Scope},
    },
    store::{Db, Storage, contract::contract},
};

contract! {
    a_reader_sees_one_moment,
    several_processes_can_start_on_one_empty_database,
    what_is_derived_reads_back_exactly,
    only_marks_that_were_made_are_known,
    pieces_belong_to_one_upload,
    a_copy_has_every_row,
}

fn open(storage: &Storage) -> Server {
    Server::open(storage.clone()).unwrap()
}

fn caller(server: &Server, slug: &str) -> Caller {
    let info = IncidentInfo { slug: slug.parse().unwrap(), name: "Flood".into(), exercise: false };
    let made = server.store.write(|db| -> Result<_> {
        let actor =
            db.insert_actor(&NewActor::new(ActorKind::Token, Role::Eoc, None), Timestamp::now())?;
        Ok(Caller { actor, incident: incidents::create(db, &info, "test")? })
    });
    made.unwrap()
}

fn send(server: &Server, caller: &Caller, count: usize, answers: &serde_json::Value) -> String {
    let revision = |_| {
        json!({"id": Uuid::now_v7(), "report": Uuid::now_v7(), "form": "quick", "answers": answers,
            "observed_at": "1969-03-08T14:05:00.123456-06:00", "fix": {"method": "gps", "accuracy": 5},
            "geometry": {"type": "Point", "coordinates": [(-90.049_f64).next_down(), 35.0]}})
    };
    let batch = json!({"revisions": (0..count).map(revision).collect::<Vec<_>>()});
    server.ingest(caller, Parsed::new(batch.to_string().as_bytes()).unwrap()).unwrap().0.mark
}

fn a_reader_sees_one_moment(storage: &Storage) {
    let server = open(storage);
    let caller = caller(&server, "flood");
    let seen = server.store.read(|db| -> Result<_> {
        let before = db.next_position()?.0;
        send(&server, &caller, 3, &json!({"damage": "none"}));
        Ok((before, db.next_position()?.0))
    });
    assert_eq!(seen.unwrap(), (1, 1));
    assert_eq!(server.store.read(|db| db.next_position()).unwrap().0, 4);
}

fn what_is_derived_reads_back_exactly(storage: &Storage) {
    let server = open(storage);
    let caller = caller(&server, "flood");
    let notes = "Hélène\0 '); DROP TABLE reports; -- ?1 $1 \\ 🏚";
    let photos = [PhotoId::of(b"b"), PhotoId::of(b"a")];
    send(
        &server,
        &caller,
        2,
        &json!({"damage": "major", "loss": 9_999_999_999.99, "notes": notes, "photos": photos}),
    );
    send(&server, &caller, 1, &json!({"damage": "major", "\0": 1}));

    let findings = check(&server, Mode::Verify).unwrap();
    assert_eq!((findings.reports, findings.problems), (3, vec![]));
    let scope = Scope { any_review: false, official_use: true };
    let tallies =
        server.store.read(|db| db.tallies(caller.incident.key, scope, &Filter::default())).unwrap();
    assert_eq!((tallies[0].count, tallies[0].loss_cents), (2, 1_999_999_999_998));
    let logged = server.store.read(|db| {
        let (_, incident, report) = db.logged_reports(ReportNumber::default(), 1)?[0];
        db.history(incident, report)
    });
    assert_eq!(logged.unwrap()[0].revision.answers["notes"], notes);
}

fn only_marks_that_were_made_are_known(storage: &Storage) {
    let server = open(storage);
    let mark = send(&server, &caller(&server, "flood"), 2, &json!({}));
    let has = |mark: &str| server.store.read(|db| db.has_mark(&mark.parse().unwrap())).unwrap();
    assert_eq!([&mark, "0-", "2-0123456789abcdef", "3-"].map(has), [true, true, false, false]);
}

fn pieces_belong_to_one_upload(storage: &Storage) {
    let server = open(storage);
    let Caller { actor, incident } = caller(&server, "flood");
    let photos = [b"done", b"live", b"left"].map(|bytes| PhotoId::of(bytes));
    let [done, live, left] =
        photos.each_ref().map(|photo| Upload { incident: incident.key, photo, author: actor.id });
    let at = |second| Timestamp::from_second(second).unwrap();
    let outcome = server.store.write(|db| -> Result<_> {
        for (upload, blob, second) in [(&done, "done", 9), (&live, "live", 9), (&left, "left", 1)] {
            db.insert_part(upload, &Part { start: 0, length: 1, blob: blob.into() }, at(second))?;
        }
        Ok((db.delete_parts(&done, at(5))?, db.parts(&live)?.len()))
    });
    let (mut deleted, kept) = outcome.unwrap();
    deleted.sort();
    assert_eq!((deleted.join(" ").as_str(), kept), ("done left", 1));
}

fn several_processes_can_start_on_one_empty_database(storage: &Storage) {
    thread::scope(|scope| {
        for slug in ["a", "b", "c", "d"] {
            scope.spawn(|| caller(&open(storage), slug));
        }
    });
    assert_eq!(open(storage).store.read(|db| db.incidents()).unwrap().len(), 4);
}

fn a_copy_has_every_row(storage: &Storage) {
    let folder = tempfile::tempdir().unwrap();
    let (source, between, end) = (
        open(&Storage::folder(&folder.path().join("a"))),
        open(storage),
        open(&Storage::folder(&folder.path().join("b"))),
    );
    send(
        &source,
        &caller(&source, "flood"),
        501,
        &json!({"damage": "major", "photos": [PhotoId::of(b"a")]}),
    );
    copy(&source, &between, "move").unwrap();
    copy(&between, &end, "move").unwrap();

    let tables = |server: &Server| server.store.read(Db::backed_up_rows).unwrap();
    assert_eq!(
        source.store.read(Db::count_sqlite_tables).unwrap(),
        tables(&source).len(),
        "a table is left out of backups"
    );
    for ((table, before), (_, after)) in tables(&source).into_iter().zip(tables(&end)) {
        assert!(table == "audit" || before == after, "{table}");
    }
    assert!(copy(&source, &between, "move").unwrap_err().to_string().contains("not empty"));
}
