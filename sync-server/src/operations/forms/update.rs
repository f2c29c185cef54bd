//! Bringing an incident's built-in forms up to this release's. Only a person starts it.

use std::sync::LazyLock;

use sizeup_shared::{FormVersion, form::Form};

use super::publish::publish;
use crate::{
    model::{
        error::Result,
        forms::{built_in_forms, is_outdated},
        ids::IncidentKey,
    },
    store::Db,
};

/// The built-in forms whose newest version in the incident is that of an earlier release.
pub(crate) fn outdated(db: &mut Db, incident: IncidentKey) -> Result<Vec<&'static Form>> {
    static TODAY: LazyLock<Vec<(FormVersion, &Form)>> = LazyLock::new(|| {
        let forms = built_in_forms().iter();
        forms.filter_map(|form| Some((form.to_stored().ok()?.0, form))).collect()
    });
    let published = db.published_versions(incident)?;
    let forms = TODAY.iter().filter(|(today, form)| is_outdated(form.id(), today, &published));
    Ok(forms.map(|(_, form)| *form).collect())
}

/// Publishes today's version of each form that is [`outdated`]. Who is offered it stays the same.
pub(crate) fn update(db: &mut Db, incident: IncidentKey, who: &str) -> Result<Vec<&'static Form>> {
    let forms = outdated(db, incident)?;
    for form in &forms {
        publish(db, incident, form, who)?;
    }
    Ok(forms)
}
