//! Reads a batch so that one bad revision costs only itself.

use std::{borrow::Cow, io::Read};

use flate2::read::GzDecoder;
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;
use serde_json::{Value, value::RawValue};
use sizeup_shared::{FormVersion, Message, ReportId, Revision, RevisionId, wire::Batch};

use crate::{
    formats::json_size::measure,
    model::{
        error::{Error, Result},
        limits,
        reconcile::Owner,
    },
};

pub(crate) struct Parsed {
    pub(super) offered: Vec<Offered>,
    pub(super) sent_at: Option<Timestamp>,
    pub(super) relayed: Vec<RevisionId>,
    bytes: usize,
}

pub(super) struct Offered {
    /// As the client spelled it, so that it can match the receipt.
    pub(super) id: Option<String>,
    pub(super) revision: Result<Revision, Message>,
    pub(super) forwarded: Option<Forwarded>,
}

/// What another server knew of a revision that it passes on.
pub(crate) struct Forwarded {
    /// The report that the server has been let in to.
    pub(crate) report: ReportId,
    pub(crate) sender: Owner,
    pub(crate) form_version: Option<FormVersion>,
    pub(crate) clock_correction: SignedDuration,
    pub(crate) relayed: bool,
}

impl Parsed {
    /// Gzip is told by its content, since proxies add and drop the header that names it.
    pub(crate) fn new(body: &[u8]) -> Result<Self> {
        let body = inflate(body, limits::BATCH_BYTES)?;
        let body = body.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&body);
        if body.len() >= limits::BATCH_VALUES && measure(body).values > limits::BATCH_VALUES {
            return Err(Error::TooLarge(format!(
                "A batch holds at most {} JSON values.",
                limits::BATCH_VALUES
            )));
        }
        let Batch { revisions, sent_at, mut relayed } =
            serde_json::from_slice(body).map_err(|cause| {
                Error::Invalid(if cause.is_data() {
                    format!("The body must be JSON of the form {{\"revisions\": […]}}: {cause}.")
                } else {
                    format!("The body is not valid JSON: {cause}.")
                })
            })?;
        if revisions.len() > limits::BATCH_REVISIONS {
            let most = limits::BATCH_REVISIONS;
            return Err(Error::TooLarge(format!("A batch holds at most {most} revisions.")));
        }
        relayed.sort();
        let offered = revisions.iter().map(|raw| offered(raw, None));
        Ok(Self {
            offered: offered.collect(),
            sent_at: sent_at.map(|time| time.instant()),
            relayed,
            bytes: body.len(),
        })
    }

    /// For revisions that came some other way than in a batch.
    pub(crate) fn of<'a>(
        revisions: impl IntoIterator<Item = (&'a RawValue, Option<Forwarded>)>,
    ) -> Self {
        let offered =
            revisions.into_iter().map(|(raw, forwarded)| offered(raw, forwarded)).collect();
        Self { offered, sent_at: None, relayed: Vec::new(), bytes: 0 }
    }

    /// What it counts for against a rate: a large revision as several.
    pub(crate) fn weight(&self) -> usize {
        self.offered.len().max(self.bytes.div_ceil(16 * 1024))
    }
}

fn offered(raw: &RawValue, forwarded: Option<Forwarded>) -> Offered {
    let revision = revision(raw);
    // A client nearly always puts the id first and spells it the usual way, which spares a second reading.
    let usual = revision.as_ref().ok().map(|revision| revision.id.to_string());
    let usual = usual
        .filter(|id| raw.get().strip_prefix(r#"{"id":""#).is_some_and(|rest| rest.starts_with(id)));
    Offered { id: usual.or_else(|| id(raw)), revision, forwarded }
}

pub(crate) fn inflate(body: &[u8], most_bytes: usize) -> Result<Cow<'_, [u8]>> {
    if !body.starts_with(b"\x1f\x8b") {
        return Ok(body.into());
    }
    let mut plain = Vec::new();
    let read = GzDecoder::new(body).take(most_bytes as u64 + 1).read_to_end(&mut plain);
    read.map_err(|cause| Error::Invalid(format!("The body is not valid gzip: {cause}.")))?;
    if plain.len() > most_bytes {
        let most = most_bytes / 1024;
        return Err(Error::TooLarge(format!(
            "The body is larger than {most} kB once decompressed."
        )));
    }
    Ok(plain.into())
}

fn id(raw: &RawValue) -> Option<String> {
    #[derive(Deserialize)]
    struct Named {
        id: String,
    }
    serde_json::from_str(raw.get()).ok().map(|Named { id }| id)
}

fn revision(raw: &RawValue) -> Result<Revision, Message> {
    let size = measure(raw.get().as_bytes());
    for (found, most, unit) in [
        (raw.get().len().div_ceil(1024), limits::REVISION_BYTES / 1024, "kB"),
        (size.nesting, limits::REVISION_NESTING, "levels of nesting"),
        (size.vertices, limits::REVISION_VERTICES, "vertices"),
        (size.values, limits::REVISION_VALUES, "values"),
    ] {
        if found > most {
            let why = "too large: this report has {0} {1}, and the most is {2}";
            return Err(Message::with("report_large", why, &[&found, &unit, &most]));
        }
    }
    serde_json::from_str(raw.get())
        .map_err(|cause| Message::with("malformed", "malformed: {0}", &[&locate(raw, &cause)]))
}

/// Reads it again, slowly, to name the member at fault.
fn locate(raw: &RawValue, cause: &serde_json::Error) -> String {
    let located = serde_json::from_str::<Value>(raw.get())
        .ok()
        .and_then(|value| serde_path_to_error::deserialize::<_, Revision>(value).err());
    located.map_or_else(|| cause.to_string(), |error| error.to_string()).chars().take(300).collect()
}
