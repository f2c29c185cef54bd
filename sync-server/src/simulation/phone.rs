//! A phone: the real core on a real SQLite file, with a clock, a disk and a battery that misbehave.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, LazyLock, Mutex},
};

use jiff::{Timestamp, tz::Offset};
use rusqlite::{Connection, config::DbConfig};
use sizeup_mobile::device::{Device, Environment, IncidentKey, System, sync::JoinLink};
use sizeup_shared::Moment;
use uuid::Uuid;

use super::{host::Host, network::Exchange};

/// What lasts through restarts and restores.
pub(super) struct Hardware {
    pub(super) clock_ms: i64,
    /// How many more commits reach the disk before the battery dies.
    pub(super) commits_left: Option<u32>,
    ids: fastrand::Rng,
}

#[derive(Clone)]
pub(super) struct Body(pub(super) Arc<Mutex<Hardware>>);

impl Environment for Body {
    fn now(&self) -> Moment {
        let mut hardware = self.0.lock().unwrap();
        hardware.clock_ms += 1_000;
        Moment::new(Timestamp::from_millisecond(hardware.clock_ms).unwrap(), Offset::UTC)
    }

    fn new_id(&self) -> Uuid {
        Uuid::from_u128(self.0.lock().unwrap().ids.u128(..))
    }
}

pub(super) struct Phone {
    /// `None` for the public.
    pub(super) team: Option<String>,
    pub(super) device: Device,
    pub(super) incident: IncidentKey,
    pub(super) body: Body,
    pub(super) exchange: Exchange,
    file: PathBuf,
}

/// A new phone's database. Migrating one for each phone would take a tenth of the simulation's time.
static BLANK: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("blank.db");
    drop(
        Device::open(Connection::open(&file).unwrap(), System { offset: || Offset::UTC }).unwrap(),
    );
    fs::read(file).unwrap()
});

fn start(file: &Path, body: &Body, disk_full: bool) -> Device {
    let mut db = Connection::open(file).unwrap();
    // A statement is then planned once, and not again for each value.
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true).unwrap();
    if disk_full {
        // SQLite raises this to the present size.
        db.pragma_update(None, "max_page_count", 1).unwrap();
    }
    body.0.lock().unwrap().commits_left = None;
    let hardware = body.0.clone();
    let is_dead = move || {
        let left = &mut hardware.lock().unwrap().commits_left;
        let is_dead = *left == Some(0);
        *left = left.map(|left| left.saturating_sub(1));
        is_dead
    };
    db.commit_hook(Some(is_dead)).unwrap();
    Device::open(db, body.clone()).unwrap()
}

fn join(device: &mut Device, host: &Host, team: Option<String>) -> IncidentKey {
    let link: JoinLink = host.link(team).parse().unwrap();
    let reply = host.handle(&device.join_request(&link).unwrap());
    device.join(&link, Ok(reply)).unwrap()
}

impl Phone {
    pub(super) fn new(
        file: PathBuf,
        team: Option<String>,
        host: &Host,
        ids: fastrand::Rng,
    ) -> Self {
        let body = Body(Arc::new(Mutex::new(Hardware {
            clock_ms: 1_772_000_000_000,
            commits_left: None,
            ids,
        })));
        fs::write(&file, &*BLANK).unwrap();
        let mut device = start(&file, &body, false);
        let incident = join(&mut device, host, team.clone());
        Self { team, device, incident, body, exchange: Exchange::Idle, file }
    }

    pub(super) fn join_by_new_link(&mut self, host: &Host) {
        assert_eq!(join(&mut self.device, host, self.team.clone()), self.incident);
    }

    /// Whatever was in memory is gone. `meanwhile` gets the database's file while it is closed.
    fn power_cycle(mut self, disk_full: bool, meanwhile: impl FnOnce(&Path)) -> Self {
        drop(self.device);
        meanwhile(&self.file);
        self.device = start(&self.file, &self.body, disk_full);
        self.exchange = Exchange::Idle;
        self
    }

    pub(super) fn restart(self, disk_full: bool) -> Self {
        self.power_cycle(disk_full, |_| {})
    }

    pub(super) fn back_up(self) -> Self {
        self.power_cycle(false, |file| _ = fs::copy(file, file.with_extension("backup")).unwrap())
    }

    pub(super) fn has_backup(&self) -> bool {
        self.file.with_extension("backup").exists()
    }

    pub(super) fn restore(self) -> Self {
        self.power_cycle(false, |file| _ = fs::copy(file.with_extension("backup"), file).unwrap())
    }

    /// The ids of the revisions and photos that it could send, read from its disk.
    pub(super) fn holdings(&self) -> Vec<String> {
        let db = Connection::open(&self.file).unwrap();
        let sql = "SELECT id FROM revisions UNION
                   SELECT id FROM photos WHERE bytes IS NOT NULL AND id IN (SELECT photo FROM uploads)";
        db.prepare(sql)
            .unwrap()
            .query_map([], |row| row.get(0))
            .unwrap()
            .map(Result::unwrap)
            .collect()
    }
}
