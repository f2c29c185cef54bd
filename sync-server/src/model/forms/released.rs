//! Which of an incident's built-in forms are an earlier release's.

use sizeup_shared::{FormId, FormVersion};

const RELEASED: &str = include_str!("../../../released-forms.txt");

/// `published` is oldest first. A version that no release had is the agency's own.
pub(crate) fn is_outdated(
    id: &FormId,
    today: &FormVersion,
    published: &[(FormId, FormVersion)],
) -> bool {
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
