//! What the EOC and its partners read: collections of features, and totals.

mod county_status;
pub(crate) mod geojson;
mod item;
mod summary;

use std::collections::VecDeque;

pub(crate) use item::{Backdrop, Item};
use serde::Deserialize;
pub(crate) use summary::{Summary, Totals};

use crate::{
    access::{Action, Caller, Refusal},
    board,
    error::{Error, Result},
    forms::catalogue,
    server::Server,
    store::{Db, Scope},
};

/// With a form's id, names the collection of every answer to that form.
pub(crate) const FORM_PREFIX: &str = "form-";

/// Features read in one transaction.
const PAGE: i64 = 1_000;

pub(crate) fn is_common_property(name: &str) -> bool {
    item::COMMON_PROPERTIES.contains(&name)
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
    backdrop: Backdrop,
    /// The rows still to be read, if it is the county board.
    board: Option<VecDeque<board::Row>>,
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
        let known: Vec<_> =
            eeis.chain([county_status::COLLECTION.to_owned()]).chain(of_forms).collect();
        if !known.iter().any(|id| id == collection) {
            let known = known.join(", ");
            return Err(Error::NotFound(format!(
                "No collection is named {collection}. This incident has: {known}."
            )));
        }
        if !scope.official_use && catalogue().get(collection).is_some_and(|eei| eei.official_use) {
            return Err(Refusal::Forbidden("This collection is For Official Use Only.").into());
        }
        let backdrop = Backdrop::of(db, caller.incident.key)?;
        let verified = Scope { any_review: false, ..scope };
        let board = (collection == county_status::COLLECTION)
            .then(|| board::read(db, &caller.incident, verified))
            .transpose()?;
        Ok(Self {
            caller,
            collection: collection.to_owned(),
            scope,
            after: 0,
            backdrop,
            board: board.map(Into::into),
        })
    }

    /// Empty at the end. Private properties are left out here, for every format.
    pub(crate) fn next_page(&mut self, db: &mut Db) -> Result<Vec<Item>> {
        if let Some(rows) = &mut self.board {
            return Ok(rows
                .pop_front()
                .map(|row| county_status::items(&row, &self.backdrop, self.scope.official_use))
                .unwrap_or_default());
        }
        let page =
            db.features(self.caller.incident.key, &self.collection, self.scope, self.after, PAGE)?;
        let items = page.into_iter().map(|standing| {
            let is_own = self.caller.actor.owns(&standing.report.owner);
            self.backdrop.item(standing, is_own)
        });
        let items: Vec<_> = items.collect();
        self.after = items.last().map_or(self.after, |item| item.number);
        Ok(items)
    }
}
