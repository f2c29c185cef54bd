//! The person who holds this phone. Each revision names them, so a report keeps its assessor's name
//! after the phone has changed hands.

use sizeup_shared::wire::{holder_from_header, holder_to_header};

use super::{Device, IncidentKey, Result};

impl Device {
    /// `None` until they have been asked, and empty if they would not say.
    pub fn holder(&self) -> Result<Option<String>> {
        Ok(self.first("SELECT holder FROM device", [], |row| row.get(0))?.flatten())
    }

    /// The name to give in an incident. The public stay anonymous.
    pub(super) fn holder_in(&self, incident: IncidentKey) -> Result<Option<String>> {
        let sql =
            "SELECT holder FROM device, incidents WHERE id = ?1 AND takes_names AND NOT is_public";
        Ok(self.first(sql, [incident], |row| row.get(0))?.flatten())
    }

    pub fn set_holder(&self, name: &str) -> Result<()> {
        let as_sent = holder_from_header(&holder_to_header(name)).unwrap_or_default();
        self.execute("UPDATE device SET holder = ?1", [as_sent]).map(drop)
    }
}
