//! Reads a batch so that one bad revision costs only itself.

use serde::Deserialize;
use serde_json::{Value, value::RawValue};
use sizeup_shared::{Revision, wire::Batch};

use crate::{
    error::{Error, Result},
    limits,
};

pub(super) struct Offered {
    /// As the client spelled it, so that it can match the receipt.
    pub(super) id: Option<String>,
    pub(super) revision: Result<Revision, String>,
}

pub(super) fn batch(body: &[u8]) -> Result<Vec<Offered>> {
    let body = body.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(body);
    let batch: Batch = serde_json::from_slice(body).map_err(|cause| {
        Error::Invalid(if cause.is_data() {
            format!("The body must be JSON of the form {{\"revisions\": […]}}: {cause}.")
        } else {
            format!("The body is not valid JSON: {cause}.")
        })
    })?;
    if batch.revisions.len() > limits::BATCH_REVISIONS {
        let most = limits::BATCH_REVISIONS;
        return Err(Error::TooLarge(format!("A batch holds at most {most} revisions.")));
    }
    Ok(batch.revisions.iter().map(|raw| Offered { id: id(raw), revision: revision(raw) }).collect())
}

fn id(raw: &RawValue) -> Option<String> {
    #[derive(Deserialize)]
    struct Named {
        id: String,
    }
    serde_json::from_str(raw.get()).ok().map(|Named { id }| id)
}

fn revision(raw: &RawValue) -> Result<Revision, String> {
    if raw.get().len() > limits::REVISION_BYTES {
        let (size, most) = (raw.get().len() / 1024, limits::REVISION_BYTES / 1024);
        return Err(format!("too large: this report takes {size} kB, and the most is {most} kB"));
    }
    serde_json::from_str(raw.get()).map_err(|cause| format!("malformed: {}", locate(raw, &cause)))
}

/// Reads it again, slowly, to name the member at fault.
fn locate(raw: &RawValue, cause: &serde_json::Error) -> String {
    let located = serde_json::from_str::<Value>(raw.get())
        .ok()
        .and_then(|value| serde_path_to_error::deserialize::<_, Revision>(value).err());
    located.map_or_else(|| cause.to_string(), |error| error.to_string()).chars().take(300).collect()
}
