//! Which roles get which news, in the agency's own terms.

use std::{collections::BTreeMap, sync::LazyLock};

use serde::{Deserialize, Serialize};

use crate::{
    exchange::news::{self, Body, Interest, News},
    settings::Settings,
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

/// A role as it stands in its feed's address.
pub(crate) fn slug(role: &str) -> String {
    let plain = deunicode::deunicode(role).to_lowercase();
    let words = plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-")
}

impl Routing {
    pub(crate) fn of(settings: &Settings) -> Self {
        #[expect(clippy::expect_used, reason = "the file is embedded, and a test reads it")]
        static BUILT_IN: LazyLock<Routing> = LazyLock::new(|| {
            serde_saphyr::from_str(include_str!("../../../edxl.yaml")).expect("edxl.yaml")
        });
        settings.routing.as_ref().unwrap_or(&BUILT_IN).clone()
    }

    pub(crate) fn keyword<'a>(&'a self, collection: &'a str) -> &'a str {
        self.terms.get(collection).map_or(collection, String::as_str)
    }

    /// The collections that another sender's keywords name, by their ids or the agency's words.
    pub(super) fn collections(&self, keywords: &[String]) -> Vec<String> {
        let is_named = |id: &&str| {
            keywords.iter().any(|word| [slug(id), slug(self.keyword(id))].contains(&slug(word)))
        };
        news::collections()
            .into_iter()
            .map(|(id, _)| id)
            .filter(is_named)
            .map(str::to_owned)
            .collect()
    }

    /// Whoever may have been told of something is told when it is taken back or has changed.
    pub(crate) fn recipients(&self, news: &News, is_update: bool) -> Vec<&str> {
        let named: &[String] =
            if let Body::Message(_, message) = &news.body { &message.recipients } else { &[] };
        let wants = |rule: &Rule| {
            if is_update || news.status.is_none() {
                rule.interest.is_about(news)
            } else {
                rule.interest.matches(news)
            }
        };
        let gets = |role: &&String| {
            named.iter().any(|name| slug(name) == slug(role))
                || self.rules.iter().any(|rule| rule.role == **role && wants(rule))
        };
        self.roles.iter().filter(gets).map(String::as_str).collect()
    }
}
