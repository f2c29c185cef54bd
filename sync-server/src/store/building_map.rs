//! The buildings that a map draws: a bounded number for a tile, and for a wider view only where they are.

use std::{collections::BTreeSet, sync::Arc};

use super::{Db, Result, cell::Row};
use crate::model::{
    ids::{BuildingNumber, Edition, IncidentKey},
    inventory::keys,
};

/// About 500 m, so that a county has a few thousand squares.
const SQUARES_PER_DEGREE: i64 = 200;
const MOST_SQUARES: usize = 20_000;

impl Db {
    /// The numbers of about `most` buildings near a tile's box, in order, and whether there may be
    /// more. If there are, each cell of the spatial key gives a like share, so that the cost stays the
    /// same however crowded the tile is.
    pub(crate) fn sample_buildings(
        &mut self,
        edition: Edition,
        view: [f64; 4],
        most: usize,
    ) -> Result<(Vec<BuildingNumber>, bool)> {
        let mut numbers = BTreeSet::new();
        for row in keys::of_box(view) {
            let sql = "SELECT building FROM building_keys WHERE key BETWEEN ?1 AND ?2 LIMIT ?3";
            // An outline can be in four cells, and seldom is in more than two of a row.
            let limit = 2 * most as i64 + 1;
            let found =
                self.all(sql, &[row.start(), row.end(), &limit], Row::take::<BuildingNumber>)?;
            let is_cut_short = found.len() as i64 == limit;
            numbers.extend(found);
            if is_cut_short || numbers.len() > most {
                return self.thinned_buildings(edition, view, most);
            }
        }
        Ok((Vec::from_iter(numbers), false))
    }

    fn thinned_buildings(
        &mut self,
        edition: Edition,
        view: [f64; 4],
        most: usize,
    ) -> Result<(Vec<BuildingNumber>, bool)> {
        // Keys outlive their buildings, and those must not use up a cell's share.
        let sql = "SELECT building FROM building_keys k WHERE key = ?2
                   AND (SELECT MIN(since) FROM buildings WHERE number = k.building AND since <= ?1 AND (until IS NULL OR until > ?1)) IS NOT NULL
                   ORDER BY building LIMIT ?3";
        let cells = Vec::from_iter(keys::of_box(view).flatten());
        let share = most.div_ceil(cells.len()) as i64;
        let (mut numbers, mut is_thinned) = (BTreeSet::new(), false);
        for cell in cells {
            let found =
                self.all(sql, &[&edition, &cell, &(share + 1)], Row::take::<BuildingNumber>)?;
            is_thinned |= found.len() as i64 > share;
            numbers.extend(found.into_iter().take(share as usize));
        }
        Ok((Vec::from_iter(numbers), is_thinned))
    }

    /// A longitude and a latitude in each small square that has any of the incident's buildings. The
    /// inventory is read once for each edition.
    pub(crate) fn built_up_places(&mut self, incident: IncidentKey) -> Result<Arc<Vec<[f64; 2]>>> {
        let (edition, settings) = (self.inventory_edition(incident)?, self.settings(incident)?);
        self.caches.clone().built_up.get_or_insert_with(&(edition, settings.area.clone()), || {
            let sql = format!(
                "SELECT county_fips, AVG(lon), AVG(lat) FROM buildings
                 WHERE since <= ?1 AND (until IS NULL OR until > ?1) AND lon IS NOT NULL
                 GROUP BY county_fips, CAST((lon + 180) * {SQUARES_PER_DEGREE} AS BIGINT), CAST((lat + 90) * {SQUARES_PER_DEGREE} AS BIGINT)"
            );
            let squares = self.all(&sql, &[&edition], |row| {
                let is_covered = settings.covers(row.take::<Option<_>>()?.as_ref());
                let at: [f64; 2] = [row.take()?, row.take()?];
                Ok(is_covered.then(|| at.map(|degrees| (degrees * 1e4).round() / 1e4)))
            })?;
            let places = Vec::from_iter(squares.into_iter().flatten());
            let step = places.len().div_ceil(MOST_SQUARES).max(1);
            Ok(Arc::new(places.into_iter().step_by(step).collect()))
        })
    }
}
