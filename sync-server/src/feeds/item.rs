//! A feature as every format is given it.

use std::sync::Arc;

use jiff::Timestamp;
use serde_json::{Value, json};
use sizeup_shared::eei::Status;

use crate::{
    counties::{self, Counties},
    error::Result,
    forms::catalogue,
    store::{Db, IncidentKey, Standing},
};

/// What every feature has, in this order, before its own attributes.
pub(crate) const COMMON_PROPERTIES: [&str; 15] = [
    "report",
    "eei",
    "status",
    "county_fips",
    "county",
    "state",
    "usng",
    "source",
    "review",
    "conflict",
    "observed_at",
    "updated_at",
    "photo_count",
    "accuracy_m",
    "clock_corrected",
];

pub(crate) struct Item {
    /// Its place in its collection's order.
    pub(crate) number: i64,
    pub(crate) id: String,
    /// As GeoJSON.
    pub(crate) geometry: Option<String>,
    pub(crate) common: [Value; COMMON_PROPERTIES.len()],
    /// Flat JSON objects.
    pub(crate) own: Vec<String>,
}

/// What an incident adds to its reports' features.
pub(crate) struct Backdrop {
    pub(super) counties: Arc<Counties>,
    aftershock_at: Option<Timestamp>,
}

impl Backdrop {
    pub(crate) fn of(db: &mut Db, incident: IncidentKey) -> Result<Self> {
        Ok(Self {
            counties: counties::of(db, incident)?,
            aftershock_at: db.settings(incident)?.aftershock_at,
        })
    }

    pub(crate) fn item(&self, standing: Standing, with_private: bool) -> Item {
        let Standing { report, feature, site, site_id } = standing;
        let county = report.county.as_ref().and_then(|fips| self.counties.get(fips));
        let mut own = vec![feature.properties];
        own.extend(with_private.then_some(feature.private_properties));
        if catalogue().get(&feature.collection).is_some_and(|eei| eei.inspected) {
            let is_older = self.aftershock_at.is_some_and(|shock| report.observed_at < shock);
            own.push(
                json!({"recheck": is_older && feature.rating.status != Status::Red}).to_string(),
            );
        }
        let common = [
            json!(report.id),
            json!(feature.eei),
            json!(feature.rating.status),
            json!(report.county),
            json!(county.map(|county| &county.name)),
            json!(county.map(|county| &county.state)),
            json!(report.usng),
            json!(report.owner.source),
            json!(report.review),
            json!(report.conflict),
            json!(report.observed_at),
            json!(report.updated_at),
            json!(report.photo_count),
            json!(report.accuracy),
            json!(report.clock_corrected),
        ];
        Item { number: site, id: site_id.to_string(), geometry: report.geometry, common, own }
    }
}
