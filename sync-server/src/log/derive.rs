//! Derives reports afresh after something that they depend on has changed.

use sizeup_shared::ReportId;

use crate::{
    model::{counties, error::Result, reconcile::reconcile, sites},
    operations::server::Server,
    store::{Db, IncidentKey},
};

pub(crate) fn rederive(
    server: &Server,
    db: &mut Db,
    incident: IncidentKey,
    ids: impl IntoIterator<Item = ReportId>,
) -> Result<()> {
    let (forms, counties) = (server.forms.of(db, incident)?, counties::of(db, incident)?);
    let mut reports = Vec::new();
    for id in ids {
        reports.extend(reconcile(&db.history(incident, id)?, &forms, &counties));
    }
    sites::save(db, incident, &reports).map(drop)
}

/// Those that a migration has marked. A page at a time, so that a kill loses little.
pub(crate) fn stale(server: &Server) -> Result<()> {
    const PAGE: i64 = 500;
    while !server.store.read(|db| db.stale_reports(1))?.is_empty() {
        server.store.write(|db| -> Result<()> {
            for (incident, id, number) in db.stale_reports(PAGE)? {
                rederive(server, db, incident, [id])?;
                db.unmark_stale(number)?;
            }
            Ok(())
        })?;
    }
    Ok(())
}
