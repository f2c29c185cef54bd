//! Taking in what teammates and the EOC have saved.

use rusqlite::params;
use sizeup_shared::{
    Message, ReportId, Revision,
    wire::{Logged, ReportChange},
};

use super::{
    Device, IncidentKey, Result,
    columns::{Json, Text},
};

impl Device {
    pub(super) fn save_change(
        &self,
        incident: IncidentKey,
        change: &ReportChange,
        replaced: bool,
    ) -> Result<()> {
        let (mut added, is_public) = (0, self.incident(incident)?.is_public);
        for Logged { revision: body, author, source, relayed, .. } in &change.revisions {
            // One that only a newer app can read must not stop the rest.
            let Ok(Revision { id, .. }) = serde_json::from_str(body.get()) else { continue };
            let sender = match (relayed, source.as_str()) {
                (true, _) => Message::with("relayed", "someone, passed on by {0}", &[author]),
                // The public is not told the names of staff.
                (false, "eoc") if is_public => Message::new("the_eoc", "emergency staff"),
                (false, "eoc") => Message::with("at_eoc", "{0} at the EOC", &[author]),
                (false, _) => Message::plain(author),
            };
            added += self.execute(
                // A teammate's report may have come by radio first.
                "INSERT INTO revisions (incident, id, report, author, body, sender) VALUES (?1, ?2, ?3, ?4, ?5, ?6)
                 ON CONFLICT DO UPDATE SET body = ?5
                 WHERE author IS NOT NULL AND body <> ?5 AND json_array_length(body, '$.omitted') > COALESCE(json_array_length(?5, '$.omitted'), 0)",
                params![incident, Text(id), Text(change.report), sender.text, body.get(), Json(&sender)],
            )?;
        }
        if added > 0 {
            self.summarise(incident, change.report)?;
        }
        // The server may never have told of it as a visit, and so cannot say that it is gone.
        if change.withdrawn || change.review == "dismissed" {
            self.forget_visit(incident, change.report)?;
        }
        let sql =
            "UPDATE reports SET (review, replaced, left_behind) = (?3, ?4, 0)
             WHERE incident = ?1 AND id = ?2 AND (review, replaced, left_behind) IS NOT (?3, ?4, 0)";
        self.execute(sql, params![incident, Text(change.report), change.review, replaced])?;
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
