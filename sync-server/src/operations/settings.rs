//! Changing what staff can set for an incident.

use crate::{
    model::{error::Result, incident::IncidentKey, settings::Settings},
    store::Db,
};

/// Changes some settings, and logs them under `action`.
pub(crate) fn change(
    db: &mut Db,
    incident: IncidentKey,
    who: &str,
    action: &str,
    edit: impl FnOnce(&mut Settings) -> Result<String>,
) -> Result<()> {
    let mut settings = db.settings(incident)?;
    let detail = edit(&mut settings)?;
    db.save_settings(incident, &settings)?;
    Ok(db.audit(Some(incident), who, action, &detail)?)
}
