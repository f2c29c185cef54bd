//! What a filled form says about each EEI.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Fault, Faults, Feed, Form, answer::json_number, compile::Compiler, fill::holds};
use crate::{
    Answers,
    eei::{AttributeKind, Catalogue, DAMAGE, DamageLevel, Eei, Status},
    expression::{Expression, Scalar, Scope},
};

/// Beyond any one site's loss, and low enough that millions of them add up in 64 bits of cents.
const MAX_LOSS_DOLLARS: f64 = 1e10;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct FeedLogic {
    collection: String,
    when: Option<Expression>,
    status: Option<Expression>,
    damage: Option<Expression>,
    loss: Option<Expression>,
    attributes: BTreeMap<String, Expression>,
}

/// How bad it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rating {
    pub status: Status,
    pub damage: Option<DamageLevel>,
}

impl Rating {
    pub fn label(self) -> &'static str {
        self.damage.map_or(self.status.label(), DamageLevel::label)
    }
}

/// What one report contributes to one EEI's collection.
#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub collection: String,
    pub rating: Rating,
    pub loss_cents: Option<i64>,
    /// Every attribute of the EEI, null where the form gives none.
    pub attributes: Vec<Property>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Property {
    pub name: String,
    pub value: Value,
    pub private: bool,
}

impl FeedLogic {
    pub(super) fn new(feed: &Feed, compiler: &mut Compiler<'_>) -> Self {
        let mut read = |member: &str, source| {
            compiler.optional(&format!("feeds, {}, {member}", feed.collection), source)
        };
        let (when, status) =
            (read("when", feed.when.as_ref()), read("status", feed.status.as_ref()));
        let (damage, loss) =
            (read("damage", feed.damage.as_ref()), read("loss", feed.loss.as_ref()));
        let attributes = feed.attributes.iter();
        let attributes = attributes
            .filter_map(|(name, source)| Some((name.clone(), read(name, Some(source))?)))
            .collect();
        Self { collection: feed.collection.clone(), when, status, damage, loss, attributes }
    }

    fn rating(&self, scope: Scope<'_>) -> Result<Rating, Fault> {
        let damage: Option<DamageLevel> = self.word("damage", self.damage.as_ref(), scope)?;
        let status = self.word("status", self.status.as_ref(), scope)?;
        let status = status.or(damage.map(DamageLevel::status)).unwrap_or(Status::Unknown);
        Ok(Rating { status, damage })
    }

    fn word<T: std::str::FromStr<Err = crate::UnknownWord>>(
        &self,
        member: &str,
        expression: Option<&Expression>,
        scope: Scope<'_>,
    ) -> Result<Option<T>, Fault> {
        let word = value_of(expression, scope).map(|value| value.text().parse::<T>());
        word.transpose().map_err(|error| self.fault(member, error.to_string()))
    }

    fn loss_cents(&self, scope: Scope<'_>) -> Result<Option<i64>, Fault> {
        match value_of(self.loss.as_ref(), scope).map(|loss| loss.number()) {
            None => Ok(None),
            Some(dollars) if (0.0..=MAX_LOSS_DOLLARS).contains(&dollars) => {
                Ok(Some((dollars * 100.0).round() as i64))
            }
            Some(_) => Err(self.fault("loss", "it must be from 0 to 10 billion dollars")),
        }
    }

    fn fault(&self, member: &str, message: impl Into<String>) -> Fault {
        Fault::new(format!("feeds, {}, {member}", self.collection), message)
    }
}

fn value_of(expression: Option<&Expression>, scope: Scope<'_>) -> Option<Scalar> {
    expression.map(|expression| expression.evaluate(scope)).filter(|value| !value.is_blank())
}

impl Form {
    /// Checks that the form feeds only collections and attributes that exist.
    pub fn check_feeds(&self, catalogue: &Catalogue) -> Result<(), Faults> {
        let mut faults = Vec::new();
        let mut fed = BTreeSet::new();
        for feed in &self.feeds {
            let Some(eei) = catalogue.get(&feed.collection) else {
                faults.push(feed.fault("collection", "no EEI has this id"));
                continue;
            };
            if !fed.insert(&feed.collection) {
                faults.push(feed.fault("collection", "the form feeds it twice"));
            }
            if (eei.id == DAMAGE) != feed.damage.is_some() {
                faults
                    .push(feed.fault("damage", "the damage collection, and only it, has a level"));
            }
            if eei.id != DAMAGE && feed.loss.is_some() {
                faults.push(feed.fault("loss", "only the damage collection has a loss"));
            }
            for name in feed.attributes.keys() {
                if !eei.attributes.iter().any(|attribute| attribute.name == *name) {
                    faults.push(feed.fault(name, "this EEI has no such attribute"));
                }
            }
            // These reach every reader, in colours and totals.
            let public = [&feed.when, &feed.status, &feed.damage, &feed.loss];
            if public.into_iter().flatten().any(|expression| self.reads_private(expression)) {
                let message = "when, status, damage and loss cannot read a private question";
                faults.push(feed.fault("status", message));
            }
        }
        Faults::or(faults, ())
    }

    /// The rating of the first feed that applies: the report's colour in lists and on maps.
    pub fn rating(&self, answers: &Answers) -> Option<Rating> {
        let scope = Scope { answers, own: None };
        self.feeds_for(scope).next()?.rating(scope).ok()
    }

    /// Maps answers that have been through [`Form::fill`].
    pub fn findings(
        &self,
        answers: &Answers,
        catalogue: &Catalogue,
    ) -> Result<Vec<Finding>, Fault> {
        let scope = Scope { answers, own: None };
        let findings = self.feeds_for(scope).map(|feed| {
            let eei = catalogue.get(&feed.collection);
            let eei = eei.ok_or_else(|| feed.fault("collection", "no EEI has this id"))?;
            Ok(Finding {
                collection: eei.id.clone(),
                rating: feed.rating(scope)?,
                loss_cents: feed.loss_cents(scope)?,
                attributes: self.attributes(feed, eei, scope),
            })
        });
        findings.collect()
    }

    fn feeds_for<'a>(&'a self, scope: Scope<'a>) -> impl Iterator<Item = &'a FeedLogic> {
        self.feeds.iter().filter(move |feed| holds(feed.when.as_ref(), scope))
    }

    fn attributes(&self, feed: &FeedLogic, eei: &Eei, scope: Scope<'_>) -> Vec<Property> {
        let properties = eei.attributes.iter().map(|attribute| {
            let expression = feed.attributes.get(&attribute.name);
            let value = value_of(expression, scope).map(|value| match attribute.kind {
                AttributeKind::Text | AttributeKind::Time => value.text().into(),
                AttributeKind::Integer => json_number(value.number().round()),
                AttributeKind::Decimal => json_number(value.number()),
            });
            Property {
                name: attribute.name.clone(),
                value: value.unwrap_or_default(),
                private: attribute.private || expression.is_some_and(|e| self.reads_private(e)),
            }
        });
        properties.collect()
    }

    fn reads_private(&self, expression: &Expression) -> bool {
        expression.references().into_iter().any(|name| self.is_private(name))
    }
}
