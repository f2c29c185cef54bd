//! What the inventory brings to a feature of `damage`: an estimate of its loss, and the facts that
//! its reports leave blank.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Shares, Use};
use crate::model::reconcile::Feature;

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

/// Where one of a feature's attributes has its value, which is a plain word, a number or null. The
/// text is edited in place, since reading and writing all of it would slow every report. No answer
/// can hold a name with bare quotes round it.
fn value_of<'a>(feature: &'a mut Feature, name: &str) -> Option<(&'a mut String, Range<usize>)> {
    let member = format!("\"{name}\":");
    [&mut feature.properties, &mut feature.private_properties].into_iter().find_map(|json| {
        let start = json.find(&member)? + member.len();
        let end = start + json[start..].find([',', '}'])?;
        Some((json, start..end))
    })
}

impl Valuation {
    /// Gives itself to a feature that has none. `sites` share the building, and so its value.
    pub(crate) fn apply(mut self, feature: &mut Feature, shares: Shares, sites: i64) {
        self.parts = self.parts.max(sites).max(1);
        let rated = feature.rating.damage.zip(self.value).filter(|_| feature.loss_cents.is_none());
        feature.estimate_cents =
            rated.and_then(|(level, value)| shares.estimate(level, value / self.parts as f64));
        self.fill(feature, "dwelling", self.usage.map(Use::dwelling).into());
        if self.units.is_some() || self.primary_residence.is_some() {
            let dwelling = value_of(feature, "dwelling").map(|(json, at)| json[at].to_owned());
            if dwelling.as_deref() == Some("\"multi\"") && self.parts == 1 {
                self.fill(feature, "units", self.units.into());
            }
            if dwelling.as_deref() != Some("\"other\"") {
                let word = self.primary_residence.map(|is_so| if is_so { "yes" } else { "no" });
                self.fill(feature, "primary_residence", word.into());
            }
        }
        feature.valuation = Some(self.into());
    }

    fn fill(&mut self, feature: &mut Feature, name: &str, value: Value) {
        if !value.is_null()
            && let Some((json, at)) = value_of(feature, name)
            && matches!(&json[at.clone()], "null" | "\"unknown\"")
        {
            json.replace_range(at, &value.to_string());
            self.filled.push(name.to_owned());
        }
    }

    /// Takes a feature's away, and with it all that it brought.
    pub(crate) fn take_from(feature: &mut Feature) -> Option<Self> {
        let mut own = *feature.valuation.take()?;
        feature.estimate_cents = None;
        for name in std::mem::take(&mut own.filled) {
            if let Some((json, at)) = value_of(feature, &name) {
                json.replace_range(at, "null");
            }
        }
        Some(own)
    }
}
