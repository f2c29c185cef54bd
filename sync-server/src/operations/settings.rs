//! Changing what staff can set for an incident.

use crate::{
    model::{error::Result, ids::IncidentKey, settings::Settings},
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

/// Says whether anyone may read the incident's county totals.
pub(crate) fn set_public_totals(
    db: &mut Db,
    incident: IncidentKey,
    is_public: bool,
    who: &str,
) -> Result<()> {
    change(db, incident, who, "public-feed.set", |settings| {
        settings.public_totals = is_public;
        Ok(is_public.to_string())
    })
}
