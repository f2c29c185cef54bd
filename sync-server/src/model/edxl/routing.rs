//! Which roles get which news, in the agency's own terms.

use std::{collections::BTreeMap, sync::LazyLock};

use serde::{Deserialize, Serialize};
use sizeup_shared::eei::Status;

use super::message::Message;
use crate::{
    formats::typed::slug,
    model::{
        error::{Error, Result},
        ids::MessageNumber,
        notices::{self, Body, Interest, News},
        settings::Settings,
    },
};

/// Stored as JSON.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Routing {
    /// As `name@domain`.
    pub(crate) sender: String,
    pub(crate) sender_role: String,
    /// The URNs that name the two value lists.
    pub(crate) role_list: String,
    pub(crate) keyword_list: String,
    pub(crate) roles: Vec<String>,
    /// The agency's word for a collection, where it has one.
    pub(crate) terms: BTreeMap<String, String>,
    pub(crate) rules: Vec<Rule>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rule {
    pub(crate) role: String,
    #[serde(flatten)]
    pub(crate) interest: Interest,
}

impl Routing {
    pub(crate) fn of(settings: &Settings) -> Self {
        #[expect(clippy::expect_used, reason = "the file is embedded, and a test reads it")]
        static BUILT_IN: LazyLock<Routing> = LazyLock::new(|| {
            serde_saphyr::from_str(include_str!("../../../edxl.yaml")).expect("edxl.yaml")
        });
        settings.routing.as_ref().unwrap_or(&BUILT_IN).clone()
    }

    /// Adds a rule, or takes that same rule away.
    pub(crate) fn set_rule(&mut self, rule: Rule, stands: bool) -> Result<()> {
        if !self.roles.contains(&rule.role) {
            return Err(Error::Invalid(format!("{} is not among the roles.", rule.role)));
        }
        self.rules.retain(|other| *other != rule);
        self.rules.extend(stands.then_some(rule));
        Ok(())
    }

    /// Takes everything but its rules from `lists`. A role that has a rule cannot be dropped.
    pub(crate) fn set_lists(&mut self, lists: Self) -> Result<()> {
        if let Some(rule) = self.rules.iter().find(|rule| !lists.roles.contains(&rule.role)) {
            return Err(Error::Invalid(format!(
                "{} still has a rule. Remove that first, or keep the role.",
                rule.role
            )));
        }
        *self = Self { rules: std::mem::take(&mut self.rules), ..lists };
        Ok(())
    }

    pub(crate) fn keyword<'a>(&'a self, collection: &'a str) -> &'a str {
        self.terms.get(collection).map_or(collection, String::as_str)
    }

    /// The collections that another sender's keywords name, by their ids or the agency's words.
    pub(crate) fn collections(&self, keywords: &[String]) -> Vec<String> {
        let is_named = |id: &&str| {
            keywords.iter().any(|word| [slug(id), slug(self.keyword(id))].contains(&slug(word)))
        };
        notices::collections()
            .into_iter()
            .map(|(id, _)| id)
            .filter(is_named)
            .map(str::to_owned)
            .collect()
    }

    pub(crate) fn recipients_of_message(
        &self,
        number: MessageNumber,
        message: &Message,
    ) -> Vec<&str> {
        if message.is_test {
            return Vec::new();
        }
        let earlier = Vec::from_iter(message.earlier.iter().map(|&(.., status)| status));
        self.recipients(&News::of_message(number, message.clone()), &earlier)
    }

    /// Whoever was due one of its `earlier` statuses is told when it has changed or is taken back.
    pub(crate) fn recipients(&self, news: &News, earlier: &[Status]) -> Vec<&str> {
        let named: &[String] =
            if let Body::Message(_, message) = &news.body { &message.recipients } else { &[] };
        let wants = |rule: &Rule| {
            rule.interest.is_about(news)
                && news
                    .status
                    .iter()
                    .chain(earlier)
                    .any(|status| rule.interest.severity.admits(*status))
        };
        let gets = |role: &&String| {
            named.iter().any(|name| slug(name) == slug(role))
                || self.rules.iter().any(|rule| rule.role == **role && wants(rule))
        };
        self.roles.iter().filter(gets).map(String::as_str).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_keeps_a_role_that_is_listed() {
        let built_in = Routing::of(&Settings::default());
        let known = built_in.rules[0].clone();
        let stranger = Rule { role: "Nobody".into(), ..known.clone() };
        let count = built_in.rules.len();
        for (rule, stands, rules) in
            [(&known, true, Some(count)), (&known, false, Some(count - 1)), (&stranger, true, None)]
        {
            let mut routing = built_in.clone();
            assert_eq!(
                routing.set_rule(rule.clone(), stands).ok().map(|()| routing.rules.len()),
                rules
            );
        }
        let mut routing = built_in.clone();
        assert!(routing.set_lists(Routing { roles: Vec::new(), ..built_in.clone() }).is_err());
        routing.set_lists(Routing { rules: Vec::new(), ..built_in.clone() }).unwrap();
        assert_eq!(routing.rules, built_in.rules);
    }
}
