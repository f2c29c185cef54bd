//! `sizeup import` and `sizeup imports`

use std::path::Path;

use indicatif::ProgressBar;
use sizeup_shared::FormId;

use super::{
    device::{Of, One},
    note, print,
};
use crate::{
    exchange::import::{self, DateOrder, Job, Outcome, fetch},
    formats::display::counted,
    model::{
        access::OPERATOR,
        error::{Error, Result},
        ids::ActorId,
        import::Import,
    },
    operations::{incidents, server::Server},
};

#[derive(clap::Args)]
pub(super) struct Options {
    /// CSV, a workbook, GeoJSON, KML or a zipped Shapefile; or USGS events or contours, also by address
    file: String,
    #[command(flatten)]
    of: Of,
    /// The form whose reports the rows become; the USGS's files need none
    #[arg(long, value_name = "ID")]
    form: Option<FormId>,
    /// Make the rows sites to assign, with address, notes and team
    #[arg(long, conflicts_with = "form")]
    assign: bool,
    /// Take a question, or latitude, longitude, place, accuracy or observed_at, from this column
    #[arg(long, value_name = "QUESTION=COLUMN", value_parser = pair)]
    map: Vec<(String, String)>,
    /// Read a cell as this choice
    #[arg(long, value_name = "QUESTION:CELL=CHOICE", value_parser = triple)]
    value: Vec<(String, String, String)>,
    /// Give every row this answer; with --map, only the rows that leave it blank
    #[arg(long, value_name = "QUESTION=VALUE", value_parser = pair)]
    set: Vec<(String, String)>,
    /// A column that names each row, so that a changed row revises its report
    #[arg(long, value_name = "COLUMN")]
    key: Option<String>,
    /// [default: the one whose header fits best]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Whether 03/04/2026 has its month or its day first
    #[arg(long, value_name = "mdy|dmy")]
    dates: Option<DateOrder>,
    /// The file has latitude and longitude the wrong way round
    #[arg(long)]
    swap_axes: bool,
    /// Say what would happen, and store nothing
    #[arg(long)]
    dry_run: bool,
}

pub(super) fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned()))
        .ok_or("give a name, an equals sign and a value")
}

fn triple(text: &str) -> Result<(String, String, String), &'static str> {
    let parts =
        text.split_once(':').and_then(|(question, rest)| Some((question, rest.rsplit_once('=')?)));
    parts
        .map(|(question, (cell, choice))| {
            (question.trim().into(), cell.trim().into(), choice.trim().into())
        })
        .ok_or("give it as in damage:Total loss=destroyed")
}

impl Options {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let Self {
            file,
            of,
            form,
            assign,
            map,
            value: values,
            set,
            key,
            sheet,
            dates,
            swap_axes,
            dry_run,
        } = self;
        if let Some(address) =
            reqwest::Url::parse(&file).ok().filter(|address| address.scheme().starts_with("http"))
        {
            return fetch::usgs(server, &of.incident, &address, OPERATOR, dry_run)?
                .iter()
                .try_for_each(|outcome| tell(outcome, &of, dry_run));
        }
        let incident = server.store.read(|db| incidents::find(db, &of.incident))?;
        let bytes = std::fs::read(&file)
            .map_err(|cause| Error::Invalid(format!("cannot read {file}: {cause}")))?;
        let name = Path::new(&file).file_name().unwrap_or_default().to_string_lossy();
        let job = Job { server, incident: &incident, file: &name, who: OPERATOR, dry_run };
        let plan = job.plan(
            &bytes,
            &import::Options { form, assign, map, values, set, key, sheet, dates, swap_axes },
        )?;
        let matches = plan
            .targets
            .iter()
            .filter_map(|target| Some(format!("{}={}", target.name, plan.columns[target.column?])));
        if let matches @ [_, ..] = &matches.collect::<Vec<_>>()[..] {
            note(plain(&format!("Columns: {}", matches.join(", "))));
        }
        let bar = ProgressBar::new(plan.drafts.len() as u64);
        let outcome = job.run(&plan, |rows| bar.inc(rows as u64));
        bar.finish_and_clear();
        tell(&outcome?, &of, dry_run)?;
        for (question, cell) in
            plan.unmatched.iter().filter_map(|(question, cells)| Some((question, cells.first()?)))
        {
            note(plain(&format!(
                "To mend such rows, import again with --value '{question}:{cell}=CHOICE'."
            )));
        }
        Ok(())
    }
}

/// A file's text must not steer the terminal.
fn plain(line: &str) -> String {
    line.replace(char::is_control, " ")
}

fn tell(outcome: &Outcome, of: &Of, dry_run: bool) -> Result<()> {
    [&outcome.summary()]
        .into_iter()
        .chain(&outcome.notes)
        .chain(&outcome.faults)
        .try_for_each(|line| print(plain(line)))?;
    if dry_run {
        note("This was a dry run. Nothing was stored.");
    }
    outcome.import.iter().for_each(|number| {
        note(format_args!(
            "To take it back: sizeup imports undo {number} --incident {}",
            of.incident
        ))
    });
    Ok(())
}

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// List imports, newest first: number, time, rows, state and file
    List(Of),
    /// Withdraw what an import added, and put back what it changed
    Undo(One),
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let (Self::List(Of { incident }) | Self::Undo(One { incident, .. })) = &self;
        let incident = server.store.read(|db| incidents::find(db, incident))?;
        match self {
            Self::List(_) => server.store.read(|db| db.imports(incident.key))?.iter().try_for_each(
                |Import { id, file, at, undone, rows, .. }| {
                    print(format_args!(
                        "{id}\t{at:.0}\t{rows}\t{}\t{}",
                        if *undone { "undone" } else { "stands" },
                        plain(file)
                    ))
                },
            ),
            Self::Undo(one) => {
                let rows = server
                    .store
                    .write(|db| import::undo(db, &incident, ActorId(one.number), OPERATOR))?;
                print(format_args!("{} taken back.", counted(rows, "row", "rows")))
            }
        }
    }
}
