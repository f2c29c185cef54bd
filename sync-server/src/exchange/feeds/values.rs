//! A collection's columns as the terms of a query, and a feature as the values that those read.

use serde_json::Value;
use sizeup_shared::{CountyFips, eei::DAMAGE};

use super::{
    Collection, Item,
    collection::{instant, text},
    item::OF_DAMAGE,
};
use crate::model::{
    collection::{COMMON, Type},
    counties::Counties,
    query::{Attribute, Field, Term},
};

impl Collection {
    /// The term for a feature's number, and then one for each column.
    pub(super) fn terms(&self, is_exercise: bool) -> Vec<Term> {
        let columns = (1..).zip(&self.columns).map(|(index, column)| {
            let attribute = match (column.name.as_str(), self.eei) {
                ("exercise", _) => return Term::Constant(u8::from(is_exercise).into(), Type::Flag),
                ("eei", Some(eei)) => return Term::text(&eei.id),
                ("damage", Some(eei)) if eei.id == DAMAGE => Attribute::Damage,
                ("loss", Some(eei)) if eei.id == DAMAGE => Attribute::Loss,
                ("estimated_loss", Some(eei)) if eei.id == DAMAGE => Attribute::EstimatedLoss,
                (name, Some(eei))
                    if eei.id == DAMAGE && OF_DAMAGE.iter().any(|(own, _)| *own == name) =>
                {
                    Attribute::Computed
                }
                ("recheck", Some(eei)) if eei.inspected => Attribute::Computed,
                (name, _) if index <= COMMON.len() => common(name),
                (name, _) => Attribute::Property(name.to_owned()),
            };
            Term::Field(Field { attribute, kind: column.kind, index })
        });
        let number = Field { attribute: Attribute::Site, kind: Type::Integer, index: 0 };
        [Term::Field(number)].into_iter().chain(columns).collect()
    }

    /// One for each of its terms: times in milliseconds, and flags as 0 or 1.
    pub(super) fn values(&self, item: &Item) -> Vec<Value> {
        let own = item.values(&self.columns).into_iter().zip(&self.columns).map(
            |(value, column)| match (value, column.kind) {
                (Value::Bool(flag), _) => u8::from(flag).into(),
                (Value::String(time), Type::Time) => {
                    instant(&time).map(|time| time.as_millisecond()).into()
                }
                (number @ Value::Number(_), Type::Text) => text(&number).into(),
                (value, _) => value,
            },
        );
        [item.number.into()].into_iter().chain(own).collect()
    }
}

fn common(name: &str) -> Attribute {
    match name {
        "report" => Attribute::Report,
        "eei" => Attribute::Eei,
        "status" => Attribute::Status,
        "county_fips" => Attribute::CountyFips,
        "county" => Attribute::County,
        "state" => Attribute::State,
        "usng" => Attribute::Usng,
        "source" => Attribute::Source,
        "review" => Attribute::Review,
        "conflict" => Attribute::Conflict,
        "observed_at" => Attribute::ObservedAt,
        "updated_at" => Attribute::UpdatedAt,
        "photo_count" => Attribute::PhotoCount,
        "accuracy_m" => Attribute::Accuracy,
        "clock_corrected" => Attribute::ClockCorrected,
        _ => Attribute::Computed,
    }
}

/// Whether a county's code alone gives it.
pub(super) fn is_of_county(attribute: &Attribute) -> bool {
    matches!(attribute, Attribute::CountyFips | Attribute::County | Attribute::State)
}

/// The values of any feature in one county, as far as [`is_of_county`] goes.
pub(super) fn of_county(counties: &Counties, fips: Option<&CountyFips>) -> Vec<Value> {
    let county = fips.and_then(|fips| counties.get(fips));
    let own = COMMON.iter().map(|(name, _)| match common(name) {
        Attribute::CountyFips => fips.map(CountyFips::as_str).into(),
        Attribute::County => county.map(|county| county.name.as_str()).into(),
        Attribute::State => county.map(|county| county.state.as_str()).into(),
        _ => Value::Null,
    });
    [Value::Null].into_iter().chain(own).collect()
}
