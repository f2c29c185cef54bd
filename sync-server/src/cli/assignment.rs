//! `sizeup assignment`

use sizeup_shared::place::{Doubt, LonLat};

use super::{
    device::{Of, One},
    label, note, print,
};
use crate::{
    formats::typed::place,
    model::{
        access::OPERATOR,
        assignment::{Assigned, Order},
        error::Result,
        ids::AssignmentNumber,
    },
    operations::{assignments, incidents, review, server::Server},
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

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::Add { of, name, at, report, team, note: remark } => print(server.store.write(|db| {
                let incident = incidents::find(db, &of.incident)?.key;
                let report =
                    report.map(|named| review::find_report(db, incident, &named)).transpose()?;
                let area = incidents::area(db, incident)?;
                let doubt = at.and_then(|at| Doubt::about(&at.to_string(), area.as_slice()));
                if let Some(likely) = doubt.and_then(|doubt| doubt.likely) {
                    note(format_args!("That place is far from this incident. If you meant {likely}, cancel this assignment and add it again."));
                }
                let order = Order { name, at, report, team, note: remark };
                assignments::add(db, incident, order, OPERATOR)
            })?),
            Self::List(of) => {
                let all = server.store.read(|db| -> Result<_> {
                    let incident = incidents::find(db, &of.incident)?.key;
                    Ok(db.assignments(incident, None)?)
                })?;
                all.iter().try_for_each(
                    |assigned @ Assigned { number, team, assignment, .. }| {
                        let state = assigned.state();
                        let name = assignment.name.replace(char::is_control, " ");
                        print(format_args!(
                            "{number}\t{state}\t{}\t{name}",
                            team.as_deref().unwrap_or("-")
                        ))
                    },
                )
            }
            Self::Cancel(one) => server.store.write(|db| {
                let incident = incidents::find(db, &one.incident)?.key;
                assignments::cancel(db, incident, AssignmentNumber(one.number), OPERATOR)
            }),
        }
    }
}
