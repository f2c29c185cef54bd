//! Takes in what a phone has signed, whoever brings it. The signer is the author.

use std::collections::BTreeMap;

use serde_json::value::{RawValue, to_raw_value};
use sizeup_shared::{
    Message, Slug,
    bundle::{self, BundleError, File, Found, Packet},
    wire::{BundleReceipt, Outcome},
};

use crate::{
    formats::{display, sheets},
    log::Parsed,
    model::{
        access::Caller,
        error::{Error, Result},
        incident::Incident,
    },
    operations::{photos, server::Server},
    store::Db,
};

/// Revisions in one transaction.
const PAGE: usize = 200;

pub(crate) struct Arrival<'a> {
    pub(crate) server: &'a Server,
    /// The only incident that it may be for, if whoever brings it is in one.
    pub(crate) incident: Option<&'a Incident>,
    pub(crate) who: &'a str,
}

impl From<BundleError> for Error {
    fn from(error: BundleError) -> Self {
        Self::Invalid(error.to_string())
    }
}

impl Arrival<'_> {
    /// Each input is a bundle's file, or any text with radio parts in it.
    pub(crate) fn take(&self, inputs: &[Vec<u8>]) -> Result<BundleReceipt> {
        let (mut receipt, mut files, mut radio) =
            (BundleReceipt::default(), Vec::new(), Found::default());
        for input in inputs {
            if File::is_one(input) {
                files.push(File::read(input)?);
                continue;
            }
            let Found { whole, damaged } = bundle::find_parts(&sheets::decode(input));
            if whole.is_empty() && damaged.is_empty() {
                return Err(Error::Invalid("This is neither a Sizeup bundle nor text with a line SIZEUP MESSAGE … PART … in it.".into()));
            }
            radio.whole.extend(whole);
            radio.damaged.extend(damaged);
        }
        files.iter().try_for_each(|file| self.take_file(file, &mut receipt))?;
        self.take_radio(&radio, &mut receipt)?;
        self.finish(receipt)
    }

    /// For a file whose photos its carrier sends as its own.
    pub(crate) fn take_head(&self, head: &[u8]) -> Result<BundleReceipt> {
        let mut receipt = BundleReceipt::default();
        self.take_file(&File::read_head(head)?, &mut receipt)?;
        self.finish(receipt)
    }

    fn finish(&self, receipt: BundleReceipt) -> Result<BundleReceipt> {
        Ok(BundleReceipt { mark: self.server.store.read(Db::last_mark)?.to_string(), ..receipt })
    }

    fn take_file(&self, file: &File<'_>, receipt: &mut BundleReceipt) -> Result<()> {
        let author = self.take_signed(
            &file.key,
            &file.manifest.incident.slug,
            &file.manifest.revisions,
            receipt,
        )?;
        for (id, bytes) in &file.photos {
            let allowed = self.server.store.read(|db| photos::may_send(db, &author, id));
            match allowed.and_then(|()| photos::store(self.server, &author, id, bytes)) {
                Ok(_) => receipt.photos += 1,
                Err(why @ (Error::Photo(_) | Error::Refused(_))) => {
                    receipt
                        .problems
                        .push(format!("Photo {:.8} was not stored: {why}", id.as_str()));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Parts are kept, so that a message may come over several days.
    fn take_radio(&self, found: &Found, receipt: &mut BundleReceipt) -> Result<()> {
        let totals = BTreeMap::from_iter(
            found.whole.iter().chain(&found.damaged).map(|part| (&part.message, part.total)),
        );
        for (message, total) in totals {
            let fresh = Vec::from_iter(found.whole.iter().filter(|part| part.message == *message));
            let mut bodies = self.server.store.read(|db| db.radio_parts(message))?;
            bodies.extend(fresh.iter().map(|part| (part.number, part.body.clone())));
            let mut refused = Vec::new();
            for (number, packet) in
                bundle::packets(&bodies, &Vec::from_iter(fresh.iter().map(|part| part.number)))
            {
                match packet
                    .map_err(Error::from)
                    .and_then(|packet| self.take_packet(&packet, receipt))
                {
                    Err(why @ (Error::Invalid(_) | Error::Declined(_))) => {
                        receipt
                            .problems
                            .push(format!("Part {number} of message {message} was refused: {why}"));
                        refused.push(number);
                    }
                    taken => taken?,
                }
            }
            self.server.store.write(|db| {
                fresh
                    .iter()
                    .filter(|part| !refused.contains(&part.number))
                    .try_for_each(|part| db.keep_radio_part(part))
            })?;
            let is_damaged = |number| {
                found.damaged.iter().any(|part| (&part.message, part.number) == (message, number))
            };
            let missing = (1..=total).filter(|number| !bodies.contains_key(number));
            let missing = Vec::from_iter(missing.map(|number| {
                format!("{number}{}", if is_damaged(number) { " (it came damaged)" } else { "" })
            }));
            if !missing.is_empty() {
                let (noun, missing) =
                    (if missing.len() == 1 { "part" } else { "parts" }, display::list(&missing));
                receipt.problems.push(format!(
                    "Message {message} still lacks {noun} {missing} of {total}. Ask for it again."
                ));
            }
        }
        Ok(())
    }

    fn take_packet(&self, packet: &Packet, receipt: &mut BundleReceipt) -> Result<()> {
        let revisions: Result<Vec<_>, _> = packet.revisions.iter().map(to_raw_value).collect();
        self.take_signed(
            &packet.key,
            &packet.incident,
            &revisions.map_err(Error::internal)?,
            receipt,
        )
        .map(drop)
    }

    fn take_signed(
        &self,
        key: &str,
        slug: &Slug,
        revisions: &[Box<RawValue>],
        receipt: &mut BundleReceipt,
    ) -> Result<Caller> {
        let (author, before) =
            (self.server.store.read(|db| self.author(db, key, slug))?, receipt.results.len());
        for page in revisions.chunks(PAGE) {
            let batch = Parsed::of(page.iter().map(|revision| (&**revision, None)));
            receipt.results.extend(self.server.ingest(&author, batch)?.0.results);
        }
        let stored = receipt.results[before..]
            .iter()
            .filter(|result| matches!(result.status, Outcome::Accepted | Outcome::Held));
        let detail = format!("{} stored from {}", stored.count(), author.actor);
        self.server
            .store
            .write(|db| db.audit(Some(author.incident.key), self.who, "bundle.import", &detail))?;
        Ok(author)
    }

    /// What is wrong with the author is no fault of whoever brings the bundle, and is not told as one.
    fn author(&self, db: &mut Db, key: &str, slug: &Slug) -> Result<Caller> {
        let incident =
            db.incident(slug)?.filter(|named| self.incident.is_none_or(|own| own.key == named.key));
        let incident = incident.ok_or_else(|| {
            Error::Declined(Message::with(
                "bundle_elsewhere",
                "This bundle is for another incident, {0}.",
                &[slug],
            ))
        })?;
        let actor = db.signer(incident.key, key)?.ok_or_else(|| {
            let why = "This bundle is from a phone that has not joined {0} at this server. Take it to the server that the phone joined.";
            Error::Declined(Message::with("bundle_stranger", why, &[slug]))
        })?;
        if actor.revoked {
            let why = "This bundle is from {0}, whose access has been revoked.";
            return Err(Error::Declined(Message::with("bundle_revoked", why, &[&actor])));
        }
        if incident.closed {
            let why = "This bundle is for {0}, which is closed. Reopen it first.";
            return Err(Error::Declined(Message::with("bundle_closed", why, &[slug])));
        }
        Ok(Caller { actor, incident })
    }
}

/// What was done, and each thing that was not.
pub(crate) fn describe(receipt: &BundleReceipt) -> (String, Vec<String>) {
    let count =
        |status| receipt.results.iter().filter(|result| result.status == status).count() as i64;
    let done = format!(
        "{} stored, {} held for review, {} already here; {}.",
        display::counted(count(Outcome::Accepted), "revision", "revisions"),
        count(Outcome::Held),
        count(Outcome::Duplicate),
        display::counted(receipt.photos as i64, "photo", "photos"),
    );
    let rejected =
        receipt.results.iter().filter(|result| result.status == Outcome::Rejected).map(|result| {
            format!(
                "Revision {} was rejected: {}.",
                result.id.as_deref().unwrap_or("?"),
                result.reason.as_deref().unwrap_or_default()
            )
        });
    (done, rejected.chain(receipt.problems.clone()).collect())
}
