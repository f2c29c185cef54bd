//! A feature as every format is given it.

use std::sync::Arc;

use jiff::Timestamp;
use serde_json::{Value, json};
use sizeup_shared::{
    eei::{DAMAGE, Status},
    place::{Geometry, LonLat},
};

use super::{
    collection::{Column, text},
    members::Members,
};
use crate::{
    model::{
        collection::{COMMON, Type},
        counties::Counties,
        error::Result,
        forms::catalogue,
        ids::IncidentKey,
        query::SiteFeature,
        reconcile::{Feature, Report},
        shaking::Shaking,
    },
    store::Db,
};

/// What `damage` has after its attributes, from the inventory.
pub(super) const OF_DAMAGE: [(&str, Type); 5] = [
    ("building", Type::Text),
    ("parcel", Type::Text),
    ("estimated_loss", Type::Decimal),
    ("loss_basis", Type::Text),
    ("from_roll", Type::Text),
];

/// The members of [`OF_DAMAGE`], as a JSON object.
fn of_damage(feature: &Feature) -> String {
    let valuation = feature.valuation.as_deref();
    let basis = feature.loss_cents.map(|_| "given").or(feature.estimate_cents.map(|_| "value"));
    let filled = valuation.map(|own| own.filled.join(" ")).filter(|names| !names.is_empty());
    format!(
        r#"{{"building":{},"parcel":{},"estimated_loss":{},"loss_basis":{},"from_roll":{}}}"#,
        json!(valuation.map(|own| &own.building)),
        json!(valuation.and_then(|own| own.parcel.as_ref())),
        json!(feature.estimated_loss().map(|cents| cents as f64 / 100.0)),
        json!(basis),
        json!(filled),
    )
}

pub(crate) struct Item {
    /// Its place in its collection's order.
    pub(crate) number: i64,
    pub(crate) id: String,
    /// As GeoJSON.
    pub(crate) geometry: Option<String>,
    pub(crate) common: [Value; COMMON.len()],
    /// Flat JSON objects.
    pub(crate) own: Vec<String>,
    /// `None` for a cell of the county board, and for a building. Its geometry has moved to the item.
    pub(crate) report: Option<Report>,
}

impl Item {
    /// One for each column, which start with the common ones.
    pub(super) fn values(&self, columns: &[Column]) -> Vec<Value> {
        let mut own = Members::<Value>::of(&self.own);
        let rest = columns[COMMON.len()..]
            .iter()
            .map(|column| own.find(&column.name).cloned().unwrap_or_default());
        self.common.iter().cloned().chain(rest).collect()
    }

    pub(super) fn common(&self, name: &str) -> &Value {
        COMMON
            .iter()
            .position(|(own, _)| *own == name)
            .map_or(&Value::Null, |index| &self.common[index])
    }

    pub(super) fn shape(&self) -> Option<Geometry> {
        serde_json::from_str(self.geometry.as_deref()?).ok()
    }

    pub(super) fn anchor(&self) -> Option<LonLat> {
        self.report.as_ref().map_or_else(|| self.shape()?.anchor(), |report| report.anchor)
    }

    pub(super) fn title(&self, columns: &[Column], values: &[Value]) -> String {
        title(|name| {
            columns
                .iter()
                .zip(values)
                .find(|(column, _)| column.name == name)
                .map(|(_, value)| value)
        })
    }
}

/// Made of nothing that is private, which a report's own name may be.
pub(crate) fn title<'a>(property: impl Fn(&str) -> Option<&'a Value>) -> String {
    let value = |name: &&str| property(name).map(text).filter(|text| !text.is_empty());
    let [what, how] = [
        &["name", "address", "road", "airport", "area", "provider", "topic", "usng", "county"][..],
        &["damage", "status"],
    ]
    .map(|names| names.iter().find_map(value));
    format!("{} ({})", what.as_deref().unwrap_or("Report"), how.unwrap_or_default())
}

/// What an incident adds to its reports' features.
pub(crate) struct FeatureContext {
    pub(super) counties: Arc<Counties>,
    aftershock_at: Option<Timestamp>,
    shaking: Shaking,
    pub(super) exercise: bool,
}

impl FeatureContext {
    pub(crate) fn of(db: &mut Db, incident: IncidentKey) -> Result<Self> {
        Ok(Self {
            counties: db.counties(incident)?,
            shaking: db.shaking(incident)?,
            exercise: db.incident_of(incident)?.info.exercise,
            aftershock_at: db.settings(incident)?.aftershock_at,
        })
    }

    pub(crate) fn item(&self, standing: SiteFeature, with_private: bool) -> Item {
        let SiteFeature { mut report, feature, site, site_id, .. } = standing;
        let county = report.county.as_ref().and_then(|fips| self.counties.get(fips));
        let valued = (feature.collection == DAMAGE).then(|| of_damage(&feature));
        let mut own = vec![feature.properties];
        own.extend(with_private.then_some(feature.private_properties));
        if catalogue().get(&feature.collection).is_some_and(|eei| eei.inspected) {
            let is_older = self.aftershock_at.is_some_and(|shock| report.observed_at < shock);
            own.push(
                json!({"recheck": is_older && feature.rating.status != Status::Red}).to_string(),
            );
        }
        own.extend(valued);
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
            json!(report.anchor.and_then(|at| self.shaking.at(at))),
            json!(self.exercise),
        ];
        Item {
            number: site.0,
            id: site_id.to_string(),
            geometry: report.geometry.take(),
            common,
            own,
            report: Some(report),
        }
    }
}
