//! The EOC's decisions about sites, as they are undone and as they go to a hub.

use std::{fmt, str::FromStr};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sizeup_shared::ReportId;

use crate::model::{
    error::{Error, Result},
    ids::ReportNumber,
};

/// What had been decided about two reports, by their numbers, before it was changed.
pub(crate) struct Change {
    pub(crate) pair: (ReportNumber, ReportNumber),
    pub(crate) was_together: Option<bool>,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", serde_json::json!([self.pair, self.was_together]))
    }
}

impl FromStr for Change {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (pair, was_together) = serde_json::from_str(text)
            .map_err(|_| Error::Invalid("That cannot be undone.".into()))?;
        Ok(Self { pair, was_together })
    }
}

/// A decision as it goes to a hub with one of its two reports.
#[derive(Serialize, Deserialize)]
pub(crate) struct Pairing {
    pub(crate) other: ReportId,
    /// `None` if it was taken back.
    pub(crate) together: Option<bool>,
    pub(crate) at: Timestamp,
}
