//! `sizeup assignment`

use sizeup_shared::{
    place::{LonLat, read_place},
    wire::Assignment,
};

use super::{
    device::{Of, One},
    label, print,
};
use crate::{
    access::OPERATOR, assignments, error::Result, incidents, review, server::Server,
    store::Assigned,
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Put a site on phones' lists, and print its number
    Add {
        #[command(flatten)]
        of: Of,
        /// The site's address or name [default: the report's]
        #[arg(value_parser = label, required_unless_present = "report")]
        name: Option<String>,
        /// Latitude and longitude, or a USNG reference [default: the report's]
        #[arg(long, value_name = "PLACE", value_parser = place, allow_hyphen_values = true)]
        at: Option<LonLat>,
        /// A report to check, by its id or receipt code; the assessment replaces it
        #[arg(long, value_name = "REPORT")]
        report: Option<String>,
        /// [default: every team]
        #[arg(long, value_parser = label)]
        team: Option<String>,
        #[arg(long, value_name = "TEXT", value_parser = label)]
        note: Option<String>,
    },
    /// List assignments: number, state, team and name
    List(Of),
    /// Take one off the lists
    Cancel(One),
}

fn place(text: &str) -> Result<LonLat, &'static str> {
    read_place(text)
        .map(|(at, _)| at)
        .ok_or("give latitude and then longitude, as in \"35.1495, -90.049\", or a USNG reference")
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::Add { of, name, at, report, team, note } => print(server.store.write(|db| {
                let incident = incidents::find(db, &of.incident)?.key;
                let report =
                    report.map(|named| review::find_report(db, incident, &named)).transpose()?;
                let about = report
                    .map(|id| db.derived(incident, id))
                    .transpose()?
                    .flatten()
                    .map(|derived| derived.report);
                let assignment = Assignment {
                    id: uuid::Uuid::now_v7().into(),
                    at: at.or(about.as_ref().and_then(|report| report.anchor)),
                    name: name.or(about.map(|report| report.name)).unwrap_or_default(),
                    note: note.unwrap_or_default(),
                    report,
                };
                assignments::add(db, incident, team.as_deref(), &assignment, OPERATOR)
            })?),
            Self::List(of) => {
                let all = server.store.read(|db| -> Result<_> {
                    let incident = incidents::find(db, &of.incident)?.key;
                    Ok(db.assignments(incident, None)?)
                })?;
                all.iter().try_for_each(|Assigned { number, team, cancelled, done, assignment }| {
                    let state = if *done {
                        "done"
                    } else if *cancelled {
                        "cancelled"
                    } else {
                        "open"
                    };
                    let name = assignment.name.replace(char::is_control, " ");
                    print(format_args!(
                        "{number}\t{state}\t{}\t{name}",
                        team.as_deref().unwrap_or("-")
                    ))
                })
            }
            Self::Cancel(one) => server.store.write(|db| {
                let incident = incidents::find(db, &one.incident)?.key;
                assignments::cancel(db, incident, one.number, OPERATOR)
            }),
        }
    }
}
