//! Sites as a situation report finds them, and how they differ from those of the one before.

use sha2::{Digest, Sha256};
use sizeup_shared::eei::{DAMAGE, Eei};

use crate::{
    formats::display::{counted, list},
    model::{ids::ReportNumber, query::SiteFeature},
};

pub(crate) struct SiteState {
    pub(crate) site: ReportNumber,
    /// Its level of damage, or else its status.
    pub(crate) rating: &'static str,
    /// A hash of its county and its attributes.
    pub(crate) details: i64,
}

impl SiteState {
    pub(crate) fn of(SiteFeature { report, feature, site, .. }: &SiteFeature) -> Self {
        let hash = Sha256::digest(serde_json::json!([report.county, feature.given()]).to_string());
        Self {
            site: *site,
            rating: feature
                .rating
                .damage
                .map_or(feature.rating.status.as_str(), |level| level.as_str()),
            details: i64::from_be_bytes(std::array::from_fn(|at| hash[at])),
        }
    }
}

/// How many sites of one collection differ between two reports.
pub(crate) struct Movement {
    pub(crate) eei: &'static Eei,
    pub(crate) new: i64,
    pub(crate) gone: i64,
    pub(crate) rated_again: i64,
    /// Those with the same rating, and another county or other attributes.
    pub(crate) amended: i64,
}

impl Movement {
    /// `None` if no site differs.
    pub(super) fn describe(&self) -> Option<String> {
        let rating = if self.eei.id == DAMAGE { "level" } else { "status" };
        let parts = [
            (self.new, "site is", "sites are", "new".to_owned()),
            (self.gone, "site is", "sites are", "no longer counted".to_owned()),
            (self.rated_again, "site has", "sites have", format!("changed {rating}")),
            (self.amended, "site has", "sites have", format!("other details at the same {rating}")),
        ];
        let parts = parts.into_iter().filter(|(sites, ..)| *sites > 0);
        let parts = Vec::from_iter(
            parts.map(|(sites, one, many, what)| format!("{} {what}", counted(sites, one, many))),
        );
        (!parts.is_empty()).then(|| format!("{}: {}.", self.eei.title, list(&parts)))
    }
}
