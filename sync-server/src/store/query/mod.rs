//! Answers a typed query about one collection's features in SQL.

mod columns;
mod lower;
mod plan;

use columns::{BOUNDS, ESTIMATED_SITES, ESTIMATED_SUM, LOSS_SITES, LOSS_SUM, SITE, SITES};
use lower::{Lowering, cannot_lower};
use plan::{Use, rows};
use serde_json::Value;

use super::{
    Db, Result,
    cell::{Cell, Row},
    conditions::Conditions,
    features::{select_standing, standing},
    reports::bounds,
};
use crate::model::{
    collection::Type,
    ids::ReportNumber,
    query::{
        Attribute, FeatureQuery, Measure, Partial, SiteFeature, Sort, Statistic, Term, Test,
        number_as,
    },
};

/// The values that one group's features share, and a part of each statistic.
type Group = (Vec<Value>, Vec<Partial>);

fn value(row: &mut Row, kind: Type) -> Result<Value> {
    Ok(match row.take()? {
        Cell::Null => Value::Null,
        Cell::Text(text) => text.into(),
        Cell::Integer(number) => number_as(kind, number as f64),
        Cell::Real(number) => number_as(kind, number),
    })
}

/// Whether the totals, which keep the loss in cents, can give it.
fn is_sum_of_loss(Statistic { measure, of }: &Statistic) -> bool {
    matches!(of.attribute(), Some(Attribute::Loss | Attribute::EstimatedLoss))
        && matches!(measure, Measure::Count | Measure::Sum | Measure::Mean)
}

/// Gives SQL for how many values a row has and for what they come to, and the function that joins those.
fn measured(
    lowering: &mut Lowering<'_>,
    statistic: &Statistic,
) -> Option<(String, String, &'static str)> {
    let Statistic { measure, of } = statistic;
    let (sites, nothing) = (lowering.column(SITES), "CAST(0 AS DOUBLE PRECISION)".to_owned());
    if is_sum_of_loss(statistic) {
        let is_given = of.attribute() == Some(&Attribute::Loss);
        let (count, sum) =
            if is_given { (LOSS_SITES, LOSS_SUM) } else { (ESTIMATED_SITES, ESTIMATED_SUM) };
        let cents = format!("CAST({} AS DOUBLE PRECISION)", lowering.column(sum));
        return Some((lowering.column(count), cents, "SUM"));
    }
    if *measure == Measure::Count && of.attribute() == Some(&Attribute::Site) {
        return Some((sites, nothing, "SUM"));
    }
    let term = lowering.term(of)?;
    let count = format!("CASE WHEN {term} IS NULL THEN 0 ELSE {sites} END");
    match measure {
        Measure::Count => Some((count, nothing, "SUM")),
        Measure::Sum | Measure::Mean => Some((count, format!("{term} * {sites}"), "SUM")),
        Measure::Min => Some((count, lowering.bytewise(term, of.kind()), "MIN")),
        Measure::Max => Some((count, lowering.bytewise(term, of.kind()), "MAX")),
        // The sum of squares that SQL could give loses too many digits.
        Measure::Deviation | Measure::Variance => None,
    }
}

impl Db {
    fn can_lower<T>(
        &self,
        query: &FeatureQuery,
        lower: impl FnOnce(&mut Lowering<'_>) -> Option<T>,
    ) -> bool {
        let mut all = Conditions::new("f", query.incident);
        let mut lowering = Lowering::new(&mut all, self.dialect(), query.sight);
        lowering.joined(&query.tests, " AND ", "").and_then(|_| lower(&mut lowering)).is_some()
    }

    /// Whether this test can join those that the query has.
    pub(crate) fn takes_test(&self, query: &FeatureQuery, test: &Test) -> bool {
        self.can_lower(query, |lowering| lowering.test(test))
    }

    /// Whether features can be ordered or grouped by this term.
    pub(crate) fn takes_term(&self, query: &FeatureQuery, term: &Term) -> bool {
        self.can_lower(query, |lowering| lowering.term(term))
    }

    pub(crate) fn takes_statistic(&self, query: &FeatureQuery, statistic: &Statistic) -> bool {
        self.can_lower(query, |lowering| measured(lowering, statistic))
    }

    /// A page of the sites above the one numbered `after`. Ties are in the order of their numbers.
    pub(crate) fn sites(
        &mut self,
        query: &FeatureQuery,
        order: &[Sort],
        after: ReportNumber,
        skip: usize,
        limit: usize,
    ) -> Result<Vec<ReportNumber>> {
        let mut all = Conditions::new("f", query.incident);
        let mut lowering = Lowering::new(&mut all, self.dialect(), query.sight);
        let site = lowering.column(SITE);
        let mut terms = String::new();
        for Sort { by, descends } in order {
            let term = lowering.term(by).ok_or_else(cannot_lower)?;
            let way = if *descends { "DESC NULLS LAST" } else { "ASC NULLS FIRST" };
            terms += &format!("{} {way}, ", lowering.bytewise(term, by.kind()));
        }
        let rows =
            rows(self, query, lowering, if order.is_empty() { Use::InOrder } else { Use::Whole })?;
        let [after, limit, skip] =
            [after.0, limit as i64, skip as i64].map(|number| all.place(number));
        let sql = format!(
            "SELECT {site} {rows} AND {site} > {after} ORDER BY {terms}{site} LIMIT {limit} OFFSET {skip}"
        );
        self.all(&sql, &all.parameters(), Row::take)
    }

    /// A page of whole features in the order of their sites, for a query with no `near`.
    pub(crate) fn features(
        &mut self,
        query: &FeatureQuery,
        after: ReportNumber,
        limit: i64,
    ) -> Result<Vec<SiteFeature>> {
        let mut all = Conditions::new("f", query.incident);
        let only = plan::only(self, query, &mut all)?;
        all.and("f.collection = ?", Some(&query.collection));
        all.and("r.shape = ?", query.shape);
        all.and("f.site > ?", Some(after));
        all.and_tests(self.dialect(), query.sight, &query.tests)?;
        let limit = all.place(limit);
        let condition = format!(
            "f.incident = ?1 {} {only} {} ORDER BY f.site LIMIT {limit}",
            all.sql,
            query.scope.of_reports()
        );
        self.all(&select_standing(&condition), &all.parameters(), standing)
    }

    /// The features of sites that [`Self::sites`] has given, in any order.
    pub(crate) fn features_of_sites(
        &mut self,
        query: &FeatureQuery,
        sites: &[ReportNumber],
    ) -> Result<Vec<SiteFeature>> {
        let condition = format!(
            "f.incident = {} AND f.collection = ?1 {} AND f.site",
            query.incident,
            query.scope.of_reports()
        );
        self.among(&select_standing(&condition), &query.collection, sites, standing)
    }

    pub(crate) fn count_features(&mut self, query: &FeatureQuery) -> Result<i64> {
        let mut all = Conditions::new("f", query.incident);
        let lowering = Lowering::new(&mut all, self.dialect(), query.sight);
        let rows = rows(self, query, lowering, Use::Whole)?;
        self.one(
            &format!("SELECT CAST(COALESCE(SUM(x.sites), 0) AS BIGINT) {rows}"),
            &all.parameters(),
            Row::take,
        )
    }

    /// West, south, east and north, if any feature has a place.
    pub(crate) fn extent(&mut self, query: &FeatureQuery) -> Result<Option<[f64; 4]>> {
        let mut all = Conditions::new("f", query.incident);
        let mut lowering = Lowering::new(&mut all, self.dialect(), query.sight);
        let [west, south, east, north] = BOUNDS.map(|side| lowering.column(side));
        let rows = rows(self, query, lowering, Use::Whole)?;
        let sql = format!("SELECT MIN({west}), MIN({south}), MAX({east}), MAX({north}) {rows}");
        self.one(&sql, &all.parameters(), bounds)
    }

    /// Whether any feature's bounds cross the edge of the query's boxes. Only such a one can have
    /// bounds that meet them and a shape that does not.
    pub(crate) fn any_crosses_edge(&mut self, query: &FeatureQuery) -> Result<bool> {
        let mut all = Conditions::new("f", query.incident);
        let mut lowering = Lowering::new(&mut all, self.dialect(), query.sight);
        let [west, south, east, north] = BOUNDS.map(|side| lowering.column(side));
        let mut sql = format!(
            "SELECT x.sites {} AND {south} IS NOT NULL",
            rows(self, query, lowering, Use::Shapes)?
        );
        for view in query.near.iter().flat_map(|near| &near.boxes) {
            let [left, bottom, right, top] = view.map(|side| all.place(side));
            sql += &format!(
                " AND NOT ({west} >= {left} AND {south} >= {bottom} AND {east} <= {right} AND {north} <= {top})"
            );
        }
        Ok(self.optional(&(sql + " LIMIT 1"), &all.parameters(), |_| Ok(()))?.is_some())
    }

    /// In no order. There must be something to group by, or a statistic.
    pub(crate) fn groups(
        &mut self,
        query: &FeatureQuery,
        by: &[Term],
        statistics: &[Statistic],
    ) -> Result<Vec<Group>> {
        let mut all = Conditions::new("f", query.incident);
        let mut lowering = Lowering::new(&mut all, self.dialect(), query.sight);
        let (mut inner, mut outer) = (Vec::new(), Vec::new());
        for (index, term) in by.iter().enumerate() {
            inner.push(format!("{} AS g{index}", lowering.term(term).ok_or_else(cannot_lower)?));
            outer.push(format!("g{index}"));
        }
        let grouping =
            if by.is_empty() { String::new() } else { format!("GROUP BY {}", outer.join(", ")) };
        for (index, statistic) in statistics.iter().enumerate() {
            let (count, value, join) =
                measured(&mut lowering, statistic).ok_or_else(cannot_lower)?;
            inner.push(format!("{count} AS n{index}, {value} AS v{index}"));
            outer.push(format!("CAST(COALESCE(SUM(n{index}), 0) AS BIGINT), {join}(v{index})"));
        }
        let rows = rows(self, query, lowering, Use::Whole)?;
        let sql = format!(
            "SELECT {} FROM (SELECT {} {rows}) y {grouping}",
            outer.join(", "),
            inner.join(", ")
        );
        self.all(&sql, &all.parameters(), |row| {
            let key = by.iter().map(|term| value(row, term.kind())).collect::<Result<_>>()?;
            let partials = statistics.iter().map(|statistic| {
                let (count, mut value) = (row.take()?, value(row, statistic.of.kind())?);
                if is_sum_of_loss(statistic) {
                    value = value.as_f64().map(|cents| cents / 100.0).into();
                }
                Ok(Partial { count, value })
            });
            Ok((key, partials.collect::<Result<_>>()?))
        })
    }
}
