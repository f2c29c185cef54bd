//! Taking in what teammates and the EOC have saved.

use rusqlite::params;
use sizeup_shared::{
    ReportId, Revision,
    wire::{Logged, ReportChange},
};

use super::{Device, IncidentKey, Result, columns::Text};

impl Device {
    pub(super) fn save_change(&self, incident: IncidentKey, change: &ReportChange) -> Result<()> {
        let mut added = 0;
        for Logged { revision: body, author, source, relayed, .. } in &change.revisions {
            // One that only a newer app can read must not stop the rest.
            let Ok(Revision { id, .. }) = serde_json::from_str(body.get()) else { continue };
            let author = match (relayed, source.as_str()) {
                (true, _) => format!("someone, passed on by {author}"),
                (false, "eoc") => format!("{author} at the EOC"),
                (false, _) => author.clone(),
            };
            added += self.execute(
                // A teammate's report may have come by radio first.
                "INSERT INTO revisions (incident, id, report, author, body) VALUES (?1, ?2, ?3, ?4, ?5)
                 ON CONFLICT DO UPDATE SET body = ?5
                 WHERE author IS NOT NULL AND body <> ?5 AND json_array_length(body, '$.omitted') > COALESCE(json_array_length(?5, '$.omitted'), 0)",
                params![incident, Text(id), Text(change.report), author, body.get()],
            )?;
        }
        if added > 0 {
            self.summarise(incident, change.report)?;
        }
        let sql =
            "UPDATE reports SET review = ?3 WHERE incident = ?1 AND id = ?2 AND review IS NOT ?3";
        self.execute(sql, params![incident, Text(change.report), change.review])?;
        self.save_held(incident, change.report, change.held.as_deref())
    }

    pub(super) fn save_held(
        &self,
        incident: IncidentKey,
        report: ReportId,
        reason: Option<&str>,
    ) -> Result<()> {
        let sql = "UPDATE reports SET held = ?3 WHERE incident = ?1 AND id = ?2 AND held IS NOT ?3";
        self.execute(sql, params![incident, Text(report), reason]).map(drop)
    }
}
