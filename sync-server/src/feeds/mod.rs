//! What the EOC and its partners read: collections of features, and totals.

pub(crate) mod geojson;
mod summary;

use serde::Deserialize;
pub(crate) use summary::{Summary, Totals};

use crate::{
    access::{Action, Caller, Refusal},
    error::{Error, Result},
    forms::catalogue,
    reconcile::{Feature, Report},
    server::Server,
    store::{Db, Scope},
};

/// With a form's id, names the collection of every answer to that form.
pub(crate) const FORM_PREFIX: &str = "form-";

/// Features read in one transaction.
const PAGE: i64 = 1_000;

pub(crate) fn is_common_property(name: &str) -> bool {
    geojson::COMMON_PROPERTIES.contains(&name)
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ReviewFilter {
    #[default]
    Verified,
    All,
}

impl ReviewFilter {
    /// The reports that this asks for, once the caller is known to be allowed them.
    fn admit(self, caller: &Caller) -> Result<Scope> {
        caller.actor.may(Action::ReadFeeds)?;
        if self == Self::All {
            caller.actor.may(Action::ReadUnverified)?;
        }
        Ok(Scope { any_review: self == Self::All, official_use: caller.actor.official_use })
    }
}

/// Reads a collection page by page, holding nothing between pages, so that a slow client ties up
/// no connection. Reports that arrive meanwhile join the end; none comes twice.
pub(crate) struct Reader {
    caller: Caller,
    collection: String,
    scope: Scope,
    after: i64,
}

impl Reader {
    pub(crate) fn open(
        server: &Server,
        db: &mut Db,
        caller: Caller,
        collection: &str,
        review: ReviewFilter,
    ) -> Result<Self> {
        let scope = review.admit(&caller)?;
        let forms = server.forms.of(db, caller.incident.key)?;
        let eeis = catalogue().iter().map(|eei| eei.id.clone());
        let of_forms = forms.current().into_iter().map(|(_, f)| format!("{FORM_PREFIX}{}", f.id()));
        let known: Vec<_> = eeis.chain(of_forms).collect();
        if !known.iter().any(|id| id == collection) {
            let known = known.join(", ");
            return Err(Error::NotFound(format!(
                "No collection is named {collection}. This incident has: {known}."
            )));
        }
        if !scope.official_use && catalogue().get(collection).is_some_and(|eei| eei.official_use) {
            return Err(Refusal::Forbidden("This collection is For Official Use Only.").into());
        }
        Ok(Self { caller, collection: collection.to_owned(), scope, after: 0 })
    }

    /// Empty at the end. Private properties are removed here, for every format.
    pub(crate) fn next_page(&mut self, db: &mut Db) -> Result<Vec<(Report, Feature)>> {
        let incident = self.caller.incident.key;
        let mut page = db.features(incident, &self.collection, self.scope, self.after, PAGE)?;
        for (report, feature) in &mut page {
            self.after = report.number;
            if !self.caller.actor.owns(&report.owner) {
                feature.private_properties = "{}".to_owned();
            }
        }
        Ok(page)
    }
}
