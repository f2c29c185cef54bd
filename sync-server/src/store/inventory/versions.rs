//! Writing the buildings of an edition that is not yet done, and taking them away again.

use std::ops::RangeInclusive;

use super::buildings::{COLUMNS, IS_IN_EDITION};
use crate::{
    model::{
        ids::{BuildingNumber, Edition},
        inventory::{Building, Stock},
    },
    store::{
        Db, Result,
        cell::{Json, Row},
        connection::{Dialect, Rows},
        reports::bounds,
    },
};

impl Db {
    /// None of them may have a version that has not ended.
    pub(crate) fn insert_buildings<'a>(
        &mut self,
        edition: Edition,
        buildings: impl IntoIterator<Item = &'a Building>,
    ) -> Result<()> {
        let mut rows = Rows::default();
        for own in buildings {
            rows.push(&[
                &edition,
                &own.number,
                &own.id,
                &own.source,
                &own.at.map(|at| at.lon),
                &own.at.map(|at| at.lat),
                &own.footprint.as_ref().map(Json),
                &own.county,
                &own.parcel,
                &own.address,
                &own.unit,
                &own.city,
                &own.spelling,
                &own.usage,
                &own.units,
                &own.value,
                &own.is_modelled,
                &own.primary_residence,
                &own.flood_zone,
                &own.year_built,
                &own.owner,
            ]);
        }
        self.insert(&format!("INSERT INTO buildings (since, {COLUMNS})"), rows, "")
    }

    /// Leaves these out of the edition, until new versions of them are inserted.
    pub(crate) fn end_buildings(
        &mut self,
        edition: Edition,
        numbers: &[BuildingNumber],
    ) -> Result<()> {
        for statement in [
            "DELETE FROM buildings WHERE since = ?1 AND number",
            "UPDATE buildings SET until = ?1 WHERE until IS NULL AND number",
        ] {
            self.among(statement, &edition, numbers, |_| Ok(()))?;
        }
        Ok(())
    }

    /// `are_new` says that none can be there already, which lets PostgreSQL copy them in.
    pub(crate) fn insert_building_keys(
        &mut self,
        keys: &[(i64, BuildingNumber)],
        are_new: bool,
    ) -> Result<()> {
        let mut rows = Rows::default();
        keys.iter().for_each(|(key, building)| rows.push(&[key, building]));
        let tail = if are_new { "" } else { "ON CONFLICT DO NOTHING" };
        self.insert("INSERT INTO building_keys (key, building)", rows, tail)
    }

    /// Takes away what an edition that failed has written about some buildings.
    pub(crate) fn clear_edition(
        &mut self,
        edition: Edition,
        numbers: RangeInclusive<i64>,
    ) -> Result<()> {
        let statements = [
            "DELETE FROM buildings WHERE since = ?1 AND number BETWEEN ?2 AND ?3",
            "UPDATE buildings SET until = NULL WHERE until = ?1 AND number BETWEEN ?2 AND ?3",
        ];
        statements
            .iter()
            .try_for_each(|sql| self.execute(sql, &[&edition, numbers.start(), numbers.end()]))
    }

    /// Which of some buildings an edition added, changed or removed.
    pub(crate) fn buildings_changed_by(
        &mut self,
        edition: Edition,
        numbers: RangeInclusive<i64>,
    ) -> Result<Vec<BuildingNumber>> {
        let sql = "SELECT DISTINCT number FROM buildings WHERE (since = ?1 OR until = ?1) AND number BETWEEN ?2 AND ?3";
        self.all(sql, &[&edition, numbers.start(), numbers.end()], Row::take)
    }

    /// PostgreSQL would else keep the plans that it made for empty tables. A reader may do this.
    pub(crate) fn analyse_inventory(&mut self) -> Result<()> {
        match self.dialect() {
            Dialect::Sqlite => Ok(()),
            Dialect::Postgres => self.call(|connection| {
                connection
                    .script("ANALYZE (SKIP_LOCKED) buildings (number, since, until), building_keys")
            }),
        }
    }

    /// Sums some of an edition's buildings by county.
    pub(crate) fn count_stock(
        &mut self,
        edition: Edition,
        numbers: RangeInclusive<i64>,
    ) -> Result<Vec<Stock>> {
        let sql = format!(
            "SELECT county_fips, COUNT(*), COUNT(lon), COUNT(address), COUNT(footprint), COUNT(value),
                 CAST(SUM(modelled) AS BIGINT), SUM(value), MIN(lon), MIN(lat), MAX(lon), MAX(lat)
             FROM buildings WHERE {IS_IN_EDITION} AND number BETWEEN ?2 AND ?3 GROUP BY 1"
        );
        self.all(&sql, &[&edition, numbers.start(), numbers.end()], |row| {
            Ok(Stock {
                county: row.take()?,
                buildings: row.take()?,
                placed: row.take()?,
                addressed: row.take()?,
                outlined: row.take()?,
                valued: row.take()?,
                modelled: row.take()?,
                value: row.take::<Option<f64>>()?.unwrap_or(0.0),
                bounds: bounds(row)?,
            })
        })
    }
}
