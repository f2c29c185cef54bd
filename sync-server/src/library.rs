//! The EEI catalogue and the built-in forms from `forms/`, and the forms of an incident.

use std::{
    collections::HashMap,
    sync::{Arc, LazyLock, Mutex, PoisonError},
};

use sizeup_shared::{
    FormId, FormVersion,
    eei::Catalogue,
    form::{Definition, Form},
};

use crate::{
    error::{Error, Result},
    store::{Db, IncidentKey},
};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/forms.rs"));
const CATALOGUE_FILE: &str = "forms/eeis.yaml";

pub(crate) fn catalogue() -> &'static Catalogue {
    #[expect(clippy::expect_used, reason = "the file is embedded, and a test reads it")]
    static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
        let file = FILES.iter().find(|(name, _)| *name == CATALOGUE_FILE);
        serde_saphyr::from_str(file.map_or("", |(_, text)| text)).expect(CATALOGUE_FILE)
    });
    &CATALOGUE
}

pub(crate) fn built_in_forms() -> Result<Vec<Form>> {
    let files = FILES.iter().filter(|(name, _)| *name != CATALOGUE_FILE);
    files
        .map(|(name, text)| read(text).map_err(|why| Error::Invalid(format!("{name}: {why}"))))
        .collect()
}

fn read(yaml: &str) -> Result<Form, Box<dyn std::error::Error>> {
    let form = Form::new(serde_saphyr::from_str(yaml)?)?;
    form.check_feeds(catalogue())?;
    Ok(form)
}

/// Whether a form feeds a layer that is For Official Use Only, which makes its reports so too.
pub(crate) fn is_official_use(form: &Form) -> bool {
    let mut eeis = form.definition().feeds.iter().filter_map(|f| catalogue().get(&f.collection));
    eeis.any(|eei| eei.official_use)
}

/// Compiled forms. A version never changes, so nothing here can go stale.
#[derive(Default)]
pub(crate) struct FormCache(Mutex<HashMap<FormVersion, Arc<Form>>>);

impl FormCache {
    pub(crate) fn of(&self, db: &mut Db, incident: IncidentKey) -> Result<Forms> {
        let versions = db.published_versions(incident)?.into_iter();
        let forms = versions.map(|version| Ok((version.clone(), self.get(db, version)?)));
        forms.collect::<Result<_>>().map(Forms)
    }

    fn get(&self, db: &mut Db, version: FormVersion) -> Result<Arc<Form>> {
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(form) = cache.get(&version) {
            return Ok(form.clone());
        }
        let definition: Definition =
            serde_json::from_str(&db.form_definition(&version)?).map_err(Error::internal)?;
        let form = Arc::new(Form::new(definition).map_err(Error::internal)?);
        cache.insert(version, form.clone());
        Ok(form)
    }
}

/// Every version that one incident has published, oldest first.
pub(crate) struct Forms(Vec<(FormVersion, Arc<Form>)>);

impl Forms {
    pub(crate) fn versions(
        &self,
        id: &FormId,
    ) -> impl DoubleEndedIterator<Item = (&FormVersion, &Form)> {
        self.0.iter().filter(move |(_, form)| form.id() == id).map(|(v, form)| (v, &**form))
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

#[cfg(test)]
mod tests {
    use serde_json::json;
    use sizeup_shared::eei::Status;

    use super::*;

    #[test]
    fn the_catalogue_has_the_18_eeis_with_damage_and_fuel() {
        assert_eq!(catalogue().iter().count(), 20);
        let official = catalogue().iter().filter(|eei| eei.official_use).map(|eei| eei.id.as_str());
        assert_eq!(
            official.collect::<Vec<_>>().join(" "),
            "electricity water roads area-command staging-areas pods jrsoi evacuation casualties \
             shelters communications"
        );
    }

    #[test]
    fn a_shelter_takes_its_colour_from_how_full_it_is() {
        let forms = built_in_forms().unwrap();
        let shelter = forms.iter().find(|form| form.id().as_str() == "shelter").unwrap();
        for (open, occupancy, expected) in [
            ("yes", 0, Status::Green),
            ("yes", 50, Status::Green),
            ("yes", 51, Status::Yellow),
            ("yes", 99, Status::Yellow),
            ("yes", 100, Status::Red),
            ("yes", 130, Status::Red),
            ("no", 130, Status::Green),
        ] {
            let given =
                json!({"name": "Gym", "open": open, "capacity": 100, "occupancy": occupancy});
            let filled = shelter.fill(&serde_json::from_value(given).unwrap());
            assert_eq!(filled.errors, []);
            assert_eq!(shelter.rating(&filled.answers).unwrap().status, expected, "{occupancy}");
        }
    }
}
