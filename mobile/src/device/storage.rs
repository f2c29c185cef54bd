//! The room that the app takes, and the user's choices about it and about sending photos.

use super::{Device, Result, views::Storage};

const FREEABLE: &str = "length(bytes) > 0
    AND NOT EXISTS (SELECT 1 FROM uploads WHERE photo = photos.id AND sent = 0)
    AND NOT EXISTS (SELECT 1 FROM draft_photos WHERE photo = photos.id)";

impl Device {
    pub fn storage(&self) -> Result<Storage> {
        let sql = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
        let bytes = self.first(sql, [], |row| row.get::<_, i64>(0))?.unwrap_or(0) as u64;
        Ok(Storage { bytes, freeable: self.freeable_bytes()?, holds_photos: self.holds_photos()? })
    }

    /// The bytes that [`Self::free_sent_photos`] would free.
    pub fn freeable_bytes(&self) -> Result<u64> {
        let sql = format!("SELECT COALESCE(SUM(length(bytes)), 0) FROM photos WHERE {FREEABLE}");
        Ok(self.first(&sql, [], |row| row.get::<_, i64>(0))?.unwrap_or(0) as u64)
    }

    /// Keeps only the thumbnails of photos that the server has. Only the user may ask for this: if
    /// the server is then restored from a backup, this phone cannot send them again.
    pub fn free_sent_photos(&self) -> Result<()> {
        self.execute(&format!("UPDATE photos SET bytes = NULL WHERE {FREEABLE}"), [])?;
        self.give_space_back()
    }

    pub(super) fn give_space_back(&self) -> Result<()> {
        self.all("PRAGMA incremental_vacuum", [], |_| Ok(())).map(drop)
    }

    /// While they are held, only reports are sent.
    pub fn hold_photos(&self, held: bool) -> Result<()> {
        self.execute("UPDATE device SET holds_photos = ?1", [held]).map(drop)
    }

    pub(super) fn holds_photos(&self) -> Result<bool> {
        Ok(self.first("SELECT holds_photos FROM device", [], |row| row.get(0))?.unwrap_or(false))
    }
}
