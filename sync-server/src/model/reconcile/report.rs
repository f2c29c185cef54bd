//! What reconciling derives, as the store keeps it.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde_json::{Map, Value};
use sizeup_shared::{
    CountyFips, FormId, Occasion, PhotoId, ReportId,
    eei::{DAMAGE, Shape},
    form::Rating,
    place::LonLat,
};

use crate::model::{
    ids::{ActorId, ReportNumber},
    inventory::{Lead, Link, Valuation},
};

sizeup_shared::words! {
    /// What kind of sender a report came from.
    pub(crate) enum Source {
        Assessor = "assessor",
        Eoc = "eoc",
        Public = "public",
        Import = "import",
    }
}

sizeup_shared::words! {
    /// The most trusted first.
    pub(crate) enum Review {
        Verified = "verified",
        Unverified = "unverified",
        Dismissed = "dismissed",
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Owner {
    pub(crate) author: ActorId,
    pub(crate) source: Source,
    pub(crate) team: Option<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Report {
    /// Rises with the order of arrival, and never changes.
    pub(crate) number: ReportNumber,
    pub(crate) id: ReportId,
    pub(crate) owner: Owner,
    pub(crate) review: Review,
    pub(crate) form: FormId,
    pub(crate) name: String,
    pub(crate) rating: Rating,
    /// Why it waits for the EOC.
    pub(crate) held: Option<String>,
    pub(crate) withdrawn: bool,
    pub(crate) conflict: bool,
    pub(crate) official_use: bool,
    pub(crate) observed_at: Timestamp,
    pub(crate) updated_at: Timestamp,
    /// As GeoJSON.
    pub(crate) geometry: Option<String>,
    pub(crate) anchor: Option<LonLat>,
    /// A report with no place counts as a point.
    pub(crate) shape: Shape,
    /// West, south, east and north, if it is more than one point.
    pub(crate) bounds: Option<[f64; 4]>,
    pub(crate) accuracy: Option<f64>,
    pub(crate) county: Option<CountyFips>,
    pub(crate) usng: Option<String>,
    pub(crate) photo_count: i64,
    /// Whether `observed_at` differs from what the phone's clock said.
    pub(crate) clock_corrected: bool,
    /// How its place was found.
    pub(crate) method: Option<String>,
    pub(crate) occasion: Occasion,
    /// What its site is called, spelled one way.
    pub(crate) identity: Option<String>,
    /// The part of a facility that it is about, or the town of its building, spelled one way.
    pub(crate) part: Option<String>,
    /// The imported list in which it is a structure of its own.
    pub(crate) listing: Option<String>,
    /// Whether it was imported with no date, so that `observed_at` is only when that was.
    pub(crate) is_undated: bool,
    pub(crate) link: Option<Link>,
}

/// A report in one collection. The properties common to all collections are the report's.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Feature {
    pub(crate) collection: String,
    pub(crate) eei: Option<String>,
    pub(crate) rating: Rating,
    pub(crate) loss_cents: Option<i64>,
    /// Its loss by its building's value. `None` if an amount was given.
    pub(crate) estimate_cents: Option<i64>,
    /// Only a feature of `damage` that has a building has one.
    pub(crate) valuation: Option<Box<Valuation>>,
    /// Both are flat JSON objects.
    pub(crate) properties: String,
    pub(crate) private_properties: String,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Attachment {
    pub(crate) photo: PhotoId,
    /// Its place among the photos shown now; `None` if only the history has it.
    pub(crate) position: Option<i64>,
    pub(crate) private: bool,
    /// Whether it is a recording or a document, which need be no image.
    pub(crate) is_file: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Reconciled {
    pub(crate) report: Report,
    pub(crate) features: Vec<Feature>,
    pub(crate) attachments: Vec<Attachment>,
    /// All that a search can find it by.
    pub(crate) words: String,
    /// It is not stored.
    pub(crate) lead: Lead,
}

impl Reconciled {
    /// Whether the two differ only in what no reader is given, or in attributes that are blank.
    pub(crate) fn reads_like(&self, other: &Self) -> bool {
        let gist = |Self { report, features, attachments, .. }: &Self| {
            let features = features.iter().map(|own| {
                (
                    own.collection.clone(),
                    (own.rating, own.estimate_cents, own.valuation.clone(), own.given()),
                )
            });
            let report = Report { identity: None, part: None, is_undated: false, ..report.clone() };
            (report, BTreeMap::from_iter(features), attachments.clone())
        };
        gist(self) == gist(other)
    }
}

impl Feature {
    /// As it was typed, if it is of `damage` and that is not private.
    pub(crate) fn address(&self) -> Option<String> {
        let [mut open, _] = Some(self).filter(|own| own.collection == DAMAGE)?.given();
        serde_json::from_value(open.remove("address")?).ok()
    }

    /// The amount that was given, or else the estimate.
    pub(crate) fn estimated_loss(&self) -> Option<i64> {
        self.loss_cents.or(self.estimate_cents)
    }

    /// Its open and its private properties, less those that are blank.
    pub(crate) fn given(&self) -> [Map<String, Value>; 2] {
        [&self.properties, &self.private_properties].map(|json| {
            let mut members: Map<String, Value> = serde_json::from_str(json).unwrap_or_default();
            members.retain(|_, value| !value.is_null());
            members
        })
    }
}

impl Source {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Assessor => "Assessor",
            Self::Eoc => "EOC",
            Self::Public => "Public",
            Self::Import => "Import",
        }
    }
}
