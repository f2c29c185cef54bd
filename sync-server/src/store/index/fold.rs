//! Moving an incident's fold on, and taking reports out from behind it.

use std::collections::HashSet;

use jiff::Timestamp;

use super::{Share, owners::Run};
use crate::{
    model::ids::{ChangeNumber, IncidentKey, ReportNumber},
    store::{Db, Result, cell::Row},
};

/// The reports in one step, which keeps other writers waiting only briefly. Unit tests and the
/// simulation take many small ones.
const STEP: i64 = if cfg!(test) { 40 } else { 5_000 };

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::store) struct Fold {
    pub(in crate::store) changed: i64,
    pub(in crate::store) aftershock_at: Option<Timestamp>,
}

/// One step, as a reader found it.
pub(crate) struct Step {
    incident: IncidentKey,
    from: i64,
    to: i64,
    shares: Vec<Share>,
    runs: Vec<Run>,
}

impl Step {
    /// Whether the index grows severalfold by it, so that plans made for a smaller one may be poor.
    pub(crate) fn outgrows_plans(&self) -> bool {
        self.to.max(1).ilog(4) > self.from.max(1).ilog(4) && self.to > 1_000
    }
}

impl Db {
    pub(in crate::store) fn fold_of(&mut self, incident: IncidentKey) -> Result<Fold> {
        let sql = "SELECT changed, aftershock_at FROM folds WHERE incident = ?1";
        let fold = self.optional(sql, &[&incident], |row| {
            Ok(Fold { changed: row.take()?, aftershock_at: row.take()? })
        });
        Ok(fold?.unwrap_or_default())
    }

    /// Whether more than `backlog` reports wait, or the totals are from before an aftershock.
    pub(crate) fn is_index_behind(&mut self, incident: IncidentKey, backlog: i64) -> Result<bool> {
        let fold = self.fold_of(incident)?;
        Ok(self.nth_change(incident, fold.changed, backlog + 1)?.is_some()
            || self.is_outdated(incident, fold)?)
    }

    fn is_outdated(&mut self, incident: IncidentKey, fold: Fold) -> Result<bool> {
        Ok(fold.changed > 0 && fold.aftershock_at != self.settings(incident)?.aftershock_at)
    }

    /// The incidents whose index a migration has left to be filled, each with how many reports are left.
    pub(crate) fn left_to_upgrade(&mut self) -> Result<Vec<(IncidentKey, i64)>> {
        let sql = "SELECT u.incident, (SELECT COUNT(*) FROM reports r WHERE r.incident = u.incident
                       AND r.changed > COALESCE(d.changed, 0) AND r.changed <= u.changed)
                   FROM index_upgrades u LEFT JOIN folds d ON d.incident = u.incident ORDER BY 1";
        self.all(sql, &[], |row| Ok((row.take()?, row.take()?)))
    }

    /// It needs no write lock.
    pub(crate) fn plan_fold(&mut self, incident: IncidentKey) -> Result<Step> {
        let fold = self.fold_of(incident)?;
        let from = fold.changed;
        let to = match self.nth_change(incident, from, STEP)? {
            _ if self.is_outdated(incident, fold)?
                || (from == 0 && self.has_places(incident)?) =>
            {
                from
            }
            Some(to) => to,
            None => self.last_mark()?.position.0,
        };
        let mut shares = Vec::new();
        self.each_share(incident, from, to, |share| shares.push(share))?;
        Ok(Step { incident, from, to, shares, runs: self.runs_between(incident, from, to)? })
    }

    /// Does nothing if another writer has moved the fold since the step was planned.
    pub(crate) fn fold(
        &mut self,
        Step { incident, from, to, mut shares, runs }: Step,
    ) -> Result<()> {
        let fold = self.fold_of(incident)?;
        if self.is_outdated(incident, fold)? {
            return self.forget_totals(incident);
        }
        if fold.changed == 0 && self.has_places(incident)? {
            return self.delete_some_places(incident);
        }
        if fold.changed != from {
            return Ok(());
        }
        // A report that has changed again meanwhile waits for a later step.
        let sql =
            "SELECT changed FROM reports WHERE incident = ?1 AND changed > ?2 AND changed <= ?3";
        let standing =
            HashSet::<i64>::from_iter(self.all(sql, &[&incident, &from, &to], Row::take)?);
        shares.retain(|share| standing.contains(&share.changed));

        let aftershock_at = self.settings(incident)?.aftershock_at;
        self.insert_places(incident, &shares)?;
        self.add_to_totals(incident, &shares, aftershock_at)?;
        self.add_to_layers(incident, &shares)?;
        self.add_to_declaration(incident, &shares, 1)?;
        self.note_added(incident, &shares)?;
        self.insert_runs(incident, &runs)?;
        let sql = "INSERT INTO folds (incident, changed, aftershock_at) VALUES (?1, ?2, ?3)
            ON CONFLICT (incident) DO UPDATE SET changed = excluded.changed, aftershock_at = excluded.aftershock_at";
        self.execute(sql, &[&incident, &to, &aftershock_at])?;
        self.execute(
            "DELETE FROM index_upgrades WHERE incident = ?1 AND changed <= ?2",
            &[&incident, &to],
        )
    }

    /// Readers then go to the reports themselves, until folds have caught up. The index is too
    /// large to empty in one turn, so the next steps do that first.
    pub(crate) fn forget_totals(&mut self, incident: IncidentKey) -> Result<()> {
        ["totals", "layer_totals", "declaration_totals", "folds"].iter().try_for_each(|table| {
            self.execute(&format!("DELETE FROM {table} WHERE incident = ?1"), &[&incident])
        })
    }

    /// Takes reports out of the index and the totals. Each must then be changed by the commit that
    /// ends at `change`, or be deleted.
    pub(in crate::store) fn unfold(
        &mut self,
        incident: IncidentKey,
        reports: &[ReportNumber],
        change: ChangeNumber,
    ) -> Result<()> {
        if reports.is_empty() {
            return Ok(());
        }
        self.note_removed(incident, reports, change)?;
        let fold = self.fold_of(incident)?;
        let shares = self.folded_shares(reports, fold.changed)?;
        self.delete_places(incident, &shares)?;
        self.take_from_totals(incident, &shares, fold.aftershock_at)?;
        self.take_from_layers(incident, &shares)?;
        self.add_to_declaration(incident, &shares, -1)
    }

    /// Whether the index and its totals give what the reports themselves do.
    pub(crate) fn is_index_right(&mut self, incident: IncidentKey) -> Result<bool> {
        let folded = self.fold_of(incident)?.changed;
        if folded == 0 {
            return Ok(true);
        }
        let key = "collection, shape, status, source, review, official_use";
        let sums = |table: &str, sites: &str, loss_sites: &str, more: &str| {
            format!(
                "SELECT {key}, COALESCE(county_fips, ''), COALESCE(damage, ''), CAST(SUM({sites}) AS BIGINT),
                     CAST(COALESCE(SUM(loss_cents), 0) AS BIGINT), CAST({loss_sites} AS BIGINT),
                     CAST(COALESCE(SUM(estimate_cents), 0) AS BIGINT){more}
                 FROM {table} WHERE incident = ?1 GROUP BY 1, 2, 3, 4, 5, 6, 7, 8 ORDER BY 1, 2, 3, 4, 5, 6, 7, 8"
            )
        };
        let features = format!(
            "(SELECT r.incident, f.collection, r.shape, f.status, r.source, r.review, r.official_use, r.county_fips, f.damage,
                  f.loss_cents, f.estimate_cents, f.site, r.observed_at, COALESCE(r.south, r.lat) AS south, COALESCE(r.east, r.lon) AS east
              FROM reports r CROSS JOIN features f WHERE r.changed <= {folded}
              AND f.report = r.number AND f.site IS NOT NULL AND r.review <> 'dismissed') x"
        );
        let more = ", CAST(SUM(site) AS BIGINT), CAST(SUM(observed_at / 1000) AS BIGINT), MIN(south), MAX(east)";
        let [right, indexed, layers] = [
            sums(&features, "1", "COUNT(loss_cents)", more),
            sums("feature_index", "1", "COUNT(loss_cents)", more),
            sums("layer_totals", "sites", "SUM(loss_sites)", ""),
        ]
        .map(|sql| self.all(&sql, &[&incident], |row| Ok(row.rest())));
        let (right, layers) = (right?, layers?);
        Ok(right == indexed?
            && right.len() == layers.len()
            && right.iter().zip(&layers).all(|(right, layer)| right.starts_with(layer))
            && self.figures_from(incident, folded)? == self.figures_from(incident, 0)?)
    }
}
