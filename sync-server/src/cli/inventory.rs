//! `sizeup inventory`

use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::{note, print};
use crate::{
    exchange::{
        import::stream::Reading,
        inventory::{self, Options},
        national::layer,
    },
    formats::typed,
    model::{
        access::OPERATOR,
        error::{Error, Result},
        inventory::{RollState, Stock, Use},
    },
    operations::{self, server::Server},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Add a file's buildings, or add its columns to those that are there
    Import(Import),
    /// Get a county's buildings, values and streets from the national sources
    Fetch(super::county::Options),
    /// Take back the last import that stands
    Undo,
    /// List what has been imported, and say what the inventory holds
    List,
}

#[derive(clap::Args)]
pub(super) struct Import {
    /// A table or a GIS file, or the address of one or of an ArcGIS layer
    #[arg(value_name = "FILE-OR-URL")]
    source: String,
    /// Read a field from this column, as in value=IMP_VAL; with no column, leave the field out
    #[arg(long, value_name = "FIELD=COLUMN", value_parser = typed::pair)]
    map: Vec<(String, String)>,
    /// Say what a code of use means: single, multi, manufactured, business, public or other
    #[arg(long = "use", value_name = "CELL=USE", value_parser = usage)]
    uses: Vec<(String, Use)>,
    /// The sheet or layer to read
    #[arg(long, visible_alias = "layer", value_name = "NAME")]
    sheet: Option<String>,
    /// The text's encoding, if it is guessed wrongly
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Mark its values as a model's, which never replace an assessor's
    #[arg(long)]
    modelled: bool,
    /// Also remove the buildings that it does not list, but for those added by hand
    #[arg(long)]
    replace: bool,
}

fn usage(text: &str) -> Result<(String, Use), String> {
    let (cell, usage) = typed::pair(text)?;
    Ok((cell, usage.parse().map_err(|why| format!("{why}"))?))
}

fn counter(doing: &str) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template(&format!("{{spinner}} {doing} {{human_pos}} rows"));
    Ok(ProgressBar::new_spinner().with_style(style.map_err(Error::internal)?))
}

impl Import {
    fn run(self, server: &Server) -> Result<Vec<String>> {
        let Self { source, map, uses, sheet, encoding, modelled, replace } = self;
        let options = Options {
            reading: Reading { sheet, encoding },
            map,
            uses,
            is_modelled: modelled,
            replace,
        };
        let mut fetched = None;
        let name = if source.starts_with("http://") || source.starts_with("https://") {
            let address = typed::web_address(&source).map_err(|why| Error::Invalid(why.into()))?;
            let bar = counter("Fetched")?;
            fetched = Some(layer::download(&address, &mut |rows| bar.set_position(rows))?);
            bar.finish_and_clear();
            inventory::name_of(&address)
        } else {
            Path::new(&source)
                .file_name()
                .map_or(source.clone(), |own| own.to_string_lossy().into())
        };
        let file = fetched.as_ref().map_or(Path::new(&source), |file| file.path());
        let bar = counter("Read")?;
        let outcome = inventory::import(server, file, &name, &options, OPERATOR, &mut |rows| {
            // A log has no line to draw over.
            if bar.is_hidden() && rows / 100_000 > bar.position() / 100_000 {
                note(format_args!("Read {rows} rows."));
            }
            bar.set_position(rows);
        });
        bar.finish_and_clear();
        Ok(outcome?.sentences())
    }
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let lines = match self {
            Self::Import(import) => import.run(server)?,
            Self::Fetch(options) => return options.run(server),
            Self::Undo => operations::inventory::undo(server, None, OPERATOR)?,
            Self::List => server.store.read(|db| -> Result<_> {
                let done = db.rolls()?.into_iter().filter(|roll| roll.state == RollState::Done);
                let lines = done.map(|roll| {
                    let state = if roll.is_undone { "undone" } else { roll.kind.as_str() };
                    format!(
                        "{}\t{:.0}\t{state}\t{}\t{}",
                        roll.edition, roll.started_at, roll.who, roll.name
                    )
                });
                let edition = db.latest_edition()?;
                Ok(lines.chain([Stock::sum(&db.stock(edition)?).describe()]).collect())
            })?,
        };
        lines.iter().try_for_each(print)
    }
}
