//! Imported files: what each did about each row, and the ShakeMaps among them.

use jiff::Timestamp;

use super::{Db, Result, cell::Row};
use crate::model::{
    ids::{ActorId, ContentHash, IncidentKey},
    import::{Import, Imported},
};

const IMPORTED: &str = "row_key, content, revision, assignment";

fn imported(row: &mut Row) -> Result<Imported> {
    Ok(Imported {
        key: row.take()?,
        content: row.take()?,
        revision: row.take()?,
        assignment: row.take()?,
    })
}

impl Db {
    pub(crate) fn insert_import(
        &mut self,
        incident: IncidentKey,
        id: ActorId,
        file: &str,
        who: &str,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO imports (id, incident, file, who, imported_at, undone)
             VALUES (?1, ?2, ?3, ?4, ?5, 0)",
            &[&id, &incident, &file, &who, &Timestamp::now()],
        )
    }

    /// Newest first.
    pub(crate) fn imports(&mut self, incident: IncidentKey) -> Result<Vec<Import>> {
        let sql = "SELECT id, file, who, imported_at, undone, (SELECT COUNT(DISTINCT row_key) FROM imported WHERE import = i.id)
                   FROM imports i WHERE incident = ?1 ORDER BY id DESC";
        self.all(sql, &[&incident], |row| {
            Ok(Import {
                id: row.take()?,
                file: row.take()?,
                who: row.take()?,
                at: row.take()?,
                undone: row.take()?,
                rows: row.take()?,
            })
        })
    }

    pub(crate) fn set_undone(&mut self, import: ActorId) -> Result<()> {
        self.execute("UPDATE imports SET undone = 1 WHERE id = ?1", &[&import])
    }

    pub(crate) fn add_imported(
        &mut self,
        import: ActorId,
        Imported { key, content, revision, assignment }: &Imported,
    ) -> Result<()> {
        let id: i64 = self.next_id("imported", "id")?;
        self.execute(
            "INSERT INTO imported (id, import, row_key, content, revision, assignment)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
            &[&id, &import, key, content, revision, assignment],
        )
    }

    pub(crate) fn last_imported(&mut self, key: &str) -> Result<Option<Imported>> {
        self.optional(
            &format!("SELECT {IMPORTED} FROM imported WHERE row_key = ?1 ORDER BY id DESC LIMIT 1"),
            &[&key],
            imported,
        )
    }

    /// How a row stood before this import touched it.
    pub(crate) fn imported_before(
        &mut self,
        key: &str,
        import: ActorId,
    ) -> Result<Option<Imported>> {
        let sql = format!(
            "SELECT {IMPORTED} FROM imported WHERE row_key = ?1
             AND id < (SELECT MIN(id) FROM imported WHERE row_key = ?1 AND +import = ?2) ORDER BY id DESC LIMIT 1"
        );
        self.optional(&sql, &[&key, &import], imported)
    }

    pub(crate) fn imported_keys(&mut self, import: ActorId) -> Result<Vec<String>> {
        self.all(
            "SELECT row_key FROM imported WHERE import = ?1 ORDER BY id",
            &[&import],
            Row::take,
        )
    }

    /// The newest import that stands and has changed one of this one's rows since.
    pub(crate) fn import_over(&mut self, import: ActorId) -> Result<Option<ActorId>> {
        let sql = "SELECT MAX(later.import) FROM imported own JOIN imported later ON later.row_key = own.row_key AND later.id > own.id
                   JOIN imports i ON i.id = later.import WHERE own.import = ?1 AND later.import <> ?1 AND i.undone = 0";
        self.one(sql, &[&import], Row::take)
    }

    pub(crate) fn insert_shakemap(
        &mut self,
        import: ActorId,
        event: &str,
        hash: &ContentHash,
        grid: &str,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO shakemaps (import, event, hash, grid)
             VALUES (?1, ?2, ?3, ?4)",
            &[&import, &event, &hash, &grid],
        )
    }

    /// The hashes of those that stand.
    pub(crate) fn shakemaps(&mut self, incident: IncidentKey) -> Result<Vec<ContentHash>> {
        let sql = "SELECT hash FROM shakemaps WHERE import IN (
                       SELECT MAX(s.import) FROM shakemaps s JOIN imports i ON i.id = s.import
                       WHERE i.incident = ?1 AND i.undone = 0 GROUP BY s.event) ORDER BY import";
        self.all(sql, &[&incident], Row::take)
    }

    pub(crate) fn shakemap_grid(&mut self, hash: &ContentHash) -> Result<String> {
        self.one("SELECT grid FROM shakemaps WHERE hash = ?1 LIMIT 1", &[&hash], Row::take)
    }
}
