//! The form versions that an incident has published, compiled.

use std::{
    collections::HashMap,
    sync::{Mutex, PoisonError},
};

use sizeup_shared::{FormId, FormVersion, form::Form};

use crate::{
    error::{Error, Result},
    store::{Db, IncidentKey},
};

/// By a version and the newest of its form. A version never changes, so nothing here can go stale.
#[derive(Default)]
pub(crate) struct FormCache(Mutex<HashMap<(FormVersion, FormVersion), Form>>);

impl FormCache {
    /// A question that the newest version makes private is so in the older ones too.
    pub(crate) fn of(&self, db: &mut Db, incident: IncidentKey) -> Result<Forms> {
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut newest: HashMap<FormId, (FormVersion, Form)> = HashMap::new();
        let mut forms = Vec::new();
        for (id, version) in db.published_versions(incident)?.into_iter().rev() {
            let later = newest.get(&id);
            let key = (version.clone(), later.map_or(&version, |(version, _)| version).clone());
            let form = match cache.get(&key) {
                Some(form) => form.clone(),
                None => {
                    let definition = serde_json::from_str(&db.form_definition(&version)?);
                    let form =
                        Form::new(definition.map_err(Error::internal)?).map_err(Error::internal)?;
                    let form = later.map_or(form.clone(), |(_, later)| form.as_private_as(later));
                    cache.entry(key).or_insert(form).clone()
                }
            };
            newest.entry(id).or_insert_with(|| (version.clone(), form.clone()));
            forms.push((version, form));
        }
        forms.reverse();
        Ok(Forms(forms))
    }
}

/// Every version that one incident has published, oldest first.
pub(crate) struct Forms(Vec<(FormVersion, Form)>);

impl Forms {
    pub(crate) fn versions(
        &self,
        id: &FormId,
    ) -> impl DoubleEndedIterator<Item = (&FormVersion, &Form)> {
        self.0
            .iter()
            .filter(move |(_, form)| form.id() == id)
            .map(|(version, form)| (version, form))
    }

    pub(crate) fn newest(&self, id: &FormId) -> Option<(&FormVersion, &Form)> {
        self.versions(id).next_back()
    }

    /// The newest version of each form, in the order in which the forms first appeared.
    pub(crate) fn current(&self) -> Vec<(&FormVersion, &Form)> {
        let mut ids: Vec<&FormId> = Vec::new();
        for (_, form) in &self.0 {
            if !ids.contains(&form.id()) {
                ids.push(form.id());
            }
        }
        ids.into_iter().filter_map(|id| self.newest(id)).collect()
    }
}
