//! Runs the core for as long as the app is open: answers the screens, and syncs by itself.

use std::{cell::RefCell, pin::pin};

use base64::{Engine, prelude::BASE64_STANDARD};
use futures::{
    Stream, StreamExt,
    channel::mpsc,
    future::{Either, select},
};
use futures_timer::Delay;
use sizeup_shared::Message;

use super::{
    Device, Error, Result,
    channel::{Call, Event, Reply, Request},
    error::NOT_JOINED,
    sync::{Http, JoinLink, Round, Trouble, addresses::addresses_in, cause, pause},
};

struct Service<'a> {
    /// Never borrowed across an `await`, so a slow link cannot hold up a save.
    device: RefCell<Device>,
    http: Http,
    tell: &'a dyn Fn(Event),
    wake: mpsc::UnboundedSender<()>,
}

/// Ends when `calls` does.
pub(crate) async fn serve(device: Device, calls: impl Stream<Item = Call>, tell: &dyn Fn(Event)) {
    let (wake, woken) = mpsc::unbounded();
    let service = Service { device: RefCell::new(device), http: Http::default(), tell, wake };
    let service = &service;
    // Only calls to the server wait for anything; every other is answered before the next is read.
    let waiting = calls.filter_map(|(number, request)| {
        std::future::ready(match request {
            Request::Join { .. } | Request::Addresses(_) => Some((number, request)),
            request => {
                tell(Event::Answer(number, service.answer(request).map_err(Message::from)));
                None
            }
        })
    });
    let answering = waiting.for_each_concurrent(None, async |(number, request)| {
        tell(Event::Answer(number, service.ask_server(request).await));
    });
    select(pin!(answering), pin!(service.keep_in_sync(woken))).await;
}

impl Service<'_> {
    fn answer(&self, request: Request) -> Result<Reply> {
        let device = self.device.borrow();
        let on_screen = || Ok::<_, Error>(device.incidents()?.into_iter().next());
        let key = || on_screen()?.map(|incident| incident.key).ok_or(NOT_JOINED);
        Ok(match request {
            Request::Incident => Reply::Incident(on_screen()?),
            Request::Language(tag) => {
                device.set_language(&tag);
                self.changed()
            }
            Request::Home { count, filter } => {
                Reply::Home(device.filtered_home(count, &filter)?.map(Box::new))
            }
            Request::Assignments => Reply::Assignments(device.assignments(key()?)?),
            Request::Holder(name) => device.set_holder(&name).map(|()| self.changed())?,
            Request::DismissTeamChange => {
                device.dismiss_team_change(key()?).map(|()| self.changed())?
            }
            Request::FormsFor(task) => Reply::Forms(device.forms_for(key()?, task)?),
            Request::WorkAreas => Reply::WorkAreas(device.work_areas(key()?)?),
            Request::Pins => Reply::Pins(device.pins(key()?)?),
            Request::Nearby(draft, at) => Reply::Nearby(device.neighbourhood(draft, at)?),
            Request::Pack => Reply::Pack(device.pack_status(key()?)?),
            Request::Buildings { from, count, all } => {
                Reply::Buildings((from, device.nearest_buildings(key()?, from, count, all)?))
            }
            Request::Building(id) => Reply::Building(device.building(key()?, &id)?),
            Request::BuildingForm(form) => {
                device.choose_building_form(key()?, &form).map(|()| self.changed())?
            }
            Request::Rate(buildings, level) => {
                let reports = match level {
                    Some(level) => device.rate_buildings(key()?, &buildings, level)?,
                    None => device.report_absent(key()?, &buildings)?,
                };
                self.changed();
                Reply::Rated(reports)
            }
            Request::Backdrop => Reply::Backdrop(device.backdrop(key()?)?),
            Request::WantBasemap(wanted) => {
                device.want_basemap(key()?, wanted).map(|()| self.changed())?
            }
            Request::BasemapBytes { offset, length } => Reply::Bytes(
                BASE64_STANDARD.encode(device.basemap_bytes(key()?, offset, length)?),
            ),
            Request::HoldPhotos(held) => device.hold_photos(held).map(|()| self.changed())?,
            Request::Start(start) => Reply::Started(device.start(key()?, start)?),
            Request::Draft(report) => Reply::Draft(Box::new(device.draft(report)?)),
            Request::Change(report, change) => {
                device.change_draft(report, change).map(|()| Reply::Done)?
            }
            Request::MoveDraft(report) => device.move_draft(report).map(|()| Reply::Done)?,
            Request::MakeRevisit { draft, earlier } => {
                device.make_revisit(draft, earlier).map(|()| Reply::Done)?
            }
            Request::MakeSeparate(draft) => device.make_separate(draft).map(|()| Reply::Done)?,
            Request::AddFile { report, path, name, replaces, bytes } => Reply::FileAdded(
                device.put_file(report, &path, &name, bytes, replaces)?.to_string(),
            ),
            Request::Discard(report) => device.discard_draft(report).map(|()| Reply::Done)?,
            Request::Report(report) => Reply::Report(Box::new(device.report(key()?, report)?)),
            Request::Thumbnail(photo) => Reply::Thumbnail(
                device
                    .thumbnail(&photo)?
                    .map(|jpeg| format!("data:image/jpeg;base64,{}", BASE64_STANDARD.encode(jpeg))),
            ),
            Request::Choose(incident) => device.choose(incident).map(|()| self.changed())?,
            Request::Submit(report) => device.submit(report).map(|_| self.changed())?,
            Request::Retry(report) => device.retry(key()?, report).map(|()| self.changed())?,
            Request::StartEdit(report) => {
                device.start_edit(key()?, report).map(|()| Reply::Done)?
            }
            Request::Withdraw(report) => device.withdraw(key()?, report).map(|_| self.changed())?,
            Request::ChooseValue(report, field, winner) => {
                device.choose_value(key()?, report, &field, winner).map(|()| self.changed())?
            }
            Request::KeepReport(report) => {
                device.keep_report(key()?, report).map(|()| self.changed())?
            }
            Request::Filed(upto) => device.mark_filed(key()?, upto).map(|()| Reply::Done)?,
            Request::DropCarried(number) => device.drop_carried(number).map(|()| self.changed())?,
            Request::Bundle { with_photos } => Reply::Bundle(device.bundle(key()?, with_photos)?),
            Request::Radio { part_bytes, again } => {
                Reply::Radio(device.radio(key()?, part_bytes, again)?)
            }
            Request::Carry { bytes } => device.carry(&bytes).map(|()| self.changed())?,
            Request::Carried => Reply::Carried(device.carried(key()?)?),
            Request::Storage => Reply::Storage(device.storage()?),
            Request::FreeSentPhotos => device.free_sent_photos().map(|()| self.changed())?,
            Request::SyncNow | Request::Join { .. } | Request::Addresses(_) => self.changed(),
        })
    }

    fn changed(&self) -> Reply {
        // The receiver lives as long as this does.
        let _ = self.wake.unbounded_send(());
        (self.tell)(Event::Changed);
        Reply::Done
    }

    async fn ask_server(&self, request: Request) -> Result<Reply, Message> {
        match request {
            Request::Join { link } => self.join(&link).await.map(|()| Reply::Done),
            Request::Addresses(typed) => {
                let request = self.device.borrow().address_request(&typed);
                Ok(Reply::Addresses(match request {
                    Some(request) => addresses_in(self.http.send(request).await),
                    None => Vec::new(),
                }))
            }
            request => self.answer(request).map_err(Message::from),
        }
    }

    async fn join(&self, link: &str) -> Result<(), Message> {
        let link: JoinLink = link.parse()?;
        // Scanning the same poster again, perhaps offline, only opens the incident.
        let reopened = self.device.borrow().reopen(&link)?;
        if !reopened {
            let request = self.device.borrow().join_request(&link)?;
            let reply = self.http.send(request).await;
            let cause = cause(&reply);
            let joined = self.device.borrow_mut().join(&link, reply);
            joined.map_err(|trouble| cause.unwrap_or_else(|| trouble.message()))?;
        }
        self.changed();
        Ok(())
    }

    async fn keep_in_sync(&self, mut woken: mpsc::UnboundedReceiver<()>) {
        let mut failures = 0;
        loop {
            let incidents = self.device.borrow().incidents().unwrap_or_default();
            let rounds = incidents.iter().map(|incident| self.sync(Round::new(incident.key)));
            let outcomes = futures::future::join_all(rounds).await;
            let has_failed = |outcome: &_| !matches!(outcome, Ok(()) | Err(Trouble::ToldToWait(_)));
            failures = if outcomes.iter().any(has_failed) { failures + 1 } else { 0 };

            let delay = {
                let device = self.device.borrow();
                let waits = incidents.iter().filter_map(|incident| device.wait_left(incident.key));
                waits.fold(pause(failures, device.jitter()), Ord::min)
            };
            if let Either::Left(_) = select(woken.next(), Delay::new(delay)).await {
                failures = 0;
                while woken.try_recv().is_ok() {}
            }
        }
    }

    async fn sync(&self, mut round: Round) -> Result<(), Trouble> {
        loop {
            let next = self.device.borrow_mut().next_request(&mut round);
            let is_over = match next {
                Ok(Some(request)) => {
                    let exchange = self.http.exchange(request).await;
                    self.device.borrow_mut().take_exchange(&mut round, exchange).map(|()| false)
                }
                ended => ended.map(|_| true),
            };
            (self.tell)(Event::Changed);
            if is_over? {
                return Ok(());
            }
        }
    }
}
