//! Who has been to each building. This phone's word on a report holds until the server has that report.

use jiff::Timestamp;
use rusqlite::params;
use sizeup_shared::{
    Moment, ReportId,
    wire::pack::{Visit, Visits},
};

use super::{Target, VisitRow};
use crate::device::{
    Device, IncidentKey, Result,
    columns::{Json, Text, text},
    reports::Current,
};

const MOST_SHOWN: u32 = 5;

const INSERT: &str =
    "INSERT INTO visits (incident, report, number, building, team, damage, kind, at)
                      VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)";

const IS_SENT: &str =
    "NOT EXISTS (SELECT 1 FROM outbox o WHERE o.incident = ?1 AND o.report = visits.report)";

impl Device {
    /// The cursor moves in the same transaction as what it has passed.
    pub(in crate::device) fn save_visits(
        &self,
        incident: IncidentKey,
        page: &Visits,
    ) -> Result<()> {
        self.transaction(|| {
            let delete = format!("DELETE FROM visits WHERE incident = ?1 AND {IS_SENT} AND number");
            if page.restart {
                self.execute(&format!("{delete} IS NOT NULL"), [incident])?;
                self.execute("UPDATE packs SET has_visits = 0 WHERE incident = ?1", [incident])?;
            }
            let sql = format!("{delete} IN (SELECT value FROM json_each(?2))");
            self.execute(&sql, params![incident, Json(&page.gone)])?;
            for Visit { number, report, building, team, damage, kind, at } in &page.visits {
                let sql = "SELECT 1 FROM outbox WHERE incident = ?1 AND report = ?2";
                if self.first(sql, params![incident, Text(report)], |_| Ok(()))?.is_some() {
                    continue;
                }
                self.forget_visit(incident, *report)?;
                let (report, damage, kind) = (Text(report), Text(damage), Text(kind));
                self.execute(
                    INSERT,
                    params![incident, report, number, building, team, damage, kind, at.as_second()],
                )?;
            }
            self.execute(
                "UPDATE packs SET visits_cursor = ?2, has_visits = has_visits OR ?3
                 WHERE incident = ?1 AND (visits_cursor <> ?2 OR (?3 AND NOT has_visits))",
                params![incident, page.cursor, !page.more],
            )
            .map(drop)
        })
    }

    pub(in crate::device) fn forget_visit(
        &self,
        incident: IncidentKey,
        report: ReportId,
    ) -> Result<()> {
        let sql = "DELETE FROM visits WHERE incident = ?1 AND report = ?2";
        self.execute(sql, params![incident, Text(report)]).map(drop)
    }

    /// Counts a report that this phone has just saved, corrected or withdrawn.
    pub(in crate::device) fn note_own_visit(
        &self,
        incident: IncidentKey,
        report: ReportId,
    ) -> Result<()> {
        if self.stored_pack(incident)?.is_none() {
            return Ok(());
        }
        let Current { merged, filling, revisions, .. } = self.current(incident, report)?;
        let target = Target::of(&revisions, &merged.heads);
        // One that the server has linked by its address stays as the server told of it.
        if target.is_some() || merged.withdrawn {
            self.forget_visit(incident, report)?;
        }
        let Some(Target { building, kind }) = target.filter(|_| !merged.withdrawn) else {
            return Ok(());
        };
        let damage = filling.and_then(|filling| filling.rating()?.damage).map(Text);
        let team = self.incident(incident)?.team;
        let at = merged.content.observed_at.instant().as_second();
        let values =
            params![incident, Text(report), None::<i64>, building, team, damage, Text(kind), at];
        self.execute(INSERT, values).map(drop)
    }

    /// The one that stands comes first.
    pub(super) fn visits_to(&self, incident: IncidentKey, building: &str) -> Result<Vec<VisitRow>> {
        let sql =
            "SELECT NULLIF(team, ''), damage, kind, at FROM visits INDEXED BY visits_by_building
                   WHERE incident = ?1 AND building = ?2 AND damage IS NOT NULL
                   ORDER BY kind = 'windshield', at DESC, rowid DESC LIMIT ?3";
        self.all(sql, params![incident, building, MOST_SHOWN], |row| {
            let at = Timestamp::from_second(row.get(3)?).unwrap_or_default();
            Ok(VisitRow {
                team: row.get(0)?,
                damage: text(row, 1)?,
                kind: text(row, 2)?,
                at: Moment::new(at, self.environment.now().offset()),
            })
        })
    }
}
