//! The rows of `feature_index`, and its spatial key.
//!
//! Each block of changes has its own run of rows, so that a fold writes few pages. Within a block,
//! points lie by their strip of latitude and then from west to east. Shapes no larger than a strip
//! lie so in strips of their own, by their south-west corner. A box is then a few seeks in each
//! block. Larger shapes, and features with no place, have one strip each, which is read whole.

use std::ops::RangeInclusive;

use sizeup_shared::eei::Eei;

use super::Share;
use crate::{
    formats::shapes,
    model::ids::{IncidentKey, ReportNumber},
    store::{
        Db, Result,
        cell::Row,
        conditions::Conditions,
        connection::{Dialect, Rows},
    },
};

const BLOCK: i64 = if cfg!(test) { 64 } else { 32_768 };
/// In degrees.
const STRIP: f64 = 1.0 / 64.0;
/// Added to the strip of a small shape.
const SMALL: i64 = 20_000;
const LARGE: i64 = -1;
const UNPLACED: i64 = -2;
/// A taller box reads its strips from end to end, which is quicker than so many seeks.
const MOST_SEEKS: i64 = 32;
const ROWS_AT_ONCE: usize = 2_500;

fn strip_at(lat: f64) -> i64 {
    ((lat.clamp(-90.0, 90.0) + 90.0) / STRIP) as i64
}

/// Its block, strip and west.
fn key(share: &Share) -> (i64, i64, f64) {
    let block = share.changed / BLOCK;
    let Some([west, south, east, north]) = share.bounds else { return (block, UNPLACED, 0.0) };
    let size = (east - west).max(north - south);
    let strip = match size {
        0.0 => strip_at(south),
        // With room to spare for rounding.
        _ if size < 0.9 * STRIP => SMALL + strip_at(south),
        _ => LARGE,
    };
    (block, strip, west)
}

/// Which features a search is for, beside lines and areas.
#[derive(Clone, Copy)]
pub(in crate::store) struct Kinds {
    pub(in crate::store) points: bool,
    pub(in crate::store) unplaced: bool,
}

/// Where in the index to look.
pub(in crate::store) struct Search<'a> {
    pub(in crate::store) dialect: Dialect,
    /// SQL for a list of collections. The incident is the first parameter.
    pub(in crate::store) collections: &'a str,
    pub(in crate::store) folded: i64,
}

impl Search<'_> {
    /// Parts of `feature_index`, each a table named `i`, which have no row in common. Together they
    /// hold all whose bounds meet a box, and some that lie near it.
    pub(in crate::store) fn parts(
        &self,
        all: &mut Conditions,
        [west, south, east, north]: [f64; 4],
        kinds: Kinds,
    ) -> Vec<String> {
        let small = SMALL + strip_at(south - STRIP)..=SMALL + strip_at(north);
        let apart = if kinds.unplaced { UNPLACED..=LARGE } else { LARGE..=LARGE };
        let mut parts = vec![
            self.part(all, small, [west - STRIP, east]),
            self.part(all, apart, [f64::MIN, f64::MAX]),
        ];
        parts.extend(
            kinds.points.then(|| self.part(all, strip_at(south)..=strip_at(north), [west, east])),
        );
        parts
    }

    fn part(&self, all: &mut Conditions, strips: RangeInclusive<i64>, wests: [f64; 2]) -> String {
        let (collections, blocks) = (self.collections, 0..=self.folded / BLOCK);
        let [from, to] = wests.map(|west| all.place(west));
        let rest = format!("i.incident = ?1 AND i.west BETWEEN {from} AND {to}");
        let is_tall = strips.end() - strips.start() >= MOST_SEEKS;
        let mut ends = |range: &RangeInclusive<i64>| {
            [range.start(), range.end()].map(|end| format!("CAST({} AS BIGINT)", all.place(end)))
        };
        match self.dialect {
            Dialect::Sqlite => {
                let strips = match is_tall {
                    true => format!("BETWEEN {}", ends(&strips).join(" AND ")),
                    false => format!("IN ({})", all.places(strips)),
                };
                format!(
                    "(SELECT * FROM feature_index i WHERE {rest} AND i.collection IN ({collections})
                      AND i.block IN ({}) AND i.strip {strips}) i",
                    all.places(blocks)
                )
            }
            // Given lists, its planner may test every row against them. This leaves it only seeks.
            Dialect::Postgres => {
                let (blocks, strips) = (ends(&blocks).join(", "), ends(&strips));
                let (each, strip) = match is_tall {
                    true => (String::new(), format!("BETWEEN {}", strips.join(" AND "))),
                    false => (
                        format!("generate_series({}) s (n),", strips.join(", ")),
                        "= s.n".to_owned(),
                    ),
                };
                format!(
                    "(SELECT i.* FROM unnest(CAST(ARRAY[{collections}] AS TEXT[])) c (id), generate_series({blocks}) b (n), {each}
                      LATERAL (SELECT * FROM feature_index i WHERE {rest} AND i.collection = c.id
                          AND i.block = b.n AND i.strip {strip} OFFSET 0) i) i"
                )
            }
        }
    }
}

impl Db {
    pub(super) fn insert_places(&mut self, incident: IncidentKey, shares: &[Share]) -> Result<()> {
        let mut keyed = Vec::from_iter(shares.iter().map(|share| (key(share), share)));
        keyed.sort_by(|(a, ours), (b, theirs)| {
            (&ours.collection, a.0, a.1)
                .cmp(&(&theirs.collection, b.0, b.1))
                .then(a.2.total_cmp(&b.2))
        });
        for page in keyed.chunks(ROWS_AT_ONCE) {
            let mut rows = Rows::default();
            for ((block, strip, west), own) in page {
                let [_, south, east, north] =
                    own.bounds.map_or([None; 4], |bounds| bounds.map(Some));
                rows.push(&[
                    &incident,
                    &own.collection,
                    block,
                    strip,
                    west,
                    &own.number,
                    &south,
                    &east,
                    &north,
                    &own.site,
                    &own.shape,
                    &own.county,
                    &own.damage,
                    &own.status,
                    &own.source,
                    &own.review,
                    &own.official_use,
                    &own.loss_cents,
                    &own.estimate_cents,
                    &own.observed_at,
                    &own.updated_at,
                ]);
            }
            let head = "INSERT INTO feature_index (incident, collection, block, strip, west, report, south, east, north, site,
                shape, county_fips, damage, status, source, review, official_use, loss_cents, estimate_cents, observed_at, updated_at)";
            self.insert(head, rows, "")?;
        }
        Ok(())
    }

    pub(super) fn delete_places(&mut self, incident: IncidentKey, shares: &[Share]) -> Result<()> {
        let sql = "DELETE FROM feature_index
                   WHERE incident = ?1 AND collection = ?2 AND block = ?3 AND strip = ?4 AND west = ?5 AND report = ?6";
        shares.iter().try_for_each(|share| {
            let (block, strip, west) = key(share);
            self.execute(sql, &[&incident, &share.collection, &block, &strip, &west, &share.number])
        })
    }

    fn first_block(&mut self, incident: IncidentKey) -> Result<Option<(String, i64)>> {
        let sql = "SELECT collection, block FROM feature_index WHERE incident = ?1 ORDER BY collection, block LIMIT 1";
        self.optional(sql, &[&incident], |row| Ok((row.take()?, row.take()?)))
    }

    pub(super) fn has_places(&mut self, incident: IncidentKey) -> Result<bool> {
        Ok(self.first_block(incident)?.is_some())
    }

    pub(super) fn delete_some_places(&mut self, incident: IncidentKey) -> Result<()> {
        let Some((collection, block)) = self.first_block(incident)? else { return Ok(()) };
        let sql =
            "DELETE FROM feature_index WHERE incident = ?1 AND collection = ?2 AND block = ?3";
        self.execute(sql, &[&incident, &collection, &block])
    }

    /// A query for the `report` of each indexed feature whose bounds meet a box, in the EEIs that
    /// `is_wanted` lets through. The first parameter of `all` is the incident.
    pub(in crate::store) fn indexed_near(
        &mut self,
        all: &mut Conditions,
        incident: IncidentKey,
        view: [f64; 4],
        is_wanted: impl Fn(&Eei) -> bool,
    ) -> Result<String> {
        let folded = self.fold_of(incident)?.changed;
        let ids =
            self.indexed_eeis(incident)?.into_iter().filter(|eei| folded > 0 && is_wanted(eei));
        // A list cannot be empty, and no collection has this name.
        let ids = all.places(ids.map(|eei| eei.id.as_str()).chain([""]));
        let [west, south, east, north] = view.map(|side| all.place(side));
        let search = Search { dialect: self.dialect(), collections: &ids, folded };
        let ways = search.parts(all, view, Kinds { points: true, unplaced: false }).into_iter().map(|part| {
            format!("SELECT i.report FROM {part} WHERE i.east >= {west} AND i.north >= {south} AND +i.west <= {east} AND i.south <= {north}")
        });
        Ok(Vec::from_iter(ways).join(" UNION "))
    }

    /// The reports that stand for a site in any of some boxes, and perhaps a few others. Each box
    /// comes with whether the sites of buildings are wanted in it.
    pub(in crate::store) fn reports_within(
        &mut self,
        incident: IncidentKey,
        boxes: &[([f64; 4], bool)],
    ) -> Result<Vec<ReportNumber>> {
        let Some([west, south, east, north]) =
            boxes.iter().map(|(view, _)| *view).reduce(shapes::union)
        else {
            return Ok(Vec::new());
        };
        let folded = self.fold_of(incident)?.changed;
        let sql = "SELECT number FROM reports WHERE incident = ?1 AND changed > ?2
                   AND lon BETWEEN ?3 AND ?5 AND lat BETWEEN ?4 AND ?6";
        let mut found =
            self.all(sql, &[&incident, &folded, &west, &south, &east, &north], Row::take)?;
        for &(view, with_buildings) in boxes.iter().filter(|_| folded > 0) {
            let mut all = Conditions::new("i", incident);
            let sql = self
                .indexed_near(&mut all, incident, view, |eei| with_buildings || !eei.buildings)?;
            found.extend(self.all(&sql, &all.parameters(), Row::take::<ReportNumber>)?);
        }
        Ok(found)
    }
}
