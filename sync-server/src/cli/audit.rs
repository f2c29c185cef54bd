//! `sizeup audit`

use sizeup_shared::Slug;

use super::print;
use crate::{
    model::{audit::AuditEntry, error::Result, ids::AuditId},
    operations::{incidents, server::Server},
};

#[derive(clap::Args)]
pub(super) struct Options {
    /// Only this incident's entries
    #[arg(long, value_name = "SLUG")]
    incident: Option<Slug>,
}

impl Options {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let incident = self.incident.map(|slug| server.store.read(|db| incidents::find(db, &slug)));
        let incident = incident.transpose()?.map(|incident| incident.key);
        let mut after = AuditId::default();
        loop {
            let page = server.store.read(|db| db.audit_entries(incident, after))?;
            let Some(last) = page.last() else { return Ok(()) };
            after = last.id;
            for AuditEntry { at, incident, who, action, detail, .. } in &page {
                let incident = incident.as_ref().map_or("-", Slug::as_str);
                print(format_args!("{at:.0}\t{incident}\t{who}\t{action}\t{detail}"))?;
            }
        }
    }
}
