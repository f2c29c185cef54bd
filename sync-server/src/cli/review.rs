//! `sizeup review`

use super::device::Of;
use crate::{
    model::{access::OPERATOR, error::Result, reconcile::Review},
    operations::{incidents, review, server::Server},
};

#[derive(clap::Args)]
pub(super) struct Options {
    /// Its id, or its receipt code
    report: String,
    /// verified, unverified or dismissed
    review: Review,
    #[command(flatten)]
    of: Of,
}

impl Options {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        server.store.write(|db| {
            let incident = incidents::find(db, &self.of.incident)?.key;
            let report = review::find_report(db, incident, &self.report)?;
            review::decide(db, incident, report, self.review, OPERATOR).map(drop)
        })
    }
}
