//! `sizeup export`

use std::{
    io::{IsTerminal, Write},
    path::{Path, PathBuf},
};

use sizeup_shared::Role;

use super::device::Of;
use crate::{
    exchange::{
        Download,
        feeds::{
            Reader,
            export::{Export, Format},
        },
    },
    model::{
        access::{Actor, ActorKind, Caller, OPERATOR},
        error::{Error, Result},
        ids::ActorId,
        query::ReviewFilter,
    },
    operations::{incidents, server::Server},
};

#[derive(clap::Args)]
pub(super) struct Options {
    /// Such as damage, shelters, county-status or form-quick
    collection: String,
    /// [default: standard output]
    file: Option<PathBuf>,
    #[command(flatten)]
    of: Of,
    /// geojson, csv, xlsx, kml, gpkg, atom or zip [default: by the file's name, or geojson]
    #[arg(long)]
    format: Option<Format>,
    /// A repeat's own table, as CSV
    #[arg(long, value_name = "NAME")]
    repeat: Option<String>,
    /// Include private answers
    #[arg(long)]
    private: bool,
    /// Include reports that are not verified
    #[arg(long)]
    unverified: bool,
}

impl Options {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let ending = self.file.as_ref().map(|file| {
            file.extension().unwrap_or_default().to_string_lossy().to_lowercase().parse()
        });
        let format = self.format.map(Ok).or(ending).unwrap_or(Ok(Format::GeoJson));
        let format = format
            .map_err(|why| Error::Invalid(format!("the file's name gives no format: {why}")))?;
        if self.unverified && !self.private {
            return Err(Error::Invalid(
                "what is not verified is for staff alone; add --private".into(),
            ));
        }
        if self.file.is_none()
            && matches!(format, Format::Xlsx | Format::GeoPackage | Format::Zip)
            && std::io::stdout().is_terminal()
        {
            return Err(Error::Invalid(format!("give a file to write the {format} to")));
        }
        let role = if self.private { Role::Eoc } else { Role::Partner };
        let actor = Actor {
            id: ActorId(0),
            kind: ActorKind::Token,
            name: OPERATOR.to_owned(),
            role,
            team: None,
            official_use: true,
            revoked: false,
        };
        let reader = server.store.read(|db| {
            let caller = Caller { actor, incident: incidents::find(db, &self.of.incident)? };
            Reader::open(
                db,
                caller,
                &self.collection,
                if self.unverified { ReviewFilter::All } else { ReviewFilter::Verified },
            )
        })?;
        let export = Export::start(server, reader, format, self.repeat.as_deref())?;
        save(server, export, self.file.as_deref())
    }
}

/// Writes to a file, or else to standard output. A failure leaves any earlier file as it was.
pub(super) fn save(server: &Server, mut made: impl Download, file: Option<&Path>) -> Result<()> {
    let failed = |cause: std::io::Error| {
        Error::Setup(format!(
            "cannot write {}: {cause}",
            file.unwrap_or(Path::new("the export")).display()
        ))
    };
    let mut copy = |out: &mut dyn Write| {
        while let Some(piece) = made.next_piece(server)? {
            out.write_all(&piece).map_err(failed)?;
        }
        out.flush().map_err(failed)
    };
    let Some(file) = file else { return copy(&mut std::io::stdout().lock()) };
    let mut partial =
        tempfile::NamedTempFile::new_in(file.parent().unwrap_or(Path::new("."))).map_err(failed)?;
    copy(&mut partial)?;
    partial.as_file().sync_all().map_err(failed)?;
    partial.persist(file).map(drop).map_err(|why| failed(why.error))
}
