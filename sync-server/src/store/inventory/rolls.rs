//! The changes to the inventory, and which edition stands.

use jiff::Timestamp;

use crate::{
    model::{
        ids::{BuildingNumber, Edition, IncidentKey},
        inventory::{Roll, RollKind, RollState, Stock},
    },
    store::{
        Db, Result,
        cell::{Json, Row},
    },
};

/// An edition below zero came in an archive, and is only its incident's.
pub(in crate::store) const LATEST: &str =
    "SELECT COALESCE(MAX(id), 0) FROM rolls WHERE state = 'done' AND id > 0";

const SELECT: &str = "SELECT id, kind, name, who, state, undone, started_at, beat_at, rows_read, rows_expected, said FROM rolls";

fn roll(row: &mut Row) -> Result<Roll> {
    Ok(Roll {
        edition: row.take()?,
        kind: row.take()?,
        name: row.take()?,
        who: row.take()?,
        state: row.take()?,
        is_undone: row.take()?,
        started_at: row.take()?,
        beat_at: row.take()?,
        rows_read: row.take()?,
        rows_expected: row.take()?,
        said: row.json()?,
    })
}

impl Db {
    /// Edition 0 has no buildings.
    pub(crate) fn latest_edition(&mut self) -> Result<Edition> {
        self.one(LATEST, &[], Row::take)
    }

    /// The latest, or for a closed incident the one that it had then. One from an archive keeps its own
    /// for as long as the server has none.
    pub(crate) fn inventory_edition(&mut self, incident: IncidentKey) -> Result<Edition> {
        let sql = format!(
            "SELECT CASE WHEN closed = 1 OR ({LATEST}) = 0 THEN inventory ELSE ({LATEST}) END FROM incidents WHERE id = ?1"
        );
        self.one(&sql, &[&incident], Row::take)
    }

    /// An edition's buildings, summed by county.
    pub(crate) fn stock(&mut self, edition: Edition) -> Result<Vec<Stock>> {
        let stock =
            self.optional("SELECT stock FROM rolls WHERE id = ?1", &[&edition], Row::json)?;
        Ok(stock.unwrap_or_default())
    }

    pub(crate) fn edition_made_at(&mut self, edition: Edition) -> Result<Option<Timestamp>> {
        self.optional("SELECT beat_at FROM rolls WHERE id = ?1", &[&edition], Row::take)
    }

    /// The buildings of the counties that an incident names, or all if it names none.
    pub(crate) fn stock_of(&mut self, incident: IncidentKey) -> Result<Stock> {
        let (edition, settings) = (self.inventory_edition(incident)?, self.settings(incident)?);
        Ok(Stock::sum(
            self.stock(edition)?.iter().filter(|own| settings.covers(own.county.as_ref())),
        ))
    }

    /// Newest first.
    pub(crate) fn rolls(&mut self) -> Result<Vec<Roll>> {
        self.all(&format!("{SELECT} WHERE id > 0 ORDER BY id DESC"), &[], roll)
    }

    /// Those that are running, or have failed and left something behind.
    pub(crate) fn unfinished_rolls(&mut self) -> Result<Vec<Roll>> {
        self.all(&format!("{SELECT} WHERE state IN ('running', 'failed') ORDER BY id"), &[], roll)
    }

    pub(crate) fn last_building_number(&mut self) -> Result<BuildingNumber> {
        self.one("SELECT COALESCE(MAX(last_number), 0) FROM rolls", &[], Row::take)
    }

    pub(crate) fn insert_roll(
        &mut self,
        kind: RollKind,
        name: &str,
        who: &str,
        rows_expected: Option<i64>,
    ) -> Result<Edition> {
        let edition = Edition(self.next_id::<i64>("rolls", "id")?.max(1));
        let last = self.last_building_number()?;
        self.execute(
            "INSERT INTO rolls (id, kind, name, who, state, started_at, beat_at, rows_expected, last_number)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?6, ?7, ?8)",
            &[&edition, &kind, &name, &who, &RollState::Running, &Timestamp::now(), &rows_expected, &last],
        )?;
        Ok(edition)
    }

    /// Records how far a change has got. False if it is no longer running.
    pub(crate) fn advance_roll(
        &mut self,
        edition: Edition,
        rows: i64,
        last: BuildingNumber,
    ) -> Result<bool> {
        let sql = "UPDATE rolls SET beat_at = ?2, rows_read = ?3, last_number = ?4 WHERE id = ?1 AND state = 'running' RETURNING id";
        Ok(self.optional(sql, &[&edition, &Timestamp::now(), &rows, &last], |_| Ok(()))?.is_some())
    }

    /// Does nothing unless it is running.
    pub(crate) fn end_roll(
        &mut self,
        edition: Edition,
        state: RollState,
        said: &[String],
        stock: &[Stock],
    ) -> Result<()> {
        let sql = "UPDATE rolls SET state = ?2, said = ?3, stock = ?4 WHERE id = ?1 AND state = 'running'";
        self.execute(sql, &[&edition, &state, &Json(said), &Json(stock)])
    }

    pub(crate) fn mark_roll_cleared(&mut self, edition: Edition) -> Result<()> {
        self.execute(
            "UPDATE rolls SET state = 'void' WHERE id = ?1 AND state = 'failed'",
            &[&edition],
        )
    }

    pub(crate) fn mark_roll_undone(&mut self, edition: Edition) -> Result<()> {
        self.execute("UPDATE rolls SET undone = 1 WHERE id = ?1", &[&edition])
    }

    /// It changes whenever a change to the inventory starts, gets on or ends.
    pub(crate) fn inventory_pulse(&mut self) -> Result<String> {
        let sql = "SELECT id, state, rows_read FROM rolls ORDER BY id DESC LIMIT 1";
        let pulse = self.optional(sql, &[], |row| {
            Ok(format!("{}{}{}", row.take::<i64>()?, row.take::<String>()?, row.take::<i64>()?))
        });
        Ok(pulse?.unwrap_or_default())
    }
}
