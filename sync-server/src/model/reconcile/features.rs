//! A valid report as a feature of each collection that it belongs to.

use sizeup_shared::{
    Answers,
    eei::{AttributeKind, DAMAGE},
    form::{Finding, Form, Property},
};

use super::{Feature, UNRATED};
use crate::model::{
    collection::{FORM_PREFIX, is_common_property},
    forms::catalogue,
};

/// The EEIs that the form feeds, then the form's own collection.
pub(super) fn of(form: &Form, answers: &Answers, findings: &[Finding]) -> Vec<Feature> {
    findings.iter().map(of_finding).chain([of_form(form, answers, findings)]).collect()
}

fn of_finding(finding: &Finding) -> Feature {
    let mut properties = Vec::with_capacity(2 + finding.attributes.len());
    if finding.collection == DAMAGE {
        let level = finding.rating.damage.map(|level| level.as_str());
        for (name, value) in [
            ("damage", level.into()),
            ("loss", finding.loss_cents.map(|cents| cents as f64 / 100.0).into()),
        ] {
            properties.push(Property { name: name.to_owned(), value, private: false });
        }
    }
    let attributes = catalogue().get(&finding.collection).map_or(&[][..], |eei| &eei.attributes);
    // A finding has every attribute of its EEI, in order.
    properties.extend(finding.attributes.iter().cloned().zip(attributes).map(
        |(mut property, own)| {
            // With a point even when whole: GDAL takes a column's type from the first page.
            if own.kind == AttributeKind::Decimal {
                property.value = property.value.as_f64().into();
            }
            property
        },
    ));
    Feature {
        collection: finding.collection.clone(),
        eei: Some(finding.collection.clone()),
        rating: finding.rating,
        loss_cents: finding.loss_cents,
        estimate_cents: None,
        valuation: None,
        properties: object(&properties, false),
        private_properties: object(&properties, true),
    }
}

fn of_form(form: &Form, answers: &Answers, findings: &[Finding]) -> Feature {
    let mut properties = form.properties(answers);
    for property in properties.iter_mut().filter(|property| is_common_property(&property.name)) {
        property.name.insert_str(0, "answer:");
    }
    Feature {
        collection: format!("{FORM_PREFIX}{}", form.id()),
        eei: findings.first().map(|finding| finding.collection.clone()),
        rating: findings.first().map_or(UNRATED, |finding| finding.rating),
        loss_cents: None,
        estimate_cents: None,
        valuation: None,
        properties: object(&properties, false),
        private_properties: object(&properties, true),
    }
}

/// Written by hand because a GIS shows columns in this order, which a map would lose.
pub(crate) fn object(properties: &[Property], private: bool) -> String {
    let mut json = Vec::with_capacity(32 * properties.len());
    for Property { name, value, .. } in
        properties.iter().filter(|property| property.private == private)
    {
        json.push(if json.is_empty() { b'{' } else { b',' });
        // Writing to memory cannot fail.
        let _ = serde_json::to_writer(&mut json, name);
        json.push(b':');
        let _ = serde_json::to_writer(&mut json, value);
    }
    json.extend(if json.is_empty() { &b"{}"[..] } else { b"}" });
    String::from_utf8(json).unwrap_or_default()
}
