//! What passes from one incident to one that is started from it.

use super::{Db, Result};
use crate::model::ids::{ActorId, IncidentKey};

impl Db {
    pub(crate) fn set_followed(&mut self, phone: ActorId, earlier: ActorId) -> Result<()> {
        self.execute("UPDATE actors SET followed = ?2 WHERE id = ?1", &[&phone, &earlier])
    }

    /// Who a phone is in each incident that it followed its team to, unless it is revoked there.
    pub(crate) fn followers(&mut self, phone: ActorId) -> Result<Vec<(ActorId, IncidentKey)>> {
        let sql = "SELECT a.id, m.incident FROM actors a JOIN memberships m ON m.actor = a.id WHERE a.followed = ?1 AND a.revoked = 0";
        self.all(sql, &[&phone], |row| Ok((row.take()?, row.take()?)))
    }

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
