//! SIGKILL under load.

use std::{
    collections::BTreeSet,
    sync::{
        Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
    thread,
    time::{Duration, Instant},
};

use serde_json::{Value, json};
use sizeup_shared::PhotoId;

use crate::harness::{Api, Reply, Server, Storage, jpeg, quick};

const KILLS: usize = 50;

/// What the clients have been told.
#[derive(Default)]
struct Load {
    reports: Mutex<BTreeSet<String>>,
    photos: Mutex<Vec<PhotoId>>,
    cut_off: AtomicUsize,
    over: AtomicBool,
}

impl Load {
    fn acknowledged(&self) -> usize {
        self.reports.lock().unwrap().len()
    }

    /// `None` if the server died first.
    fn call(&self, api: &Api, method: &str, path: &str, body: Vec<u8>) -> Option<Value> {
        let reply = Reply::try_to(api.request(method, path).body(body));
        if reply.as_ref().is_err_and(|error| !error.is_connect()) {
            self.cut_off.fetch_add(1, SeqCst);
        }
        reply
            .inspect_err(|_| thread::sleep(Duration::from_millis(2)))
            .ok()
            .map(|reply| reply.json())
    }

    /// Nothing is sent again, so a lost report stays lost.
    fn write(&self, api: &Api, client: u32) {
        for round in (0..).take_while(|_| !self.over.load(SeqCst)) {
            let batch = [(); 5].map(|()| quick(json!({"damage": "major"})));
            let body = json!({"revisions": batch}).to_string();
            let Some(reply) = self.call(api, "POST", "~/sync", body.into()) else { continue };
            for (revision, receipt) in batch.iter().zip(reply["results"].as_array().unwrap()) {
                assert_eq!(receipt["status"], "accepted");
                self.reports.lock().unwrap().insert(revision["report"].to_string());
            }
            if client < 2 && round % 2 == 0 {
                let photo = jpeg(round * 2 + client, 16);
                let id = PhotoId::of(&photo);
                let report = quick(json!({"damage": "none", "photos": [id]}));
                let body = json!({"revisions": [report]}).to_string();
                let stored = self
                    .call(api, "POST", "~/sync", body.into())
                    .and_then(|_| self.call(api, "PUT", &format!("~/photos/{id}"), photo));
                self.photos.lock().unwrap().extend(stored.map(|_| id));
            }
        }
    }

    /// Follows `~/changes` on each server in turn, until the end.
    fn follow(&self, apis: &[Api], written: &AtomicBool) -> BTreeSet<String> {
        let (mut seen, mut cursor) = (BTreeSet::new(), String::new());
        for api in apis.iter().cycle() {
            let is_last = written.load(SeqCst);
            let path = format!("~/changes?after={cursor}");
            let Some(page) = self.call(api, "GET", &path, Vec::new()) else { continue };
            for change in page["changes"].as_array().unwrap() {
                seen.insert(change["report"].to_string());
            }
            cursor = page["cursor"].as_str().unwrap().to_owned();
            if is_last && page["more"] == false {
                break;
            }
        }
        seen
    }
}

/// Raises a flag when dropped, so that a panic stops the other threads too.
struct Raise<'a>(&'a AtomicBool);

impl Drop for Raise<'_> {
    fn drop(&mut self) {
        self.0.store(true, SeqCst);
    }
}

fn kill_under_load(servers: &mut [Server]) {
    servers.iter_mut().for_each(Server::start);
    let apis: Vec<_> = servers.iter().map(|server| server.api("eoc")).collect();
    let (load, written) = (&Load::default(), AtomicBool::new(false));
    let followed = thread::scope(|scope| {
        let (last_page, over) = (Raise(&written), Raise(&load.over));
        let reader = scope.spawn(|| load.follow(&apis, &written));
        let writers = (0..4).zip(apis.iter().cycle());
        let writers: Vec<_> =
            writers.map(|(n, api)| scope.spawn(move || load.write(api, n))).collect();
        for kill in 0..KILLS {
            let (goal, start) = (load.acknowledged() + 20 + kill % 7 * 5, Instant::now());
            while load.acknowledged() < goal {
                assert!(start.elapsed() < Duration::from_secs(120), "the load has stalled");
                thread::sleep(Duration::from_millis(1));
            }
            let server = &mut servers[kill % apis.len()];
            server.kill();
            server.start();
        }
        drop(over);
        writers.into_iter().for_each(|writer| writer.join().unwrap());
        drop(last_page);
        reader.join().unwrap()
    });

    let stored: Vec<_> = apis[0].column("damage", "report").iter().map(Value::to_string).collect();
    let distinct: BTreeSet<_> = stored.iter().cloned().collect();
    assert_eq!(stored.len(), distinct.len());
    assert!(load.reports.lock().unwrap().is_subset(&distinct), "an acknowledged report is lost");
    assert!(followed == distinct, "the reader saw {} of {}", followed.len(), distinct.len());
    let photos = load.photos.lock().unwrap();
    assert!(!photos.is_empty());
    for id in &*photos {
        assert_eq!(&PhotoId::of(&apis[0].get(&format!("~/photos/{id}")).body), id);
    }
    assert!(load.cut_off.load(SeqCst) >= KILLS / 2, "few kills met a request");
    servers[0].run(&["verify"]);
}

#[test]
fn fifty_kills_lose_nothing_that_was_acknowledged() {
    kill_under_load(&mut [Server::stopped_on(Storage::Sqlite)]);
}

#[test]
fn fifty_kills_of_two_servers_on_one_postgresql_lose_nothing() {
    let storage = Storage::postgres();
    kill_under_load(&mut [Server::stopped_on(storage.clone()), Server::bare(storage)]);
}
