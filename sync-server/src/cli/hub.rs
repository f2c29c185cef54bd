//! `sizeup hub`

use sizeup_shared::Slug;

use super::{
    Address,
    device::{Of, One},
    label, note, print,
};
use crate::{
    exchange::hubs,
    model::{
        access::{ActorKind, OPERATOR},
        error::{Error, Result},
        hub::Terms,
        ids::HubId,
    },
    operations::{incidents, server::Server},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// At the receiving server: print the link for one that is to forward here
    Invite {
        /// What that server is called here, as in "Shelby County"
        #[arg(value_parser = label)]
        name: String,
        #[arg(long, value_name = "SLUG")]
        incident: Slug,
        #[command(flatten)]
        address: Address,
    },
    /// At the receiving server: list those that may forward here
    Senders(Of),
    /// At the receiving server: stop one from forwarding
    Revoke(One),
    /// At the sending server: forward by that link, whenever `serve` is running
    Add {
        link: String,
        #[arg(long, value_name = "SLUG")]
        incident: Slug,
        /// Only the reports on forms that feed these [default: all]
        #[arg(long, value_name = "ID", value_delimiter = ',')]
        collections: Vec<String>,
        /// Leave photos behind
        #[arg(long)]
        no_photos: bool,
        /// Leave behind the statuses set on the county board
        #[arg(long)]
        no_statuses: bool,
        /// Send private answers too
        #[arg(long)]
        private: bool,
    },
    /// At the sending server: list hubs, each with the reports and photos that wait, and any trouble
    List(Of),
    /// At the sending server: stop forwarding
    Remove(One),
}

impl Command {
    pub(super) fn run(self, server: &Server) -> Result<()> {
        let find = |slug: &Slug| server.store.read(|db| incidents::find(db, slug));
        match self {
            Self::Invite { name, incident, address } => {
                let incident = find(&incident)?;
                let link = server.store.write(|db| {
                    hubs::invite(server, db, &incident, &address.base(server), name, OPERATOR)
                })?;
                note("At the other server, run: sizeup hub add 'LINK' --incident SLUG");
                print(link)
            }
            Self::Senders(of) => of.list(server, ActorKind::Hub),
            Self::Revoke(one) => one.revoke(server, ActorKind::Hub),
            Self::Add { link, incident, collections, no_photos, no_statuses, private } => {
                let link = link.parse().map_err(|why: &str| Error::Invalid(why.to_owned()))?;
                let terms = Terms {
                    link,
                    collections,
                    photos: !no_photos,
                    statuses: !no_statuses,
                    private,
                    by_operator: true,
                    account: None,
                };
                print(hubs::add(server, &find(&incident)?, &terms, OPERATOR)?)
            }
            Self::List(of) => server.store.read(|db| {
                let key = incidents::find(db, &of.incident)?.key;
                for (hub, (reports, photos)) in hubs::with_backlogs(db, key)? {
                    let progress = &hub.progress;
                    let state = match &progress.trouble {
                        _ if hub.is_paused => {
                            "paused: the administrator who started it is shut out"
                        }
                        Some(trouble) => trouble,
                        None if progress.heard_at.is_some() => "working",
                        None => "not tried yet",
                    };
                    print(format_args!(
                        "{}\t{}\t{reports}\t{photos}\t{state}",
                        hub.id,
                        hub.terms.link.name()
                    ))?;
                }
                Ok(())
            }),
            Self::Remove(one) => {
                let key = find(&one.incident)?.key;
                server.store.write(|db| hubs::remove(db, key, HubId(one.number), OPERATOR))
            }
        }
    }
}
