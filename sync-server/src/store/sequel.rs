//! Copies what was set up for one incident to a new one.

use super::{Db, Result};
use crate::model::ids::IncidentKey;

impl Db {
    /// Its basemap, county outlines, overlays and populations, and who of the staff may enter.
    pub(crate) fn copy_surroundings(&mut self, from: IncidentKey, to: IncidentKey) -> Result<()> {
        let statements = [
            "UPDATE incidents SET (basemap, basemap_bytes, boundaries) =
                 (SELECT basemap, basemap_bytes, boundaries FROM incidents WHERE id = ?1) WHERE id = ?2",
            "INSERT INTO overlays (incident, name, hash, position, areas, lines, west, south, east, north, drawn, shapes)
             SELECT CAST(?2 AS BIGINT), name, hash, position, areas, lines, west, south, east, north, drawn, shapes FROM overlays WHERE incident = ?1",
            "INSERT INTO populations (incident, fips, people) SELECT CAST(?2 AS BIGINT), fips, people FROM populations WHERE incident = ?1",
            "INSERT INTO memberships (actor, incident) SELECT a.id, CAST(?2 AS BIGINT) FROM memberships m JOIN actors a ON a.id = m.actor
             WHERE m.incident = ?1 AND a.kind = 'account' AND a.revoked = 0",
        ];
        statements.iter().try_for_each(|sql| self.execute(sql, &[&from, &to]))
    }
}
