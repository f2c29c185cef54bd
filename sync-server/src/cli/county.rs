//! `sizeup inventory fetch`

use std::{thread, time::Duration};

use indicatif::ProgressBar;
use sizeup_shared::Slug;

use super::{note, print};
use crate::{
    exchange::national::{county, sources::Addresses, worker},
    formats::display,
    model::{
        access::OPERATOR,
        error::{Error, Result},
        fetch::{Fetch, FetchStage},
    },
    operations::{incidents, server::Server},
    store::Db,
};

const PAUSE: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
pub(super) struct Options {
    /// As in "Shelby, Tennessee" or 47157
    county: String,

    /// The incident whose basemap the county's streets become; with none, they are not fetched
    #[arg(long, value_name = "SLUG")]
    incident: Option<Slug>,

    /// Let the streets replace a basemap that the incident already has
    #[arg(long, requires = "incident")]
    replace_basemap: bool,
}

impl Options {
    /// A server that is running may take the work, and this then only watches.
    pub(super) fn run(&self, server: &Server) -> Result<()> {
        let county = county::named(&self.county)?;
        let addresses = Addresses::read(&server.storage.data)?;
        let sources = server.store.write(|db| {
            let incident =
                self.incident.as_ref().map(|slug| incidents::find(db, slug)).transpose()?;
            let request = county::Request {
                county: county.clone(),
                incident: incident.map(|incident| incident.key),
                may_replace: self.replace_basemap,
                who: OPERATOR,
            };
            county::request(db, &addresses, &request)
        })?;
        let own = || -> Result<Vec<Fetch>> {
            let mut all = server.store.read(Db::fetches)?;
            all.retain(|fetch| fetch.county == county && sources.contains(&fetch.source));
            Ok(all)
        };
        let bar = ProgressBar::new_spinner();
        let worked = thread::scope(|scope| {
            let working = scope.spawn(|| -> Result<()> {
                while own()?.iter().any(|fetch| fetch.stage.is_open()) {
                    if !worker::step(server)? {
                        thread::sleep(PAUSE);
                    }
                }
                Ok(())
            });
            while !working.is_finished() {
                for fetch in own().iter().flatten().filter(|fetch| fetch.stage.is_under_way()) {
                    let (stage, title) = (fetch.stage.label(), fetch.source.title());
                    bar.set_message(format!("{stage} {title} {}", fetch.progress()));
                }
                thread::sleep(PAUSE);
            }
            working.join().unwrap_or_else(|_| Err(Error::internal("the fetch panicked")))
        });
        bar.finish_and_clear();
        worked.and_then(|()| self.tell(&own()?))
    }

    fn tell(&self, fetches: &[Fetch]) -> Result<()> {
        for Fetch { source, stage, said, .. } in fetches {
            print(format_args!("{}: {stage}. {said}", source.title()))?;
            if *stage == FetchStage::Skipped {
                note("To replace it, add --replace-basemap.");
            }
        }
        if self.incident.is_none() {
            note("Streets were not fetched. For those, add --incident SLUG.");
        }
        let left = fetches.iter().filter(|fetch| fetch.stage.is_unfinished());
        match &Vec::from_iter(left.map(|fetch| fetch.source.title().to_owned()))[..] {
            [] => Ok(()),
            titles => Err(Error::Invalid(format!(
                "{} did not finish. What has come is kept; run this again to go on.",
                display::list(titles)
            ))),
        }
    }
}
