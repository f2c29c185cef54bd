//! The running totals of each layer: its sites, its loss and its bounds.

use std::collections::BTreeMap;

use sizeup_shared::{
    CountyFips,
    eei::{DamageLevel, Shape},
};

use super::{Fold, Share};
use crate::{
    formats::shapes::union,
    model::{
        ids::IncidentKey,
        query::{CollectionStats, FeatureQuery, Scope},
    },
    store::{
        Db, Result,
        cell::{Cell, ToCell},
        conditions::Conditions,
        connection::Rows,
        reports::bounds,
    },
};

pub(in crate::store) const KEY: [&str; 9] = [
    "incident",
    "collection",
    "shape",
    "county_fips",
    "damage",
    "status",
    "source",
    "review",
    "official_use",
];

/// The words of [`KEY`], and `official_use`.
type Key<'a> = ([&'a str; 7], bool);

#[derive(Default)]
struct Sum {
    sites: i64,
    loss_cents: i64,
    loss_sites: i64,
    estimate_cents: i64,
    estimate_sites: i64,
    bounds: Option<[f64; 4]>,
    updated_at: i64,
}

fn sums(shares: &[Share]) -> BTreeMap<Key<'_>, Sum> {
    let mut sums = BTreeMap::<_, Sum>::new();
    for own in shares {
        let words = [
            own.collection.as_str(),
            own.shape.as_str(),
            own.county.as_ref().map_or("", CountyFips::as_str),
            own.damage.map_or("", DamageLevel::as_str),
            own.status.as_str(),
            own.source.as_str(),
            own.review.as_str(),
        ];
        let sum = sums.entry((words, own.official_use)).or_default();
        sum.sites += 1;
        sum.loss_cents += own.loss_cents.unwrap_or(0);
        sum.loss_sites += i64::from(own.loss_cents.is_some());
        sum.estimate_cents += own.estimate_cents.unwrap_or(0);
        sum.estimate_sites += i64::from(own.estimate_cents.is_some());
        sum.bounds = merged(sum.bounds, own.bounds);
        sum.updated_at = sum.updated_at.max(own.updated_at);
    }
    sums
}

fn merged(a: Option<[f64; 4]>, b: Option<[f64; 4]>) -> Option<[f64; 4]> {
    a.into_iter().chain(b).reduce(union)
}

/// Those of [`KEY`], and then the sums and the bounds.
fn cells(incident: IncidentKey, (words, official_use): &Key<'_>, sum: &Sum) -> Vec<Cell> {
    let mut cells = vec![incident.to_cell()];
    cells.extend(words.iter().map(ToCell::to_cell));
    cells.push(official_use.to_cell());
    cells.extend(
        [sum.sites, sum.loss_cents, sum.loss_sites, sum.estimate_cents, sum.estimate_sites]
            .map(Cell::Integer),
    );
    cells.extend(sum.bounds.map_or([const { Cell::Null }; 4], |bounds| bounds.map(Cell::Real)));
    cells
}

fn parameters(cells: &[Cell]) -> Vec<&dyn ToCell> {
    cells.iter().map(|cell| cell as &dyn ToCell).collect()
}

/// Picks the row whose [`KEY`] is in the first parameters.
fn is_row() -> String {
    Vec::from_iter((1..).zip(KEY).map(|(place, column)| format!("{column} = ?{place}")))
        .join(" AND ")
}

/// Each row has its key, its `stale` as it was read, and its bounds.
pub(crate) struct Extents {
    incident: IncidentKey,
    fold: Fold,
    rows: Vec<Vec<Cell>>,
}

impl Db {
    pub(super) fn add_to_layers(&mut self, incident: IncidentKey, shares: &[Share]) -> Result<()> {
        let mut rows = Rows::default();
        for (key, sum) in sums(shares) {
            let mut cells = cells(incident, &key, &sum);
            cells.extend([sum.updated_at, 0].map(Cell::Integer));
            rows.push(&parameters(&cells));
        }
        let added = ["sites", "loss_cents", "loss_sites", "estimate_cents", "estimate_sites"]
            .map(|sum| format!("{sum} = t.{sum} + excluded.{sum}"));
        let extremes = [("west", '<'), ("south", '<'), ("east", '>'), ("north", '>'), ("updated_at", '>')].map(|(end, beats)| {
            format!("{end} = CASE WHEN t.{end} IS NULL OR excluded.{end} {beats} t.{end} THEN excluded.{end} ELSE t.{end} END")
        });
        let key = KEY.join(", ");
        self.insert(
            &format!("INSERT INTO layer_totals AS t ({key}, sites, loss_cents, loss_sites, estimate_cents, estimate_sites,
                west, south, east, north, updated_at, stale)"),
            rows,
            &format!("ON CONFLICT ({key}) DO UPDATE SET {}, {}", added.join(", "), extremes.join(", ")),
        )
    }

    /// Bounds cannot be subtracted, so a row that loses a site on its edge is marked as stale.
    pub(super) fn take_from_layers(
        &mut self,
        incident: IncidentKey,
        shares: &[Share],
    ) -> Result<()> {
        let is_row = is_row();
        let subtract = format!(
            "UPDATE layer_totals SET sites = sites - ?10, loss_cents = loss_cents - ?11, loss_sites = loss_sites - ?12,
                 estimate_cents = estimate_cents - ?13, estimate_sites = estimate_sites - ?14,
                 stale = CASE WHEN stale > 0 OR west = ?15 OR south = ?16 OR east = ?17 OR north = ?18 THEN stale + 1 ELSE 0 END
             WHERE {is_row}"
        );
        let delete = format!("DELETE FROM layer_totals WHERE {is_row} AND sites = 0");
        sums(shares).iter().try_for_each(|(key, sum)| {
            let cells = cells(incident, key, sum);
            self.execute(&subtract, &parameters(&cells))?;
            self.execute(&delete, &parameters(&cells[..KEY.len()]))
        })
    }

    pub(crate) fn stale_layers(&mut self) -> Result<Vec<(IncidentKey, String)>> {
        let sql = "SELECT DISTINCT +incident, collection FROM layer_totals WHERE stale > 0";
        self.all(sql, &[], |row| Ok((row.take()?, row.take()?)))
    }

    /// Reads the bounds of a collection's stale rows from the index. It needs no write lock.
    pub(crate) fn layer_extents(
        &mut self,
        incident: IncidentKey,
        collection: &str,
    ) -> Result<Extents> {
        let key = KEY.map(|column| format!("t.{column}")).join(", ");
        let sql = format!(
            "SELECT {key}, t.stale, MIN(CASE WHEN i.south IS NOT NULL THEN i.west END), MIN(i.south), MAX(i.east), MAX(i.north)
             FROM feature_index i CROSS JOIN layer_totals t WHERE i.incident = ?1 AND i.collection = ?2
             AND t.incident = ?1 AND t.collection = ?2 AND t.shape = i.shape AND t.county_fips = COALESCE(i.county_fips, '')
             AND t.damage = COALESCE(i.damage, '') AND t.status = i.status AND t.source = i.source AND t.review = i.review
             AND t.official_use = i.official_use AND t.stale > 0 GROUP BY {key}, t.stale"
        );
        let rows = self.all(&sql, &[&incident, &collection], |row| Ok(row.rest()))?;
        Ok(Extents { incident, fold: self.fold_of(incident)?, rows })
    }

    /// A row that has changed since it was read stays marked.
    pub(crate) fn save_layer_extents(&mut self, extents: &Extents) -> Result<()> {
        if self.fold_of(extents.incident)? != extents.fold {
            return Ok(());
        }
        let sql = format!(
            "UPDATE layer_totals SET stale = 0, west = ?11, south = ?12, east = ?13, north = ?14 WHERE {} AND stale = ?10",
            is_row()
        );
        extents.rows.iter().try_for_each(|row| self.execute(&sql, &parameters(row)))
    }

    /// What one collection has of each shape, or what all have.
    pub(crate) fn holdings(
        &mut self,
        incident: IncidentKey,
        scope: Scope,
        collection: Option<&str>,
    ) -> Result<Vec<CollectionStats>> {
        let mut all = Conditions::new("r", incident);
        let folded = all.place(self.fold_of(incident)?.changed);
        let only = collection.map(|collection| all.place(collection));
        let only = |table: &str| {
            only.as_ref().map(|only| format!("AND {table}.collection = {only}")).unwrap_or_default()
        };
        let (in_scope, in_totals, in_features) = (scope.of_reports(), only("r"), only("f"));
        let sql = format!(
            "SELECT collection, shape, is_stale, CAST(SUM(sites) AS BIGINT), MAX(updated_at), MIN(west), MIN(south), MAX(east), MAX(north)
             FROM (
                 SELECT collection, shape, CAST(CASE WHEN stale > 0 THEN 1 ELSE 0 END AS BIGINT) AS is_stale, sites, updated_at,
                     west, south, east, north FROM layer_totals r WHERE r.incident = ?1 {in_scope} {in_totals}
                 UNION ALL SELECT f.collection, r.shape, 0, 1, r.updated_at, COALESCE(r.west, r.lon), COALESCE(r.south, r.lat),
                     COALESCE(r.east, r.lon), COALESCE(r.north, r.lat) FROM reports r CROSS JOIN features f
                 WHERE r.incident = ?1 AND r.changed > {folded} AND f.report = r.number AND f.site IS NOT NULL {in_scope} {in_features}
             ) parts GROUP BY 1, 2, 3 ORDER BY 3"
        );
        let parts = self.all(&sql, &all.parameters(), |row| {
            let (collection, shape, is_stale): (String, Shape, bool) =
                (row.take()?, row.take()?, row.take()?);
            let stats = CollectionStats {
                collection,
                shape,
                count: row.take()?,
                updated_at: row.take()?,
                bounds: bounds(row)?,
            };
            Ok((stats, is_stale))
        })?;
        let mut holdings = Vec::<CollectionStats>::new();
        for (mut part, is_stale) in parts {
            let is_same = |own: &CollectionStats| {
                own.collection == part.collection && own.shape == part.shape
            };
            let sure = holdings.iter().position(is_same).map(|index| holdings.swap_remove(index));
            let sure_bounds = sure.as_ref().and_then(|sure| sure.bounds);
            part.bounds = merged(sure_bounds, part.bounds);
            if is_stale && part.bounds != sure_bounds {
                let query = FeatureQuery::new(incident, &part.collection, scope);
                part.bounds = self.extent(&FeatureQuery { shape: Some(part.shape), ..query })?;
            }
            if let Some(sure) = sure {
                part.count += sure.count;
                part.updated_at = part.updated_at.max(sure.updated_at);
            }
            holdings.push(part);
        }
        Ok(holdings)
    }
}
