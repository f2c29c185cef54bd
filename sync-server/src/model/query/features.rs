//! Queries for a collection's features, and their results.

use jiff::Timestamp;
use serde::Deserialize;
use sizeup_shared::{ReportId, eei::Shape, form::Rating};

use super::Filter;
use crate::model::{
    access::{Action, Caller},
    error::Result,
    ids::{IncidentKey, ReportNumber},
    reconcile::{Feature, Report},
};

/// Which reports a reader's features and totals are drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub(crate) any_review: bool,
    pub(crate) official_use: bool,
}

impl Scope {
    /// All that is verified.
    pub(crate) const STAFF: Self = Self { any_review: false, official_use: true };
}

/// The features of one collection that a reader may want.
#[derive(Clone)]
pub(crate) struct FeatureQuery {
    pub(crate) incident: IncidentKey,
    pub(crate) collection: String,
    pub(crate) scope: Scope,
    pub(crate) shape: Option<Shape>,
    /// West, south, east and north. What has no place passes too.
    pub(crate) near: Option<[f64; 4]>,
    pub(crate) filter: Filter,
}

impl FeatureQuery {
    pub(crate) fn new(incident: IncidentKey, collection: &str, scope: Scope) -> Self {
        Self {
            incident,
            collection: collection.to_owned(),
            scope,
            shape: None,
            near: None,
            filter: Filter::default(),
        }
    }
}

/// A feature that a collection shows.
pub(crate) struct SiteFeature {
    pub(crate) report: Report,
    pub(crate) feature: Feature,
    /// The number and id of its site's first report; in a form's collection, of its own.
    pub(crate) site: ReportNumber,
    pub(crate) site_id: ReportId,
    /// The report's own private properties, if the feature shows more than that report says.
    pub(crate) own_private_properties: Option<String>,
}

/// What one collection has of one shape.
pub(crate) struct CollectionStats {
    pub(crate) collection: String,
    pub(crate) shape: Shape,
    pub(crate) count: i64,
    pub(crate) updated_at: Timestamp,
    pub(crate) bounds: Option<[f64; 4]>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ReviewFilter {
    #[default]
    Verified,
    All,
}

impl ReviewFilter {
    /// The reports that this asks for, once the caller is known to be allowed them.
    pub(crate) fn admit(self, caller: &Caller) -> Result<Scope> {
        caller.actor.may(Action::ReadFeeds)?;
        if self == Self::All {
            caller.actor.may(Action::ReadUnverified)?;
        }
        Ok(Scope { any_review: self == Self::All, official_use: caller.actor.official_use })
    }
}

/// A verified site that is a line or an area.
pub(crate) struct ShapedSite {
    pub(crate) number: ReportNumber,
    pub(crate) report: ReportId,
    pub(crate) name: String,
    pub(crate) rating: Rating,
    /// West, south, east and north.
    pub(crate) bounds: [f64; 4],
}
