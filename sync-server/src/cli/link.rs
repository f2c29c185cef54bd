//! `sizeup link`

use std::io::IsTerminal;

use jiff::Timestamp;
use qrcode::{EcLevel, QrCode, render::unicode::Dense1x2};
use sizeup_shared::{Role, Slug};

use super::{
    Address,
    device::{Of, One},
    label, note, print,
};
use crate::{
    model::{
        access::{JoinLink, OPERATOR},
        error::{Error, Result},
        ids::JoinLinkId,
    },
    operations::{access::join, incidents, server::Server},
    store::Db,
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Print a link that any number of phones can join by, and show its QR code
    Create {
        #[arg(long, value_name = "SLUG")]
        incident: Slug,
        /// assessor or public
        #[arg(long, default_value = "assessor")]
        role: Role,
        /// Assessors of one team share their reports [default: Field team]
        #[arg(long, value_parser = label)]
        team: Option<String>,
        /// How long the link works; phones that have joined stay joined
        #[arg(long, default_value_t = join::DEFAULT_DAYS)]
        days: u16,
        /// Make it open the native app, not the browser
        #[arg(long)]
        native: bool,
        #[command(flatten)]
        address: Address,
    },
    /// List links: number, role, team, expiry and state
    List(Of),
    /// Stop a link from working; phones that have joined stay joined
    Revoke(One),
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        match self {
            Self::Create { incident, role, team, days, native, address } => {
                let code = server.store.write(|db| {
                    let incident = incidents::find(db, &incident)?;
                    join::create_link(db, incident, role, team, days, OPERATOR)
                })?;
                let link = join::address(server, &address.base(server), &code);
                let link = if native { join::deep(&link) } else { link };
                note(qr_code(&link)?);
                print(link)
            }
            Self::List(of) => {
                server.store.read(|db| links(db, &of.incident))?.iter().try_for_each(|link| {
                    let (JoinLink { id, role, expires_at, .. }, state) =
                        (link, link.state(Timestamp::now()));
                    print(format_args!(
                        "{id}\t{role}\t{}\t{expires_at:.0}\t{state}",
                        link.team.as_deref().unwrap_or("-")
                    ))
                })
            }
            Self::Revoke(one) => server.store.write(|db| {
                let incident = incidents::find(db, &one.incident)?.key;
                let found = join::revoke_link(db, incident, JoinLinkId(one.number), OPERATOR)?;
                found.then_some(()).ok_or_else(|| one.missing("link"))
            }),
        }
    }
}

fn links(db: &mut Db, incident: &Slug) -> Result<Vec<JoinLink>> {
    let key = incidents::find(db, incident)?.key;
    Ok(db.join_links(key)?)
}

pub(super) fn qr_code(link: &str) -> Result<String> {
    let code = QrCode::with_error_correction_level(link, EcLevel::L).map_err(Error::internal)?;
    let drawn = code.render::<Dense1x2>().build();
    if !std::io::stdout().is_terminal() {
        return Ok(drawn);
    }
    // Black on white whatever the terminal's colours, since not every camera reads the reverse.
    Ok(drawn
        .lines()
        .map(|line| format!("\x1b[30;107m{line}\x1b[0m"))
        .collect::<Vec<_>>()
        .join("\n"))
}
