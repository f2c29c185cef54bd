//! What deriving an incident's reports depends on, and the cache of it.

use std::sync::Arc;

use quick_cache::sync::Cache;

use super::links::Linker;
use crate::{
    model::{
        counties::Counties,
        error::Result,
        forms::Forms,
        ids::{Edition, IncidentKey},
        inventory::Shares,
    },
    store::{Db, Store},
};

pub(super) struct DeriveInputs {
    pub(super) forms: Forms,
    pub(super) counties: Arc<Counties>,
    edition: Edition,
    shares: Shares,
    version: String,
}

impl DeriveInputs {
    pub(super) fn read(db: &mut Db, incident: IncidentKey) -> Result<Self> {
        Ok(Self {
            forms: db.forms(incident)?,
            counties: db.counties(incident)?,
            edition: db.inventory_edition(incident)?,
            shares: db.settings(incident)?.shares,
            version: db.inputs_version(incident)?,
        })
    }

    pub(super) fn linker(&self) -> Linker<'_> {
        Linker { edition: self.edition, shares: self.shares, counties: &self.counties }
    }
}

/// Cached inputs for each incident, so that a batch can be prepared before its turn to write.
/// They are checked again under the write lock, and replaced if any has changed.
pub(super) struct InputsCache(Cache<IncidentKey, Arc<DeriveInputs>>);

impl Default for InputsCache {
    fn default() -> Self {
        Self(Cache::new(64))
    }
}

impl InputsCache {
    /// The inputs as they last were, which may be out of date.
    pub(super) fn last(&self, store: &Store, incident: IncidentKey) -> Result<Arc<DeriveInputs>> {
        self.0.get(&incident).map_or_else(|| store.read(|db| self.read(db, incident)), Ok)
    }

    /// Brings `inputs` up to date, and says whether they already were.
    pub(super) fn refresh(
        &self,
        db: &mut Db,
        incident: IncidentKey,
        inputs: &mut Arc<DeriveInputs>,
    ) -> Result<bool> {
        let is_current = db.inputs_version(incident)? == inputs.version;
        if !is_current {
            *inputs = self.read(db, incident)?;
        }
        Ok(is_current)
    }

    fn read(&self, db: &mut Db, incident: IncidentKey) -> Result<Arc<DeriveInputs>> {
        let inputs = Arc::new(DeriveInputs::read(db, incident)?);
        self.0.insert(incident, inputs.clone());
        Ok(inputs)
    }
}
