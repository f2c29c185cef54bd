//! Taking in files that agencies already hold, as reports or as sites to assign.

mod answers;
mod choices;
mod dates;
mod drafts;
mod effects;
pub(crate) mod fetch;
mod keys;
mod known;
mod ledger;
mod matching;
pub(super) mod numbers;
mod outcome;
mod photos;
pub(super) mod places;
mod plan;
mod planner;
mod rows;
mod source;
mod sources;
mod steps;
pub(crate) mod stream;
mod structures;
mod tables;
mod targets;
mod times;
mod tools;
mod totals;
mod undo;
mod usgs;
mod zones;

pub(super) use answers::is_blank;
pub(crate) use dates::DateOrder;
pub(crate) use drafts::Draft;
pub(crate) use outcome::Outcome;
pub(crate) use places::of_columns as place_of_columns;
pub(crate) use plan::Plan;
use sizeup_shared::FormId;
pub(crate) use structures::Sharing;
pub(crate) use tables::Input;
pub(crate) use targets::Target;
pub(super) use targets::{readings_of, squashed};
pub(super) use totals::only_says_total;
pub(crate) use undo::undo;

use crate::{
    formats::sheets::Encoding,
    model::{
        error::{Error, Result},
        incident::Incident,
    },
    operations::server::Server,
};

#[derive(Default)]
pub(crate) struct Options {
    pub(crate) form: Option<FormId>,
    /// Whether the rows are sites to assign.
    pub(crate) assign: bool,
    /// Questions and their columns. A blank column leaves the question out.
    pub(crate) map: Vec<(String, String)>,
    /// Questions, cells, and what those cells mean.
    pub(crate) values: Vec<(String, String, String)>,
    pub(crate) set: Vec<(String, String)>,
    pub(crate) key: Option<String>,
    /// Whose keys those are, if the rows are not to say.
    pub(crate) source: Option<String>,
    /// Whether rows replace those that have their keys, however they differ.
    pub(crate) replace: bool,
    /// Whether rows that are already here are added all the same.
    pub(crate) add_again: bool,
    pub(crate) sharing: Option<Sharing>,
    /// When the list was made, for rows with no date.
    pub(crate) as_of: Option<String>,
    /// A sheet, a layer, or a folder of KML.
    pub(crate) sheet: Option<String>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) dates: Option<DateOrder>,
    pub(crate) swap_axes: bool,
}

/// One file on its way into one incident.
pub(crate) struct Job<'a> {
    pub(crate) server: &'a Server,
    pub(crate) incident: &'a Incident,
    pub(crate) file: &'a str,
    pub(crate) who: &'a str,
    pub(crate) dry_run: bool,
}

impl Job<'_> {
    fn refusal(&self, why: impl std::fmt::Display) -> Error {
        Error::Invalid(format!("Nothing was imported from {}: {why}", self.file))
    }

    /// `progress` is told how many more rows or photos are done. If it stops part way, running it
    /// again goes on from there.
    pub(crate) fn run(
        &self,
        input: &Input<'_>,
        plan: &Plan,
        progress: impl Fn(usize),
    ) -> Result<Outcome> {
        if let Some(why) = &plan.obstacle {
            return Err(self.refusal(why));
        }
        if let Some(grid) = &plan.shakemap {
            return self.store_shakemap(grid);
        }
        let mut outcome = plan.outcome.clone();
        if self.dry_run {
            return Ok(outcome);
        }
        let store = &self.server.store;
        if let Some(source) = &plan.key_source {
            store.write(|db| db.save_key_source(self.incident.key, source))?;
        }
        for batch in plan.steps.chunks(ledger::BATCH_ROWS) {
            store.write_page(|db| self.store(db, batch, plan.noun, &mut outcome))?;
            progress(batch.len());
        }
        // A file that is no image is taken only once a report names it.
        outcome.photos = 0;
        for (&index, id) in &plan.photos {
            self.store_photo(&input.folder, &input.folder.entries()[index], id, &mut outcome)?;
            progress(1);
        }
        Ok(outcome)
    }
}
