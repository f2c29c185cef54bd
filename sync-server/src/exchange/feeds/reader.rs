//! The one way that features are read.

use std::collections::{HashMap, HashSet};

use sizeup_shared::{PhotoId, Role, photo::Format};

use super::{
    Collection, FeatureContext, Item,
    buildings::{self, Inventory},
    county_status,
};
use crate::{
    log::sweep,
    model::{
        access::Caller,
        board::Row,
        counties::Counties,
        error::Result,
        ids::{BuildingNumber, ReportNumber},
        inventory::BUILDINGS,
        query::{FeatureQuery, Filter, ReviewFilter, Sight, SiteFeature, Term},
    },
    operations::board,
    store::Db,
};

/// Features read at once. Each thread that has read a page keeps its memory for a while.
const PAGE: i64 = 128;

/// Reads a collection page by page, holding nothing between pages, so that a slow client ties up
/// no connection. Sites that arrive meanwhile join the end; none comes twice.
///
/// Private properties are left out here, and filters see only what is left.
pub(crate) struct Reader {
    pub(crate) caller: Caller,
    pub(crate) collection: Collection,
    pub(super) query: FeatureQuery,
    /// The number of the last item read.
    pub(super) after: i64,
    context: FeatureContext,
    /// If it is the county board.
    board: Option<Vec<Row>>,
    /// If it is the buildings.
    pub(super) inventory: Option<Inventory>,
}

/// A photo or file that the caller may see.
pub(crate) struct Photo {
    pub(crate) id: PhotoId,
    pub(crate) format: Format,
    pub(crate) bytes: i64,
    /// From 1.
    pub(crate) position: i64,
}

impl Photo {
    pub(super) fn file_name(&self) -> String {
        let extension = self.format.extension().unwrap_or("bin");
        format!("{}.{extension}", self.id)
    }
}

impl Reader {
    pub(crate) fn open(
        db: &mut Db,
        caller: Caller,
        id: &str,
        review: ReviewFilter,
    ) -> Result<Self> {
        let (scope, key) = (review.admit(&caller)?, caller.incident.key);
        let collection = Collection::named(db, &caller, id)?;
        sweep::check_nothing_shows(db, &caller)?;

        let board =
            (id == county_status::COLLECTION).then(|| board::read_as(db, &caller)).transpose()?;
        let sight = match &caller.actor {
            actor if actor.is_staff() => Sight::Everybodys,
            actor if actor.role == Role::Partner && actor.team.is_none() => Sight::Nobodys,
            _ => Sight::Own,
        };
        let query = FeatureQuery::new(key, &collection.whole, scope);
        Ok(Self {
            query: FeatureQuery { sight, shape: collection.only, ..query },
            after: 0,
            context: FeatureContext::of(db, key)?,
            caller,
            collection,
            board,
            inventory: (id == BUILDINGS).then(|| Inventory::of(db, key)).transpose()?,
        })
    }

    /// Leaves out the sites that do not pass one of the overview's filters.
    pub(crate) fn narrowed(mut self, filter: Filter) -> Self {
        self.query.filter = Some(filter);
        self
    }

    pub(super) fn is_board(&self) -> bool {
        self.board.is_some()
    }

    pub(super) fn counties(&self) -> &Counties {
        &self.context.counties
    }

    /// The term for a feature's number, and then one for each column.
    pub(super) fn terms(&self) -> Vec<Term> {
        self.collection.terms(self.context.exercise)
    }

    /// Empty at the end.
    pub(super) fn next_page(&mut self, db: &mut Db) -> Result<Vec<Item>> {
        self.next(db, PAGE)
    }

    fn next(&mut self, db: &mut Db, most: i64) -> Result<Vec<Item>> {
        let items: Vec<_> = match (&self.board, &self.inventory) {
            (_, Some(inventory)) => {
                let page = inventory.after(db, BuildingNumber(self.after), most as usize)?;
                buildings::items(db, &self.query, &self.context, &page)?
            }
            (Some(rows), _) => {
                let rows =
                    rows.iter().filter(|row| county_status::first_number(row) + 100 > self.after);
                let items = rows.flat_map(|row| {
                    county_status::items(row, &self.context, self.query.scope.official_use)
                });
                items.filter(|item| item.number > self.after).take(most as usize).collect()
            }
            _ => {
                let page = db.features(&self.query, ReportNumber(self.after), most)?;
                page.into_iter().map(|standing| self.item(standing)).collect()
            }
        };
        self.after = items.last().map_or(self.after, |item| item.number);
        Ok(items)
    }

    fn item(&self, mut standing: SiteFeature) -> Item {
        // What is private in another report of the site may be another team's.
        if let Some(own) =
            standing.own_private_properties.take().filter(|_| !self.caller.actor.is_staff())
        {
            standing.feature.private_properties = own;
        }
        let is_own = self.caller.actor.owns(&standing.report.owner);
        self.context.item(standing, is_own)
    }

    /// The items with these numbers, which a query has given, in the same order.
    pub(super) fn of_sites(&mut self, db: &mut Db, sites: &[ReportNumber]) -> Result<Vec<Item>> {
        let mut items = HashMap::new();
        if let Some(inventory) = &self.inventory {
            let numbers = Vec::from_iter(sites.iter().map(|site| BuildingNumber(site.0)));
            let found = inventory.covered(db.buildings_numbered(inventory.edition, &numbers)?);
            let found = buildings::items(db, &self.query, &self.context, &found)?;
            items.extend(found.into_iter().map(|item| (item.number, item)));
        } else if self.is_board() {
            self.after = 0;
            let wanted = HashSet::<i64>::from_iter(sites.iter().map(|site| site.0));
            self.each(db, |item| {
                items.extend(wanted.contains(&item.number).then_some((item.number, item)));
                Ok(true)
            })?;
        } else {
            let found = db.features_of_sites(&self.query, sites)?.into_iter();
            items.extend(found.map(|standing| (standing.site.0, self.item(standing))));
        }
        Ok(sites.iter().filter_map(|site| items.remove(&site.0)).collect())
    }

    /// Goes on for as long as `visit` gives true.
    pub(crate) fn each(
        &mut self,
        db: &mut Db,
        mut visit: impl FnMut(Item) -> Result<bool>,
    ) -> Result<()> {
        loop {
            let page = self.next_page(db)?;
            if page.is_empty() {
                return Ok(());
            }
            for item in page {
                if !visit(item)? {
                    return Ok(());
                }
            }
        }
    }

    pub(super) fn numbered(&mut self, db: &mut Db, number: i64) -> Result<Option<Item>> {
        self.after = number.saturating_sub(1);
        Ok(self.next(db, 1)?.pop().filter(|item| item.number == number))
    }

    pub(super) fn with_id(&mut self, db: &mut Db, id: &str) -> Result<Option<Item>> {
        if let Some(inventory) = &self.inventory {
            let found = inventory.with_id(db, id)?;
            return Ok(buildings::items(db, &self.query, &self.context, &found)?.pop());
        }
        if let Ok(first) = id.parse() {
            let derived = db.derived(self.query.incident, first)?;
            return derived.map_or(Ok(None), |derived| self.numbered(db, derived.report.number.0));
        }
        self.after = id
            .get(..5)
            .and_then(|fips| fips.parse::<i64>().ok())
            .map_or(i64::MAX, |fips| fips * 100 - 1);
        Ok(self.next(db, 100)?.into_iter().find(|item| item.id == id))
    }

    pub(super) fn photos(&self, db: &mut Db, item: &Item) -> Result<Vec<Photo>> {
        let Some(report) = &item.report else { return Ok(Vec::new()) };
        let visible = db
            .arrived_photos(report.number)?
            .into_iter()
            .filter(|(attachment, ..)| self.caller.actor.may_see_photo(report, attachment));
        Ok(visible
            .map(|(own, format, bytes)| Photo {
                id: own.photo,
                format,
                bytes,
                position: own.position.unwrap_or(0) + 1,
            })
            .collect())
    }
}
