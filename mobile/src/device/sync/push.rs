//! Sending the outbox.

use sizeup_shared::wire::{Batch, Receipts};

use super::{Awaited, HttpRequest, Trouble};
use crate::device::{Device, Error, IncidentKey, incidents::Access, outbox::Outgoing};

const BATCH_REVISIONS: u32 = 200;
const BATCH_BYTES: usize = 256 * 1024;

impl Device {
    pub(super) fn prepare_push(
        &self,
        incident: IncidentKey,
        access: &Access,
    ) -> Result<(Awaited, HttpRequest), Error> {
        let (sent, revisions) = self.outgoing(incident, BATCH_REVISIONS, BATCH_BYTES)?;
        let request = access.request("POST", "sync", serde_json::to_vec(&Batch { revisions })?);
        Ok((Awaited::Receipts(sent), request.with("content-type", "application/json")))
    }

    pub(super) fn settle_push(
        &self,
        incident: IncidentKey,
        sent: &[Outgoing],
        reply: Result<Receipts, Trouble>,
    ) -> Result<(), Trouble> {
        let Receipts { results } = reply?;
        // A cache may hand back the receipts of some other batch.
        let named = results.iter().map(|receipt| receipt.id.clone());
        if !named.eq(sent.iter().map(|outgoing| Some(outgoing.id.to_string()))) {
            return Err(Trouble::Intercepted);
        }
        Ok(self.transaction(|| {
            sent.iter()
                .zip(&results)
                .try_for_each(|(sent, receipt)| self.take_receipt(incident, sent, receipt))
        })?)
    }
}
