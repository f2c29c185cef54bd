//! Filters for reports, and reports as lists show them.

use jiff::Timestamp;
use sizeup_shared::{
    CountyFips, PhotoId,
    eei::{DAMAGE, DamageLevel, Status},
};

use super::{Attribute, Comparison, Term, Test, Wildcard};
use crate::model::{
    collection::Type,
    declaration::{DWELLINGS, PUBLIC_ASSISTANCE},
    ids::ActorId,
    reconcile::{Report, Source},
    search::Search,
};

/// A list's heading is not worth reading a million reports for.
pub(crate) const MOST_COUNTED: i64 = 25_000;

#[derive(Debug, Clone, Default)]
pub(crate) struct Filter {
    pub(crate) county: Option<CountyFips>,
    /// The first two digits of a county's code.
    pub(crate) state: Option<u8>,
    pub(crate) collection: Option<String>,
    pub(crate) level: Option<DamageLevel>,
    pub(crate) status: Option<Status>,
    pub(crate) source: Option<Source>,
    pub(crate) since: Option<Timestamp>,
    pub(crate) until: Option<Timestamp>,
    /// West, south, east and north.
    pub(crate) area: Option<[f64; 4]>,
    pub(crate) search: Option<Search>,
    /// Only what was observed before this aftershock, and is not red.
    pub(crate) recheck_before: Option<Timestamp>,
    pub(crate) lacks: Option<Gap>,
    /// Only the sites with a primary residence that is destroyed or has major damage.
    pub(crate) severe_homes: bool,
    /// Whether a list leaves out the reports that stand for no verified site.
    pub(crate) only_counted: bool,
}

impl Filter {
    /// What a report must meet, whatever its features. Its search is apart from these.
    pub(crate) fn of_report(&self) -> Vec<Test> {
        let mut tests = Vec::new();
        tests.extend(self.county.as_ref().map(|county| is(Attribute::CountyFips, county.as_str())));
        tests.extend(
            self.state.map(|state| is_like(Attribute::CountyFips, &format!("{state:02}%"))),
        );
        tests.extend(self.source.map(|source| is(Attribute::Source, source.as_str())));
        tests.extend(self.since.map(|since| observed(Comparison::AtLeast, since)));
        tests.extend(self.until.map(|until| observed(Comparison::Less, until)));
        if let Some([west, south, east, north]) = self.area {
            for (attribute, least, most) in
                [(Attribute::Longitude, west, east), (Attribute::Latitude, south, north)]
            {
                let degrees = Term::stored(attribute, Type::Decimal);
                tests.push(Test::compare(
                    degrees.clone(),
                    Comparison::AtLeast,
                    Term::number(least),
                ));
                tests.push(Test::compare(degrees, Comparison::AtMost, Term::number(most)));
            }
        }
        tests
    }

    /// What the feature that a site shows must meet, beside being in the filter's collection.
    pub(crate) fn of_feature(&self) -> Vec<Test> {
        let mut tests = Vec::new();
        tests.extend(self.level.map(|level| is(Attribute::Damage, level.as_str())));
        tests.extend(self.status.map(|status| is(Attribute::Status, status.as_str())));
        if let Some(shock) = self.recheck_before {
            tests.extend([
                observed(Comparison::Less, shock),
                is(Attribute::Status, "red").negated(true),
            ]);
        }
        let lacks = |attribute, kind| Test::IsNull(Term::stored(attribute, kind));
        tests.extend(self.lacks.map(|gap| match gap {
            Gap::Loss => lacks(Attribute::EstimatedLoss, Type::Decimal),
            Gap::Place => lacks(Attribute::Longitude, Type::Decimal),
            Gap::Cost => Test::All(vec![
                is(Attribute::Eei, PUBLIC_ASSISTANCE),
                lacks(property("cost"), Type::Decimal),
            ]),
            Gap::Dwelling => Test::All(vec![
                is(Attribute::Eei, DAMAGE),
                is(Attribute::Damage, "none").negated(true),
                lacks(property("dwelling"), Type::Text),
            ]),
        }));
        if self.severe_homes {
            let others = ["other_units_destroyed", "other_units_major"].map(|name| {
                Test::compare(
                    Term::stored(property(name), Type::Integer),
                    Comparison::Greater,
                    Term::number(0.0),
                )
            });
            tests.extend([
                is_like(property("primary_residence"), "yes"),
                Test::Any(DWELLINGS.map(|(kind, _)| is_like(property("dwelling"), kind)).into()),
                Test::Any([is(Attribute::Status, "red")].into_iter().chain(others).collect()),
            ]);
        }
        tests
    }
}

fn property(name: &str) -> Attribute {
    Attribute::Property(name.to_owned())
}

fn is(attribute: Attribute, text: &str) -> Test {
    Test::compare(Term::stored(attribute, Type::Text), Comparison::Equal, Term::text(text))
}

fn is_like(attribute: Attribute, pattern: &str) -> Test {
    Test::Like(Term::stored(attribute, Type::Text), Wildcard::pattern(pattern, None))
}

fn observed(comparison: Comparison, time: Timestamp) -> Test {
    let time = Term::Constant(time.as_millisecond().into(), Type::Time);
    Test::compare(Term::stored(Attribute::ObservedAt, Type::Time), comparison, time)
}

sizeup_shared::words! {
    /// A fact that a total needs and that a site may lack.
    pub(crate) enum Gap {
        Loss = "loss",
        Dwelling = "dwelling",
        Cost = "cost",
        Place = "place",
    }
}

/// A report in a list.
pub(crate) struct Listed {
    pub(crate) report: Report,
    pub(crate) cover: Option<PhotoId>,
    pub(crate) is_replaced: bool,
    /// Whether its site is no longer green, because of an aftershock.
    pub(crate) is_in_doubt: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Waiting {
    pub(crate) reports: i64,
    pub(crate) unverified: i64,
    pub(crate) held: i64,
    pub(crate) conflicts: i64,
}

/// Narrows a list to the reports that one author or team could own.
pub(crate) struct Whose<'a> {
    pub(crate) author: ActorId,
    pub(crate) team: Option<&'a str>,
}
