//! What deriving an incident's reports depends on, and the cache of it.

use std::sync::Arc;

use crate::{
    model::{counties::Counties, error::Result, forms::Forms, ids::IncidentKey},
    store::{Db, Store},
};

pub(super) struct DeriveInputs {
    pub(super) forms: Forms,
    pub(super) counties: Arc<Counties>,
    edition: (Option<i64>, Option<String>),
}

impl DeriveInputs {
    pub(super) fn read(db: &mut Db, incident: IncidentKey) -> Result<Self> {
        Ok(Self {
            forms: db.forms(incident)?,
            counties: db.counties(incident)?,
            edition: db.edition(incident)?,
        })
    }
}

use quick_cache::sync::Cache;

/// Cached forms and boundaries for each incident, so that a batch can be prepared with no query.
/// They are checked again under the write lock, and replaced if a form or an outline has changed.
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
        let is_current = db.edition(incident)? == inputs.edition;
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
