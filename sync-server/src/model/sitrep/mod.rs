//! Situation reports: one for each operational period, drafted from the data and frozen on issue.

mod narrative;
pub(crate) mod rules;

use jiff::Timestamp;
pub(crate) use narrative::Figures;
use sha2::{Digest, Sha256};

pub(crate) struct Sitrep {
    pub(crate) number: i64,
    pub(crate) starts_at: Timestamp,
    pub(crate) ends_at: Timestamp,
    pub(crate) narrative: String,
    pub(crate) figures: Figures,
    /// `None` while it is a draft.
    pub(crate) heading: Option<String>,
}

impl Sitrep {
    /// Tells an edit that began before someone else's was saved.
    pub(crate) fn version(&self) -> String {
        hex::encode(&Sha256::digest(&self.narrative)[..8])
    }

    /// Each paragraph, after its first line if that is a title in capitals.
    pub(crate) fn sections(&self) -> impl Iterator<Item = (&str, &str)> {
        self.narrative.split("\n\n").map(|paragraph| {
            paragraph
                .split_once('\n')
                .filter(|(title, _)| !title.contains(char::is_lowercase))
                .unwrap_or(("", paragraph))
        })
    }

    pub(crate) fn text(&self) -> String {
        let heading = self.heading.as_deref().unwrap_or("DRAFT, NOT ISSUED");
        format!("{heading}\n\n{}\n", self.narrative.trim_end())
    }
}
