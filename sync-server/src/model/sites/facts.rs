//! What a site shows: the rating of its best report, and each fact from the best that gives it.

use jiff::Timestamp;
use serde_json::{Map, Value};
use sizeup_shared::{
    eei::{DAMAGE, DamageLevel, Eei, Status},
    form::Property,
};

use super::Member;
use crate::model::{
    forms::catalogue,
    inventory::{Shares, Valuation},
    reconcile::{Feature, object},
};

/// Whether an aftershock puts what a report found in one collection in doubt.
pub(crate) fn is_in_doubt(
    collection: &str,
    observed_at: Timestamp,
    aftershock_at: Option<Timestamp>,
) -> bool {
    aftershock_at.is_some_and(|shock| observed_at < shock) && is_inspected(collection)
}

pub(crate) fn is_inspected(collection: &str) -> bool {
    catalogue().get(collection).is_some_and(|eei| eei.inspected)
}

/// What bears on a site from outside it.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(crate) aftershock_at: Option<Timestamp>,
    pub(crate) shares: Shares,
    /// How many sites share its building's value, itself among them.
    pub(crate) sharers: i64,
}

/// Gives the feature that a site shows. `others` are its other reports' own, the best first.
pub(crate) fn shown(
    (member, own): (&Member, &Feature),
    others: &[(&Member, &Feature)],
    setting: Setting,
) -> Feature {
    // Nothing unverified, and nothing For Official Use Only, may reach more readers this way.
    let may_lend = |other: &Member| {
        other.review == member.review && (member.official_use || !other.official_use)
    };
    let lenders = others.iter().filter(|(other, _)| may_lend(other));
    let mut lenders = Vec::from_iter(lenders.map(|(_, feature)| (*feature).clone()));
    let mut shown = own.clone();
    // What any assessor saw comes before what the roll says, so that is taken out and put back last.
    let mut valuation = None;
    if !lenders.is_empty() || setting.sharers > 1 {
        let each = [&mut shown].into_iter().chain(&mut lenders).map(Valuation::take_from);
        valuation = each.reduce(Option::or).flatten();
    }
    if let Some(eei) = catalogue().get(&own.collection).filter(|_| !lenders.is_empty()) {
        borrow(eei, &mut shown, &lenders);
    }
    if let Some(valuation) = valuation {
        valuation.apply(&mut shown, setting.shares, setting.sharers);
    }
    if shown.rating.status == Status::Green
        && is_in_doubt(&own.collection, member.observed_at, setting.aftershock_at)
    {
        shown.rating.status = Status::Unknown;
    }
    shown
}

/// Gives a feature each lasting fact that it lacks, from the first of the `lenders` that has it.
fn borrow(eei: &Eei, shown: &mut Feature, lenders: &[Feature]) {
    let before = properties(eei, shown);
    let mut facts = before.clone();
    let lent = Vec::from_iter(lenders.iter().map(|feature| properties(eei, feature)));
    for names in &eei.lasting {
        let gives = |all: &[Property]| {
            all.iter().any(|fact| fact.name == names[0] && is_given(&fact.value))
        };
        let Some(lender) = lent.iter().position(|all| !gives(&facts) && gives(all)) else {
            continue;
        };
        for (fact, theirs) in
            facts.iter_mut().zip(&lent[lender]).filter(|(fact, _)| names.contains(&fact.name))
        {
            fact.value = theirs.value.clone();
            fact.private |= theirs.private;
        }
        if names[0] == "units" && lenders[lender].rating != shown.rating {
            overrule_other_units(&mut facts, shown.rating.damage);
        }
    }
    if shown.loss_cents.is_none() && shown.rating.damage != Some(DamageLevel::None) {
        shown.loss_cents = lenders.iter().find_map(|feature| feature.loss_cents);
        if let Some(loss) = facts.iter_mut().find(|fact| fact.name == "loss") {
            loss.value = shown.loss_cents.map(|cents| cents as f64 / 100.0).into();
        }
    }
    if facts != before {
        shown.properties = object(&facts, false);
        shown.private_properties = object(&facts, true);
    }
}

/// A later finding that a block is destroyed, or has no damage, goes for all the homes in it.
fn overrule_other_units(facts: &mut [Property], level: Option<DamageLevel>) {
    if !matches!(level, Some(DamageLevel::Destroyed | DamageLevel::None)) {
        return;
    }
    let others = facts.iter_mut().filter(|fact| fact.name.starts_with("other_units_"));
    let others = others.filter_map(|fact| fact.value.take().as_i64()).fold(0, i64::saturating_add);
    if let Some(units) = facts.iter_mut().find(|fact| fact.name == "units") {
        units.value = units.value.as_i64().map(|own| own.saturating_add(others)).into();
    }
}

fn is_given(value: &Value) -> bool {
    !value.is_null() && value != "unknown"
}

/// Gives every property that a feature of this EEI has, in the order of its columns.
pub(crate) fn properties(eei: &Eei, feature: &Feature) -> Vec<Property> {
    let [mut open, mut private] = [&feature.properties, &feature.private_properties]
        .map(|json| serde_json::from_str::<Map<String, Value>>(json).unwrap_or_default());
    let rating = ["damage", "loss"].into_iter().filter(|_| eei.id == DAMAGE);
    let names = rating.chain(eei.attributes.iter().map(|attribute| attribute.name.as_str()));
    let each = names.map(|name| match private.remove(name) {
        Some(value) => Property { name: name.to_owned(), value, private: true },
        None => Property {
            name: name.to_owned(),
            value: open.remove(name).unwrap_or_default(),
            private: false,
        },
    });
    each.collect()
}
