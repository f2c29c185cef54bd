//! Keeps what is slow to work out about each incident, until the log next changes.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use super::Db;
use crate::model::{error::Result, incident::IncidentKey, mark::Mark};

pub(crate) struct Memo<T>(Mutex<HashMap<IncidentKey, (Mark, Arc<T>)>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Memo<T> {
    /// Those who ask at the same time wait for one answer.
    pub(crate) fn get(
        &self,
        db: &mut Db,
        incident: IncidentKey,
        work: impl FnOnce(&mut Db, IncidentKey) -> Result<T>,
    ) -> Result<Arc<T>> {
        let (mark, mut known) =
            (db.last_mark()?, self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some((_, value)) = known.get(&incident).filter(|(at, _)| *at == mark) {
            return Ok(value.clone());
        }
        let value = Arc::new(work(db, incident)?);
        known.insert(incident, (mark, value.clone()));
        Ok(value)
    }
}
