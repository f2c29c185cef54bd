//! What a reader can ask of the store, and the records that it gets back.

mod aggregates;
mod features;
mod reports;

pub(crate) use aggregates::{Cluster, Tally};
pub(crate) use features::{
    CollectionStats, FeatureQuery, ReviewFilter, Scope, ShapedSite, SiteFeature,
};
pub(crate) use reports::{Filter, Gap, Listed, MOST_COUNTED, Waiting, Whose};
