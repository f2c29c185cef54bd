//! What a filled form says about each EEI.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    Fault, Feed, Filling, Flaw, Flaws, Form, Kind,
    answer::json_number,
    compile::{Compiler, Formula, ROOT},
    definition::has_word,
};
use crate::{
    eei::{AttributeKind, Catalogue, DAMAGE, DamageLevel, Eei, Status},
    expression::Expr,
    spelling::suggestion,
};

/// Beyond any one site's loss, and low enough that millions of them add up in 64 bits of cents.
const MAX_LOSS_DOLLARS: f64 = 1e10;

/// These reach every reader, in colours and totals. Any other member is an attribute.
const OWN_MEMBERS: [&str; 4] = ["when", "status", "damage", "loss"];

#[derive(Debug, Clone)]
pub(super) struct FeedLogic {
    collection: String,
    members: BTreeMap<String, Formula>,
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

    /// The name of its symbol in the theme: its level's, or else its status's.
    pub fn symbol(self) -> &'static str {
        self.damage.map_or(self.status.as_str(), DamageLevel::as_str)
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

fn column(collection: &str, member: &str) -> String {
    format!("eei.{collection}.{member}")
}

impl FeedLogic {
    pub(super) fn new(feed: &Feed, compiler: &mut Compiler<'_>) -> Self {
        let members = feed.members().into_iter().filter_map(|(member, source)| {
            Some((
                member.to_owned(),
                compiler.formula(ROOT, &column(&feed.collection, member), Some(source))?,
            ))
        });
        Self { collection: feed.collection.clone(), members: members.collect() }
    }

    fn rating(&self, filling: &Filling) -> Result<Rating, Fault> {
        let damage: Option<DamageLevel> = self.word("damage", filling)?;
        let status = self.word("status", filling)?.or(damage.map(DamageLevel::status));
        Ok(Rating { status: status.unwrap_or(Status::Unknown), damage })
    }

    fn word<T: std::str::FromStr<Err = crate::UnknownWord>>(
        &self,
        member: &str,
        filling: &Filling,
    ) -> Result<Option<T>, Fault> {
        let word = filling
            .result(self.members.get(member))
            .map(|(text, _)| text.to_lowercase().parse::<T>());
        word.transpose()
            .map_err(|error| Fault::new(column(&self.collection, member), error.to_string()))
    }

    fn loss_cents(&self, filling: &Filling) -> Result<Option<i64>, Fault> {
        match filling.result(self.members.get("loss")) {
            None => Ok(None),
            Some((_, dollars)) if (0.0..=MAX_LOSS_DOLLARS).contains(&dollars) => {
                Ok(Some((dollars * 100.0).round() as i64))
            }
            Some(_) => Err(Fault::new(
                column(&self.collection, "loss"),
                "it must be from 0 to 10 billion dollars",
            )),
        }
    }

    fn attributes(&self, filling: &Filling, eei: &Eei) -> Vec<Property> {
        let properties = eei.attributes.iter().map(|attribute| {
            let formula = self.members.get(&attribute.name);
            let value = filling.result(formula).map(|(text, number)| match attribute.kind {
                AttributeKind::Text | AttributeKind::Time => text.into(),
                AttributeKind::Integer => json_number(number.round()),
                AttributeKind::Decimal => json_number(number),
            });
            Property {
                name: attribute.name.clone(),
                value: value.unwrap_or_default(),
                private: attribute.private
                    || formula.is_some_and(|f| filling.form().reads_private(f)),
            }
        });
        properties.collect()
    }
}

impl Form {
    /// Checks that the form feeds only collections and attributes that exist.
    pub fn check_feeds(&self, catalogue: &Catalogue) -> Result<(), Flaws> {
        let (mut flaws, mut fed) = (Vec::new(), BTreeSet::new());
        for FeedLogic { collection, members } in &self.0.feeds {
            let mut flaw = |member: &str, message: &str| {
                flaws.push(Flaw::in_setting(column(collection, member), message))
            };
            let first = members.keys().next().map_or("status", String::as_str);
            let Some(eei) = catalogue.get(collection) else {
                let nearest = suggestion(collection, catalogue.iter().map(|eei| eei.id.as_str()));
                flaw(first, &format!("no EEI is named {collection}{nearest}"));
                continue;
            };
            if !fed.insert(collection) {
                flaw(first, "the form feeds this collection twice");
            }
            if eei.id == DAMAGE && !members.contains_key("damage") {
                flaw(first, "the damage collection needs a level, in damage.damage");
            }
            let known = || eei.attributes.iter().map(|attribute| attribute.name.as_str());
            for (member, formula) in members {
                if eei.id != DAMAGE && matches!(member.as_str(), "damage" | "loss") {
                    flaw(member, "only the damage collection has a level and a loss");
                } else if !OWN_MEMBERS.contains(&member.as_str()) {
                    if !known().any(|name| name == member) {
                        let names: Vec<_> = known().collect();
                        flaw(
                            member,
                            &format!(
                                "{collection} has no such attribute; it has {}",
                                names.join(", ")
                            ),
                        );
                    }
                } else if self.reads_private(formula) {
                    flaw(member, "this reaches every reader, so it cannot use a private question");
                }
            }
        }
        if flaws.is_empty() { Ok(()) } else { Err(Flaws(flaws)) }
    }

    /// The key of the question whose answer is, as it stands, an EEI's attribute of this name.
    pub fn question_for(&self, attribute: &str) -> Option<&str> {
        self.question_giving(attribute).map(|question| &*self.entries()[question].key)
    }

    pub(super) fn question_giving(&self, attribute: &str) -> Option<usize> {
        self.0.feeds.iter().find_map(|feed| match feed.members.get(attribute)?.expr {
            Expr::Question(question) if self.entries()[question].repeat == ROOT => Some(question),
            _ => None,
        })
    }

    /// The same, or else the only question that the attribute is worked out from, if it has the
    /// attribute's own name, as in `coalesce(${units}, 1)`.
    pub(super) fn question_behind(&self, attribute: &str) -> Option<usize> {
        self.question_giving(attribute).or_else(|| {
            let formula = self.0.feeds.iter().find_map(|feed| feed.members.get(attribute))?;
            let mut read = formula.reads.questions.iter().copied();
            let question = read.next().filter(|_| read.next().is_none())?;
            let entry = &self.entries()[question];
            (entry.repeat == ROOT && entry.question.name == attribute).then_some(question)
        })
    }

    /// Whether a question asks for money: it says so, or a loss is worked out from it.
    pub(super) fn is_amount(&self, question: usize) -> bool {
        let asked = &self.entries()[question].question;
        let mut losses = self.0.feeds.iter().filter_map(|feed| feed.members.get("loss"));
        asked.kind == Kind::Decimal
            && (has_word(&asked.appearance, "thousands-sep")
                || losses.any(|loss| loss.reads.questions.contains(&question)))
    }

    /// Whether a report's name may hold a private answer.
    pub fn has_private_names(&self) -> bool {
        self.0.report_name.as_ref().is_some_and(|formula| self.reads_private(formula))
    }

    fn reads_private(&self, formula: &Formula) -> bool {
        formula.reads.questions.iter().any(|&question| self.entries()[question].private)
    }
}

impl Filling {
    /// The rating of the first feed that applies: the report's colour in lists and on maps.
    pub fn rating(&self) -> Option<Rating> {
        self.feeds().next()?.rating(self).ok()
    }

    pub fn findings(&self, catalogue: &Catalogue) -> Result<Vec<Finding>, Fault> {
        let findings = self.feeds().map(|feed| {
            let eei = catalogue.get(&feed.collection);
            let eei = eei.ok_or_else(|| Fault::new(&feed.collection, "no EEI has this id"))?;
            Ok(Finding {
                collection: eei.id.clone(),
                rating: feed.rating(self)?,
                loss_cents: feed.loss_cents(self)?,
                attributes: feed.attributes(self, eei),
            })
        });
        findings.collect()
    }

    fn feeds(&self) -> impl Iterator<Item = &FeedLogic> {
        self.form()
            .0
            .feeds
            .iter()
            .filter(|feed| feed.members.get("when").is_none_or(|when| self.is_true(when)))
    }
}
