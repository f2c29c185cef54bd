//! `sizeup bundle`

use std::path::PathBuf;

use super::{print, read_input};
use crate::{
    exchange::bundles::{self, Arrival},
    model::{
        access::OPERATOR,
        error::{Error, Result},
    },
    operations::server::Server,
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Take in bundles, or text that holds radio parts; each names its own incident
    Import {
        /// - reads the standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let Self::Import { files } = self;
        let inputs: Vec<_> = files.iter().map(|file| read_input(file)).collect::<Result<_>>()?;
        let (done, problems) =
            bundles::describe(&Arrival { server, incident: None, who: OPERATOR }.take(&inputs)?);
        print(done)?;
        if problems.is_empty() { Ok(()) } else { Err(Error::Invalid(problems.join("\n"))) }
    }
}
