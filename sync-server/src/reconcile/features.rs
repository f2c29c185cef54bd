//! A valid report as a feature of each collection that it belongs to.

use serde_json::Value;
use sizeup_shared::{
    eei::DAMAGE,
    form::{Finding, Kind, Property},
};

use super::{Feature, UNRATED, validate::Valid};
use crate::feeds::{FORM_PREFIX, is_common_property};

/// The EEIs that the form feeds, then the form's own collection.
pub(super) fn of(valid: &Valid<'_>) -> Vec<Feature> {
    valid.findings.iter().map(of_finding).chain([of_form(valid)]).collect()
}

fn of_finding(finding: &Finding) -> Feature {
    let mut properties = Vec::new();
    if finding.collection == DAMAGE {
        let level = finding.rating.damage.map(|level| level.as_str());
        for (name, value) in
            [("damage", level.into()), ("loss", finding.loss_cents.map(dollars).into())]
        {
            properties.push(Property { name: name.to_owned(), value, private: false });
        }
    }
    properties.extend(finding.attributes.iter().cloned());
    Feature {
        collection: finding.collection.clone(),
        eei: Some(finding.collection.clone()),
        rating: finding.rating,
        loss_cents: finding.loss_cents,
        properties: object(&properties, false),
        private_properties: object(&properties, true),
    }
}

fn of_form(Valid { form, answers, findings }: &Valid<'_>) -> Feature {
    let questions = form.questions().iter().filter(|question| question.kind != Kind::Note);
    let properties = questions.map(|question| {
        let name = &question.name;
        Property {
            name: if is_common_property(name) { format!("answer:{name}") } else { name.clone() },
            value: answers.get(name).map(flatten).unwrap_or_default(),
            private: form.is_private(name),
        }
    });
    let properties: Vec<_> = properties.collect();
    Feature {
        collection: format!("{FORM_PREFIX}{}", form.id()),
        eei: findings.first().map(|finding| finding.collection.clone()),
        rating: findings.first().map_or(UNRATED, |finding| finding.rating),
        loss_cents: None,
        properties: object(&properties, false),
        private_properties: object(&properties, true),
    }
}

/// Properties are flat, so a list becomes its words with spaces between, as in ODK's exports.
fn flatten(answer: &Value) -> Value {
    match answer {
        Value::Array(items) => {
            items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ").into()
        }
        other => other.clone(),
    }
}

/// Written by hand because a GIS shows columns in this order, which a map would lose.
fn object(properties: &[Property], private: bool) -> String {
    let chosen = properties.iter().filter(|property| property.private == private);
    let members = chosen.map(|p| format!("{}:{}", Value::from(p.name.as_str()), p.value));
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}

/// Whole dollars are written without a point.
pub(crate) fn dollars(cents: i64) -> Value {
    if cents % 100 == 0 { (cents / 100).into() } else { (cents as f64 / 100.0).into() }
}
