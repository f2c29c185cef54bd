//! Queries for a collection's features, and their results.

use jiff::Timestamp;
use serde::Deserialize;
use sizeup_shared::{ReportId, eei::Shape, form::Rating};

use super::{Filter, Term, Test};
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

/// Whose private properties a reader's tests may see.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sight {
    Nobodys,
    Everybodys,
    /// Its own reports', which the access policy decides feature by feature.
    Own,
}

/// The features of one collection that a reader may want.
#[derive(Clone)]
pub(crate) struct FeatureQuery {
    pub(crate) incident: IncidentKey,
    pub(crate) collection: String,
    pub(crate) scope: Scope,
    pub(crate) sight: Sight,
    pub(crate) shape: Option<Shape>,
    /// All must hold, and the store must have said that it can take each.
    pub(crate) tests: Vec<Test>,
    pub(crate) near: Option<Near>,
    /// Only the sites with these numbers.
    pub(crate) sites: Option<Vec<ReportNumber>>,
    pub(crate) filter: Option<Filter>,
}

impl FeatureQuery {
    pub(crate) fn new(incident: IncidentKey, collection: &str, scope: Scope) -> Self {
        Self {
            incident,
            collection: collection.to_owned(),
            scope,
            sight: Sight::Nobodys,
            shape: None,
            tests: Vec::new(),
            near: None,
            sites: None,
            filter: None,
        }
    }
}

/// The features whose bounds meet any of some boxes.
#[derive(Clone)]
pub(crate) struct Near {
    /// Each is west, south, east and north.
    pub(crate) boxes: Vec<[f64; 4]>,
    /// Whether those with no place pass too.
    pub(crate) takes_unplaced: bool,
}

/// One term of an order. Nulls are less than any value.
#[derive(Clone)]
pub(crate) struct Sort {
    pub(crate) by: Term,
    pub(crate) descends: bool,
}

/// A feature that a collection shows.
#[derive(Clone)]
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
