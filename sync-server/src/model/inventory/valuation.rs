//! What the inventory brings to a feature of `damage`: an estimate of its loss, and the facts that
//! its reports leave blank.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sizeup_shared::{eei::DAMAGE, form::Property};

use super::{Shares, Use};
use crate::model::{
    forms::catalogue,
    reconcile::{Feature, object},
    sites::facts,
};

/// Stored as JSON: members may be added, never renamed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Valuation {
    pub(crate) building: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) parcel: Option<String>,
    /// The whole building's, in dollars, unless nothing says how much of it the report is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) value: Option<f64>,
    /// The report is about one of this many equal parts.
    pub(crate) parts: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) usage: Option<Use>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) units: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) primary_residence: Option<bool>,
    /// The attributes that have been filled from these. `dwelling` is first if it is there.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) filled: Vec<String>,
}

fn edit(feature: &mut Feature, change: impl FnOnce(&mut [Property])) {
    let Some(eei) = catalogue().get(DAMAGE) else { return };
    let mut all = facts::properties(eei, feature);
    change(&mut all);
    feature.properties = object(&all, false);
    feature.private_properties = object(&all, true);
}

impl Valuation {
    /// Gives itself to a feature that has none. `sites` share the building, and so its value.
    pub(crate) fn apply(mut self, feature: &mut Feature, shares: Shares, sites: i64) {
        self.parts = self.parts.max(sites).max(1);
        let rated = feature.rating.damage.zip(self.value).filter(|_| feature.loss_cents.is_none());
        feature.estimate_cents =
            rated.and_then(|(level, value)| shares.estimate(level, value / self.parts as f64));
        if self.usage.is_some() || self.primary_residence.is_some() {
            edit(feature, |all| self.fill(all));
        }
        feature.valuation = Some(self.into());
    }

    fn fill(&mut self, all: &mut [Property]) {
        let mut fill = |name: &str, value: Value| {
            let own = all.iter_mut().find(|own| own.name == name)?;
            if !value.is_null() && !facts::is_given(&own.value) {
                own.value = value;
                self.filled.push(name.to_owned());
            }
            own.value.as_str().map(str::to_owned)
        };
        let dwelling = fill("dwelling", self.usage.map(Use::dwelling).into());
        if dwelling.as_deref() == Some("multi") && self.parts == 1 {
            fill("units", self.units.into());
        }
        if dwelling.as_deref() != Some("other") {
            let word = self.primary_residence.map(|is_so| if is_so { "yes" } else { "no" });
            fill("primary_residence", word.into());
        }
    }

    /// Takes a feature's away, and with it all that it brought.
    pub(crate) fn take_from(feature: &mut Feature) -> Option<Self> {
        let mut own = *feature.valuation.take()?;
        let filled = std::mem::take(&mut own.filled);
        feature.estimate_cents = None;
        if !filled.is_empty() {
            edit(feature, |all| {
                let brought = all.iter_mut().filter(|own| filled.contains(&own.name));
                brought.for_each(|own| own.value = Value::Null);
            });
        }
        Some(own)
    }
}
