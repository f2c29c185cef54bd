//! Bringing an incident's built-in forms up to this release's. Only a person starts it.

use std::sync::LazyLock;

use sizeup_shared::{FormId, FormVersion, form::Form};

use super::publish::publish;
use crate::{
    model::{error::Result, forms::built_in_forms},
    operations::server::Server,
    store::{Db, IncidentKey},
};

const RELEASED: &str = include_str!("../../../released-forms.txt");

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
pub(crate) fn update(
    server: &Server,
    db: &mut Db,
    incident: IncidentKey,
    who: &str,
) -> Result<Vec<&'static Form>> {
    let forms = outdated(db, incident)?;
    for form in &forms {
        publish(server, db, incident, form, who)?;
    }
    Ok(forms)
}

/// `published` is oldest first. A version that no release had is the agency's own.
fn is_outdated(id: &FormId, today: &FormVersion, published: &[(FormId, FormVersion)]) -> bool {
    let newest = published.iter().rev().find(|(form, _)| form == id);
    newest.is_some_and(|(_, version)| version != today && was_released(version))
}

fn was_released(version: &FormVersion) -> bool {
    RELEASED.lines().any(|line| line.split(' ').next() == Some(version.as_str()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_earlier_releases_unchanged_version_is_outdated() {
        let line = RELEASED.lines().find(|line| line.ends_with(" 0.1.0 quick")).unwrap();
        let released: FormVersion = line.split(' ').next().unwrap().parse().unwrap();
        let (today, own) = (FormVersion::of("today's"), FormVersion::of("the agency's"));
        let id: FormId = "quick".parse().unwrap();
        for (versions, built_in, expected) in [
            (vec![&released], &today, true),
            (vec![&own, &released], &today, true),
            (vec![&released], &released, false),
            (vec![&released, &today], &today, false),
            (vec![&released, &own], &today, false),
            (vec![], &today, false),
        ] {
            let published = Vec::from_iter(versions.iter().map(|&own| (id.clone(), own.clone())));
            assert_eq!(is_outdated(&id, built_in, &published), expected, "{versions:?}");
        }
    }
}
