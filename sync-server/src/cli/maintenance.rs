//! `sizeup backup`, `restore`, `move`, `verify` and `rebuild`

use std::path::PathBuf;

use super::{note, print};
use crate::{
    model::{
        access::OPERATOR,
        error::{Error, Result},
    },
    operations::{
        maintenance::{Findings, Mode, check, copy, rebuild},
        server::Server,
    },
    store::Storage,
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Copy the database and photos into a new folder; the server may be running
    Backup { folder: PathBuf },
    /// Fill an empty data folder or database from a backup
    Restore { folder: PathBuf },
    /// Copy everything into an empty PostgreSQL database; stop the server first
    Move {
        #[arg(
            long,
            env = "SIZEUP_TO_DATABASE",
            hide_env_values = true,
            value_name = "postgres://…"
        )]
        to_database: String,
        /// [default: where they are now]
        #[arg(long, value_name = "s3://BUCKET/PREFIX")]
        to_photos: Option<String>,
    },
    /// Check the log, the photos and the tables derived from the log; changes nothing
    Verify,
    /// Derive the tables and thumbnails afresh, mending any that are wrong
    Rebuild,
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let (verb, findings) = match self {
            Self::Backup { folder } => ("Backed up", copy::back_up(server, &folder)?),
            Self::Restore { folder } => ("Restored", copy::restore(server, &folder)?),
            Self::Move { to_database, to_photos } => {
                let Storage { data, photos, .. } = server.storage.clone();
                let target =
                    Storage { data, database: Some(to_database), photos: to_photos.or(photos) };
                let findings = copy::copy(server, &Server::open(target)?, "move")?;
                note("Nothing was deleted. Start the server with the new --database and --photos.");
                ("Copied", findings)
            }
            Self::Verify => {
                let awaited = server.store.read(|db| db.awaited_photos())?;
                if awaited > 0 {
                    note(format_args!(
                        "Photos that reports name and that have not arrived yet: {awaited}"
                    ));
                }
                ("Checked", check(server, Mode::Verify)?)
            }
            Self::Rebuild => {
                let findings = rebuild(server, OPERATOR)?;
                print(format_args!("Repairs made: {}", findings.repaired))?;
                ("Checked", findings)
            }
        };
        let Findings { reports, photos, problems, .. } = findings;
        problems.iter().try_for_each(print)?;
        print(format_args!(
            "{verb} {} and {}.",
            counted(reports, "report"),
            counted(photos, "photo")
        ))?;
        match problems.len() as u64 {
            0 => Ok(()),
            count => {
                Err(Error::Setup(format!("found {}, listed above", counted(count, "problem"))))
            }
        }
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
