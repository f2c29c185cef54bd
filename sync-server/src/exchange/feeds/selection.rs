//! The features that a query is about. SQL does all that it can, and the rest is done here, on the
//! features that SQL lets through.

use std::{cmp::Ordering, collections::HashMap};

use serde_json::Value;

use super::{
    Item, Reader,
    area::Area,
    values::{is_of_county, of_county},
};
use crate::{
    formats::shapes,
    model::{
        collection::Type,
        counties::Counties,
        error::Result,
        ids::{BuildingNumber, ReportNumber},
        query::{Attribute, Near, Running, Sort, Statistic, Term, Test, order},
    },
    store::Db,
};

/// The sites that are asked for at once, at first and at most, while features are tested here.
const FIRST_BATCH: usize = 256;
const LARGEST_BATCH: usize = 32_768;
const READ_AT_ONCE: usize = 128;

pub(super) struct Selection {
    pub(super) reader: Reader,
    /// The tests, and the area, that SQL has not taken.
    tests: Vec<Test>,
    area: Option<Area>,
}

fn county_code() -> Term {
    Term::stored(Attribute::CountyFips, Type::Text)
}

/// A test of a county's name or state, as one of its code.
fn by_code(test: &Test, counties: &Counties) -> Test {
    let codes = |wanted: bool| {
        let own = counties
            .iter()
            .filter(|own| test.holds(&of_county(counties, Some(&own.fips))) == wanted);
        Vec::from_iter(own.map(|county| Value::from(county.fips.as_str())))
    };
    let passing = codes(true);
    let placed = if 2 * passing.len() <= counties.iter().count() {
        Test::In(county_code(), passing)
    } else {
        Test::All(vec![
            Test::IsNull(county_code()).negated(true),
            Test::In(county_code(), codes(false)).negated(true),
        ])
    };
    let unplaced = test.holds(&of_county(counties, None)).then(|| Test::IsNull(county_code()));
    Test::Any([placed].into_iter().chain(unplaced).collect())
}

/// Nulls come first, unless a term descends.
pub(super) fn compare(descends: impl Iterator<Item = bool>, a: &[Value], b: &[Value]) -> Ordering {
    let each = descends.zip(a.iter().zip(b));
    let mut verdicts =
        each.map(|(descends, (a, b))| if descends { order(b, a) } else { order(a, b) });
    verdicts.find(|verdict| verdict.is_ne()).unwrap_or(Ordering::Equal)
}

impl Selection {
    /// With `numbers`, only the features that have those.
    pub(super) fn new(
        db: &mut Db,
        mut reader: Reader,
        test: Test,
        mut area: Option<Area>,
        numbers: Option<Vec<i64>>,
    ) -> Result<Self> {
        if let Some(inventory) = &mut reader.inventory {
            let boxes = area.as_ref().and_then(Area::boxes).filter(|_| numbers.is_none());
            let mut only =
                numbers.iter().flatten().map(|own| BuildingNumber(*own)).collect::<Vec<_>>();
            for view in boxes.into_iter().flatten() {
                only.extend(db.building_numbers_near(*view)?);
            }
            only.sort_unstable();
            only.dedup();
            inventory.only = (boxes.is_some() || numbers.is_some()).then_some(only);
        }
        if !reader.collection.is_of_reports() {
            let number = reader.terms().swap_remove(0);
            let listed =
                numbers.map(|all| Test::In(number, all.into_iter().map(Value::from).collect()));
            return Ok(Self {
                reader,
                tests: test.parts().into_iter().chain(listed).collect(),
                area,
            });
        }
        reader.query.sites = numbers.map(|all| all.into_iter().map(ReportNumber).collect());
        let mut tests = Vec::new();
        for mut part in test.parts() {
            if !db.takes_test(&reader.query, &part) && part.reads_only(&is_of_county) {
                let coded = by_code(&part, reader.counties());
                part = if db.takes_test(&reader.query, &coded) { coded } else { part };
            }
            if db.takes_test(&reader.query, &part) { &mut reader.query.tests } else { &mut tests }
                .push(part);
        }
        if let Some(own) = &area {
            reader.query.near = own
                .boxes()
                .map(|boxes| Near { boxes: boxes.to_vec(), takes_unplaced: own.takes_unplaced });
            if own.is_only_boxes() && !db.any_crosses_edge(&reader.query)? {
                area = None;
            }
        }
        Ok(Self { reader, tests, area })
    }

    fn is_all_in_sql(&self) -> bool {
        self.reader.collection.is_of_reports() && self.tests.is_empty() && self.area.is_none()
    }

    /// In the order of their numbers from above `after`, for as long as `visit` gives true.
    fn each(
        &mut self,
        db: &mut Db,
        after: i64,
        mut visit: impl FnMut(Item, &[Value]) -> bool,
    ) -> Result<()> {
        let (Self { reader, tests, area }, mut batch) = (self, FIRST_BATCH);
        let collection = reader.collection.clone();
        let mut offer = |item: Item| {
            let values = collection.values(&item);
            let passes = tests.iter().all(|test| test.holds(&values))
                && area.as_ref().is_none_or(|area| area.holds(&item));
            !passes || visit(item, &values)
        };
        if !collection.is_of_reports() {
            reader.after = after;
            return reader.each(db, |item| Ok(offer(item)));
        }
        let mut after = ReportNumber(after);
        loop {
            let sites = db.sites(&reader.query, &[], after, 0, batch)?;
            for page in sites.chunks(READ_AT_ONCE) {
                if !reader.of_sites(db, page)?.into_iter().all(&mut offer) {
                    return Ok(());
                }
            }
            let Some(&last) = sites.get(batch - 1) else { return Ok(()) };
            (after, batch) = (last, LARGEST_BATCH.min(8 * batch));
        }
    }

    pub(super) fn count(&mut self, db: &mut Db) -> Result<usize> {
        if self.is_all_in_sql() {
            return Ok(db.count_features(&self.reader.query)? as usize);
        }
        if self.reader.inventory.is_some() && self.tests.is_empty() && self.area.is_none() {
            return Ok(db.stock_of(self.reader.query.incident)?.buildings as usize);
        }
        let mut count = 0;
        self.each(db, 0, |_, _| {
            count += 1;
            true
        })?;
        Ok(count)
    }

    /// West, south, east and north.
    pub(super) fn extent(&mut self, db: &mut Db) -> Result<Option<[f64; 4]>> {
        if self.is_all_in_sql() {
            return Ok(db.extent(&self.reader.query)?);
        }
        let mut extent = None;
        self.each(db, 0, |item, _| {
            let own = item.shape().as_ref().and_then(shapes::bounds);
            extent = own.into_iter().chain(extent).reduce(shapes::union);
            true
        })?;
        Ok(extent)
    }

    /// The numbers of a page of those above `after`. Ties are in the order of their numbers, so
    /// that pages never overlap.
    pub(super) fn numbers(
        &mut self,
        db: &mut Db,
        order: &[Sort],
        after: i64,
        skip: usize,
        count: usize,
    ) -> Result<Vec<ReportNumber>> {
        let is_natural =
            |first: &Sort| first.by.attribute() == Some(&Attribute::Site) && !first.descends;
        let order = if order.first().is_some_and(is_natural) { &[] } else { order };
        let query = &self.reader.query;
        if self.is_all_in_sql() && order.iter().all(|sort| db.takes_term(query, &sort.by)) {
            return Ok(db.sites(query, order, ReportNumber(after), skip, count)?);
        }
        let (mut best, wanted) = (Vec::<(Vec<Value>, ReportNumber)>::new(), skip + count);
        let keep_best = |all: &mut Vec<(Vec<Value>, ReportNumber)>| {
            all.sort_by(|a, b| {
                compare(order.iter().map(|sort| sort.descends), &a.0, &b.0).then(a.1.cmp(&b.1))
            });
            all.truncate(wanted);
        };
        self.each(db, after, |item, values| {
            best.push((
                order.iter().map(|sort| sort.by.value(values)).collect(),
                ReportNumber(item.number),
            ));
            if best.len() > 2 * wanted {
                keep_best(&mut best);
            }
            !order.is_empty() || best.len() < wanted
        })?;
        keep_best(&mut best);
        Ok(best.into_iter().skip(skip).map(|(_, number)| number).collect())
    }

    /// A row for each group, in no order: the values of `by`, and then the statistics. With nothing
    /// to group by there is one row, even of no features.
    pub(super) fn groups(
        &mut self,
        db: &mut Db,
        by: &[Term],
        statistics: &[Statistic],
    ) -> Result<Vec<Vec<Value>>> {
        let fresh = || vec![Running::default(); statistics.len()];
        let mut groups =
            HashMap::<Vec<Value>, _>::from_iter(by.is_empty().then(|| (Vec::new(), fresh())));
        let query = &self.reader.query;
        // SQL knows a county only by its code.
        let is_named = |term: &Term| term.reads_only(&is_of_county) && !db.takes_term(query, term);
        let are_named = Vec::from_iter(by.iter().map(is_named));
        let in_sql = by
            .iter()
            .zip(&are_named)
            .map(|(term, is_named)| if *is_named { county_code() } else { term.clone() });
        let in_sql = Vec::from_iter(in_sql);
        if self.is_all_in_sql()
            && in_sql.iter().all(|term| db.takes_term(query, term))
            && statistics.iter().all(|statistic| db.takes_statistic(query, statistic))
        {
            for (mut key, partials) in db.groups(query, &in_sql, statistics)? {
                for ((value, term), _) in
                    key.iter_mut().zip(by).zip(&are_named).filter(|(_, is_named)| **is_named)
                {
                    let fips = value.as_str().and_then(|fips| fips.parse().ok());
                    *value = term.value(&of_county(self.reader.counties(), fips.as_ref()));
                }
                let group = groups.entry(key).or_insert_with(fresh);
                group
                    .iter_mut()
                    .zip(partials)
                    .for_each(|(running, partial)| running.merge(partial));
            }
        } else {
            self.each(db, 0, |_, values| {
                let key = by.iter().map(|term| term.value(values)).collect();
                let group = groups.entry(key).or_insert_with(fresh);
                group
                    .iter_mut()
                    .zip(statistics)
                    .for_each(|(running, own)| running.add(own.of.value(values)));
                true
            })?;
        }
        let rows = groups.into_iter().map(|(key, group)| {
            let results =
                group.iter().zip(statistics).map(|(running, own)| running.result(own.measure));
            key.into_iter().chain(results).collect()
        });
        Ok(rows.collect())
    }
}
