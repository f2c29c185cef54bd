//! The sender's end. Its cursor moves only on the hub's receipt, so a cut link loses nothing.

use std::{
    collections::{BTreeMap, HashMap},
    io::Write,
    time::{Duration, Instant},
};

use flate2::{Compression, write::GzEncoder};
use jiff::{SignedDuration, Timestamp};
use reqwest::blocking::{Client, RequestBuilder};
use serde::de::DeserializeOwned;
use sizeup_shared::{
    PhotoId,
    wire::{ErrorBody, MARK_HEADER, PhotoReceipt},
};

use super::{
    page::{Page, REQUEST_BYTES},
    wire::{Forward, Taken},
};
use crate::{
    exchange::targets,
    model::{
        error::{Error, Result},
        hub::{Hub, Progress},
        ids::{ChangeNumber, HubId},
        photo::{self, Size},
    },
    operations::server::Server,
    store::Db,
};

const PATIENCE: Duration = Duration::from_secs(180);
/// An idle link calls this often, which is how each end knows that the other is there.
const HEARTBEAT: SignedDuration = SignedDuration::from_secs(60);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// Remembers each link's connection, and how long to leave one that has failed.
#[derive(Default)]
pub(crate) struct Forwarder {
    clients: HashMap<HubId, Client>,
    pauses: HashMap<HubId, (Instant, Duration)>,
}

enum Stop {
    /// The hub's own code, if it gave one, and a sentence.
    Hub(String, String),
    Here(Error),
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Here(error.into())
    }
}

fn failed(why: impl Into<String>) -> Stop {
    Stop::Hub(String::new(), why.into())
}

impl Forwarder {
    /// Sends one page or one photo to each hub. True if there may be more.
    pub(crate) fn forward(&mut self, server: &Server) -> Result<bool> {
        let mut has_more = false;
        for mut hub in server.store.read(Db::hubs)? {
            let is_resting =
                self.pauses.get(&hub.id).is_some_and(|(since, pause)| since.elapsed() < *pause);
            if is_resting || hub.is_paused {
                continue;
            }
            let trouble = match self.step(server, &mut hub) {
                Ok(sent) => {
                    self.pauses.remove(&hub.id);
                    has_more |= sent;
                    continue;
                }
                Err(Stop::Hub(code, _)) if code == "restored" => {
                    hub.progress = Progress::default();
                    "it was restored from a backup, and is being sent everything again".to_owned()
                }
                Err(Stop::Hub(_, why)) => why,
                Err(Stop::Here(error)) => format!("this server failed: {error}"),
            };
            let pause = self
                .pauses
                .get(&hub.id)
                .map_or(Duration::from_secs(1), |(_, last)| LONGEST_PAUSE.min(*last * 2));
            self.pauses.insert(hub.id, (Instant::now(), pause));
            // Its name may have another address by the next attempt.
            self.clients.remove(&hub.id);
            hub.progress.trouble = Some(trouble);
            server.store.write(|db| db.save_progress(&hub))?;
        }
        Ok(has_more)
    }

    /// Reports go before photos. False if there was nothing to send.
    fn step(&mut self, server: &Server, hub: &mut Hub) -> Result<bool, Stop> {
        let (page, photo) =
            server.store.read(|db| Ok::<_, Error>((Page::read(db, hub)?, db.owed_photo(hub)?)))?;
        let has_news = (page.change, page.posting) != (hub.progress.change, hub.progress.posting);
        let is_due = hub.progress.trouble.is_some()
            || hub
                .progress
                .heard_at
                .is_none_or(|at| Timestamp::now().duration_since(at).abs() > HEARTBEAT);
        if !has_news && !is_due && photo.is_none() {
            return Ok(false);
        }
        let client = match self.clients.get(&hub.id) {
            Some(client) => client.clone(),
            None => {
                let (link, allowed) = (&hub.terms.link, hub.terms.allowed(server));
                let client = targets::client(
                    &link.url().map_err(failed)?,
                    allowed,
                    link.trust.as_deref(),
                    PATIENCE,
                );
                self.clients.entry(hub.id).or_insert(client.map_err(failed)?).clone()
            }
        };
        let mut call = Call { server, client, hub };
        match photo.filter(|_| !has_news && !is_due) {
            Some(photo) => call.send_photo(&photo)?,
            None => call.send_page(page)?,
        }
        Ok(true)
    }
}

struct Call<'a> {
    server: &'a Server,
    client: Client,
    hub: &'a mut Hub,
}

impl Call<'_> {
    fn send<T: DeserializeOwned>(&self, request: RequestBuilder) -> Result<T, Stop> {
        let request = self
            .hub
            .progress
            .mark
            .iter()
            .fold(request, |request, mark| request.header(MARK_HEADER, mark));
        let unreachable = |error| failed(targets::unreachable(error));
        let reply = request.bearer_auth(&self.hub.terms.link.token).send().map_err(unreachable)?;
        let (status, body) = (reply.status(), reply.bytes().map_err(unreachable)?);
        match serde_json::from_slice(&body) {
            Ok(ErrorBody { error }) => Err(Stop::Hub(error.code, error.message)),
            Err(_) => serde_json::from_slice(&body).map_err(|_| {
                failed(format!("something other than Sizeup answered, with {status}"))
            }),
        }
    }

    fn send_page(&mut self, mut page: Page) -> Result<(), Stop> {
        page.forward.behind = self.server.store.read(|db| db.backlog(self.hub, page.change))?;
        let (mut taken, mut refusals) = (self.post(&page.forward)?, Vec::new());
        if !taken.needs_forms.is_empty() {
            let named = Vec::from_iter(
                page.forward
                    .reports
                    .iter()
                    .flat_map(|history| &history.entries)
                    .filter_map(|line| line.form_version.clone()),
            );
            for version in taken.needs_forms.into_iter().filter(|version| named.contains(version)) {
                let definition = self.server.store.read(|db| db.form_definition(&version))?;
                let forms = BTreeMap::from([(version, definition)]);
                let alone =
                    Forward { forms, reports: Vec::new(), statuses: Vec::new(), ..page.forward };
                // One that it cannot read is named with the reports, which it then takes and holds.
                let refused = self.post(&alone)?.refusals;
                if !refused.is_empty() {
                    refusals.extend(refused);
                    page.forward
                        .forms
                        .extend(alone.forms.into_keys().map(|version| (version, String::new())));
                }
            }
            taken = self.post(&page.forward)?;
        }
        if !taken.needs_forms.is_empty() {
            return Err(failed("it keeps asking for forms"));
        }
        let before = self.hub.progress.clone();
        (self.hub.progress.change, self.hub.progress.posting) = (page.change, page.posting);
        if taken.hides && !before.hides {
            // What was made private before either end could say so has to be sent again.
            if self.server.store.read(|db| db.forms(self.hub.incident))?.hides_anything_more()
                && before.change.0 > 0
            {
                self.hub.progress.change = ChangeNumber::default();
            }
            self.hub.progress.hides = true;
        }
        let owing = |db: &mut Db, hub: &Hub| {
            page.photos.iter().try_for_each(|photo| Ok(db.owe_photo(hub, photo)?))
        };
        // The cursor must not pass photos that were not noted.
        self.settle(Some(taken.mark), [taken.refusals, refusals].concat(), owing)
            .inspect_err(|_| self.hub.progress = before)
    }

    fn post(&self, forward: &Forward) -> Result<Taken, Stop> {
        let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
        let json = serde_json::to_vec(forward).map_err(Error::internal)?;
        let body = gzip.write_all(&json).and_then(|()| gzip.finish()).map_err(Error::internal)?;
        self.send(
            self.client
                .post(format!("{}/hub", self.hub.terms.link.root))
                .header("content-encoding", "gzip")
                .body(body),
        )
    }

    fn send_photo(&mut self, photo: &PhotoId) -> Result<(), Stop> {
        let (mark, refusal) = match self.server.photos.get(&photo::key(photo, Size::Full))? {
            None => (None, Some("it is missing from this server".to_owned())),
            Some(bytes) => match self.upload(photo, &bytes) {
                Ok(mark) => (Some(mark), None),
                // One photo must not hold up the others.
                Err(Stop::Hub(code, why))
                    if ["not_an_image", "photo_mismatch", "too_large"].contains(&code.as_str()) =>
                {
                    (None, Some(why))
                }
                Err(stop) => return Err(stop),
            },
        };
        let refusals =
            Vec::from_iter(refusal.map(|why| format!("Photo {:.8}: {why}", photo.as_str())));
        self.settle(mark, refusals, |db, hub| Ok(db.settle_photo(hub, photo)?))?;
        if self.server.store.read(|db| db.owed_photo(self.hub))?.is_none() {
            // Tells the hub that it now has everything.
            let page = self.server.store.read(|db| Page::read(db, self.hub))?;
            self.send_page(page)?;
        }
        Ok(())
    }

    /// An empty piece asks where to go on. Gives the hub's mark.
    fn upload(&self, photo: &PhotoId, bytes: &[u8]) -> Result<String, Stop> {
        let mut span = 0..0;
        loop {
            let address = format!(
                "{}/photos/{photo}?offset={}&size={}",
                self.hub.terms.link.root,
                span.start,
                bytes.len()
            );
            let receipt: PhotoReceipt =
                self.send(self.client.patch(address).body(bytes[span.clone()].to_vec()))?;
            let start = receipt.received as usize;
            if receipt.complete {
                return Ok(receipt.mark);
            } else if start >= bytes.len() || (start <= span.start && !span.is_empty()) {
                return Err(failed("it did not keep a piece of a photo"));
            }
            span = start..bytes.len().min(start + REQUEST_BYTES);
        }
    }

    fn settle(
        &mut self,
        mark: Option<String>,
        mut refusals: Vec<String>,
        also: impl FnOnce(&mut Db, &Hub) -> Result<()>,
    ) -> Result<(), Stop> {
        let progress = &mut self.hub.progress;
        (progress.heard_at, progress.trouble) = (Some(Timestamp::now()), None);
        progress.mark = mark.or(progress.mark.take());
        progress.refusals += refusals.len() as i64;
        progress.last_refusal = refusals.pop().or(progress.last_refusal.take());
        Ok(self
            .server
            .store
            .write(|db| also(db, self.hub).and_then(|()| Ok(db.save_progress(self.hub)?)))?)
    }
}
