//! Sending the outbox, and other phones' bundles.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use sizeup_shared::wire::{Batch, BundleReceipt, Outcome, Receipt, Receipts};

use super::{Sending, Trouble};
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
        reply: Result<BundleReceipt, Trouble>,
    ) -> Result<(), Trouble> {
        match reply {
            Ok(receipt) => self.transaction(|| {
                let rejected =
                    receipt.results.iter().find(|result| result.status == Outcome::Rejected);
                self.end_carrying(bundle, rejected.and_then(|result| result.reason.as_deref()))?;
                self.save_mark(incident, &receipt.mark)
            })?,
            Err(trouble)
                if matches!(trouble, Trouble::TooLarge)
                    || matches!(trouble.code(), Some("invalid" | "forbidden")) =>
            {
                self.end_carrying(bundle, Some(&trouble.to_string()))?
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
        reply: Result<Receipts, Trouble>,
    ) -> Result<(), Trouble> {
        if let (Err(Trouble::TooLarge), [alone], SURELY_SMALL..) = (&reply, sent, size) {
            let reason = Some(
                "too large: this report does not fit through the link to the server".to_owned(),
            );
            let refusal = Receipt { id: None, status: Outcome::Rejected, reason };
            return Ok(self.transaction(|| self.take_receipt(incident, alone, &refusal))?);
        }
        let Receipts { results, mark } = reply?;
        // A cache may hand back the receipts of some other batch.
        let named = results.iter().map(|receipt| receipt.id.clone());
        if !named.eq(sent.iter().map(|outgoing| Some(outgoing.id.to_string()))) {
            return Err(Trouble::Intercepted);
        }
        Ok(self.transaction(|| {
            sent.iter()
                .zip(&results)
                .try_for_each(|(sent, receipt)| self.take_receipt(incident, sent, receipt))?;
            self.save_mark(incident, &mark)
        })?)
    }
}
