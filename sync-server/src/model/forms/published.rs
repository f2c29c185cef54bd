//! The form versions that an incident has published, compiled.

use std::{
    collections::{HashMap, HashSet},
    sync::{Mutex, PoisonError},
};

use sizeup_shared::{FormId, FormVersion, Role, form::Form};

use crate::{
    model::{
        error::{Error, Result},
        incident::IncidentKey,
    },
    store::Db,
};

/// By a version and the newest of its form. A version never changes, so nothing here can go stale.
#[derive(Default)]
pub(crate) struct FormCache(Mutex<HashMap<(FormVersion, FormVersion), Compiled>>);

/// With whether a later version has made more of it private.
type Compiled = (Form, bool);

impl FormCache {
    /// A question that the newest version makes private is so in the older ones too.
    pub(crate) fn of(&self, db: &mut Db, incident: IncidentKey) -> Result<Forms> {
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut newest: HashMap<FormId, (FormVersion, Form)> = HashMap::new();
        let (mut forms, mut stricter) = (Vec::new(), HashSet::new());
        for (id, version) in db.published_versions(incident)?.into_iter().rev() {
            let later = newest.get(&id);
            let key = (version.clone(), later.map_or(&version, |(version, _)| version).clone());
            let (form, is_stricter) = match cache.get(&key) {
                Some(form) => form.clone(),
                None => {
                    let definition = serde_json::from_str(&db.form_definition(&version)?);
                    let form =
                        Form::new(definition.map_err(Error::internal)?).map_err(Error::internal)?;
                    let stricter = later.and_then(|(_, later)| form.as_private_as(later));
                    cache
                        .entry(key)
                        .or_insert(stricter.map_or((form, false), |form| (form, true)))
                        .clone()
                }
            };
            newest.entry(id).or_insert_with(|| (version.clone(), form.clone()));
            stricter.extend(is_stricter.then(|| version.clone()));
            forms.push((version, form));
        }
        forms.reverse();
        Ok(Forms { all: forms, stricter })
    }
}

/// Every version that one incident has published, oldest first.
pub(crate) struct Forms {
    all: Vec<(FormVersion, Form)>,
    stricter: HashSet<FormVersion>,
}

impl Forms {
    /// Whether a later version has made one of its questions private.
    pub(crate) fn hides_more_now(&self, version: &FormVersion) -> bool {
        self.stricter.contains(version)
    }

    pub(crate) fn versions(
        &self,
        id: &FormId,
    ) -> impl DoubleEndedIterator<Item = (&FormVersion, &Form)> {
        self.all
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
        for (_, form) in &self.all {
            if !ids.contains(&form.id()) {
                ids.push(form.id());
            }
        }
        ids.into_iter().filter_map(|id| self.newest(id)).collect()
    }
}

/// A form that a role has at some time been offered.
pub(crate) struct Offer {
    pub(crate) form: FormId,
    pub(crate) role: Role,
    pub(crate) stands: bool,
}
