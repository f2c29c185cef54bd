use std::{path::Path, sync::LazyLock};

use jiff::tz::Offset;
use rusqlite::Connection;
use serde_json::Value;
use sizeup_mobile::device::{
    Change, Device, IncidentKey, System,
    sync::{Http, HttpReply, HttpRequest, JoinLink, Round, Trouble, Unreachable},
    views::{Delivery, Home, ReportRow, ReportView},
};
use sizeup_shared::{
    ReportId,
    place::{Fix, Geometry},
};
use tempfile::TempDir;
use tokio::runtime::Runtime;

use super::{MEMPHIS, Server};

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

/// Takes a request to the server with the app's own HTTP client.
pub(crate) fn carry(request: HttpRequest) -> Result<HttpReply, Unreachable> {
    RUNTIME.block_on(Http::default().send(request))
}

/// The real device core on a SQLite file.
pub(crate) struct Phone {
    pub(crate) device: Device,
    pub(crate) incident: IncidentKey,
    pub(crate) folder: TempDir,
}

pub(crate) fn open(file: &Path) -> Device {
    let db = Connection::open(file).unwrap();
    Device::open(db, System { offset: || Offset::constant(-6) }).unwrap()
}

fn join(device: &mut Device, link: &str) -> Result<IncidentKey, Trouble> {
    let link = link.parse::<JoinLink>().unwrap();
    device.join(&link, carry(device.join_request(&link).unwrap()))
}

impl Phone {
    pub(crate) fn of(server: &Server) -> Self {
        Self::joining(&server.join_link(&[]))
    }

    pub(crate) fn joining(link: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let mut device = open(&folder.path().join("phone.db"));
        let incident = join(&mut device, link).unwrap();
        Self { device, incident, folder }
    }

    pub(crate) fn join(&mut self, link: &str) -> Result<IncidentKey, Trouble> {
        join(&mut self.device, link)
    }

    pub(crate) fn correct(&self, report: ReportId, answers: Value) {
        self.device.start_edit(self.incident, report).unwrap();
        self.answer(report, answers);
        self.device.submit(report).unwrap();
    }

    pub(crate) fn view(&self, report: ReportId) -> ReportView {
        self.device.report(self.incident, report).unwrap()
    }

    pub(crate) fn restart(self) -> Self {
        self.restart_with(open)
    }

    /// `open` is given the database's file once the app has let go of it.
    pub(crate) fn restart_with(self, open: impl FnOnce(&Path) -> Device) -> Self {
        let file = self.folder.path().join("phone.db");
        let Self { device, incident, folder } = self;
        drop(device);
        Self { device: open(&file), incident, folder }
    }

    pub(crate) fn answer(&self, report: ReportId, answers: Value) {
        for (name, value) in answers.as_object().unwrap().clone() {
            self.device.change_draft(report, Change::Answer { name, value }).unwrap();
        }
    }

    pub(crate) fn draft_at(&self, place: [f64; 2], answers: Value) -> ReportId {
        let report = self.device.start_draft(self.incident, &"quick".parse().unwrap()).unwrap();
        let place = Change::Place { geometry: Geometry::Point(place.into()), fix: Fix::gps(5.0) };
        self.device.change_draft(report, place).unwrap();
        self.answer(report, answers);
        report
    }

    /// Saves a `quick` report in Memphis.
    pub(crate) fn file(&self, answers: Value, photos: &[Vec<u8>]) -> ReportId {
        let report = self.draft_at(MEMPHIS, answers);
        for photo in photos {
            self.device.add_photo(report, "photos", photo.clone()).unwrap();
        }
        self.device.submit(report).unwrap();
        report
    }

    pub(crate) fn sync(&mut self) -> Result<(), Trouble> {
        RUNTIME.block_on(self.device.sync(self.incident, &Http::default()))
    }

    /// One round, over a link that may misbehave.
    pub(crate) fn sync_over(
        &mut self,
        mut link: impl FnMut(HttpRequest) -> Result<HttpReply, Unreachable>,
    ) -> Result<(), Trouble> {
        let mut round = Round::new(self.incident);
        while let Some(request) = self.device.next_request(&mut round)? {
            self.device.take_reply(&mut round, link(request))?;
        }
        Ok(())
    }

    pub(crate) fn home(&self) -> Home {
        self.device.home(1_000).unwrap().unwrap()
    }

    pub(crate) fn row(&self, report: ReportId) -> ReportRow {
        self.view(report).row
    }

    pub(crate) fn photo_deliveries(&self, report: ReportId) -> Vec<Delivery> {
        self.row(report).photos.into_iter().map(|photo| photo.delivery.unwrap()).collect()
    }
}
