//! Sending the outbox, and other phones' bundles.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use sizeup_shared::{
    Message,
    wire::{Batch, BundleReceipt, Causes, Outcome, Receipt, Receipts},
};

use super::{
    HttpReply, Sending, Trouble, Unreachable,
    trouble::{cause, later, read},
};
use crate::device::{Device, Error, IncidentKey, incidents::Access, outbox::Outgoing};

const BATCH_REVISIONS: u32 = 500;
/// No proxy is meant to refuse less than this, so a refusal of less is no fault of the report's.
const SURELY_SMALL: usize = 64 * 1024;

impl Device {
    /// The budget is spent on bytes before compression, which errs on the small side.
    pub(super) fn prepare_push(
        &self,
        incident: IncidentKey,
        access: &Access,
        budget: usize,
    ) -> Result<(Vec<Outgoing>, Sending), Error> {
        let (sent, revisions) = self.outgoing(incident, BATCH_REVISIONS, budget)?;
        let relayed =
            sent.iter().filter(|outgoing| outgoing.relayed).map(|outgoing| outgoing.id).collect();
        let json = serde_json::to_vec(&Batch {
            revisions,
            sent_at: Some(self.environment.now()),
            relayed,
        })?;
        let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
        let body = gzip
            .write_all(&json)
            .and_then(|()| gzip.finish())
            .map_err(|cause| Error::Storage(cause.to_string()))?;
        let request = access.request("POST", "sync", body).with("content-type", "application/json");
        Ok((sent, (request.with("content-encoding", "gzip"), json.len())))
    }

    /// A bundle that is refused must not hold up this phone's own work.
    pub(super) fn settle_hand_on(
        &self,
        incident: IncidentKey,
        bundle: i64,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<(), Trouble> {
        let cause = cause(&reply);
        match read::<BundleReceipt>(reply) {
            Ok(BundleReceipt { results, mark, .. }) => self.transaction(|| {
                let rejected = Vec::from_iter(
                    results.iter().filter(|result| result.status == Outcome::Rejected),
                );
                let refusal = rejected.first().map(|first| {
                    let reason = first.reason.as_deref().unwrap_or_default();
                    let why = "The server refused {0} of the {1} versions of reports in it ({2}).";
                    Message::with("bundle_partly", why, &[&rejected.len(), &results.len(), &reason])
                });
                self.end_carrying(bundle, refusal.as_ref())?;
                self.save_mark(incident, &mark)
            })?,
            Err(trouble)
                if matches!(trouble, Trouble::TooLarge)
                    || matches!(trouble.code(), Some("invalid" | "forbidden")) =>
            {
                self.end_carrying(bundle, Some(&cause.unwrap_or_else(|| trouble.message())))?
            }
            Err(trouble) => return Err(trouble),
        }
        Ok(())
    }

    pub(super) fn settle_push(
        &self,
        incident: IncidentKey,
        sent: &[Outgoing],
        size: usize,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<(), Trouble> {
        let (Causes { causes, .. }, reply) = (later(&reply), read(reply));
        if let (Err(Trouble::TooLarge), [alone], SURELY_SMALL..) = (&reply, sent, size) {
            let why = Message::new(
                "no_fit",
                "too large: this report does not fit through the link to the server",
            );
            let refusal =
                Receipt { id: None, status: Outcome::Rejected, reason: Some(why.to_string()) };
            return Ok(
                self.transaction(|| self.take_receipt(incident, alone, &refusal, Some(&why)))?
            );
        }
        let Receipts { results, mark } = reply?;
        // A cache may hand back the receipts of some other batch.
        let named = results.iter().map(|receipt| receipt.id.clone());
        if !named.eq(sent.iter().map(|outgoing| Some(outgoing.id.to_string()))) {
            return Err(Trouble::Intercepted);
        }
        Ok(self.transaction(|| {
            sent.iter().zip(&results).try_for_each(|(sent, receipt)| {
                self.take_receipt(incident, sent, receipt, causes.get(&sent.id.to_string()))
            })?;
            self.save_mark(incident, &mark)
        })?)
    }
}
