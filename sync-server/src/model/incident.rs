//! An incident, which scopes forms, people and reports.

use jiff::Timestamp;
use sizeup_shared::{
    Slug,
    wire::{Basemap, IncidentInfo},
};

use super::{
    error::{Error, Result},
    ids::IncidentKey,
};
use crate::formats::typed;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Incident {
    pub(crate) key: IncidentKey,
    pub(crate) info: IncidentInfo,
    pub(crate) created_at: Timestamp,
    /// It takes nothing more from the field, and can still be read.
    pub(crate) closed: bool,
    pub(crate) basemap: Option<Basemap>,
}

impl Incident {
    /// A title of its own, which says so if this is an exercise.
    pub(crate) fn marked(&self, title: &str) -> String {
        format!("{}{title}", if self.info.exercise { "EXERCISE: " } else { "" })
    }

    pub(crate) fn marked_name(&self) -> String {
        self.marked(&self.info.name)
    }
}

/// Makes a name for addresses from a name for people.
pub(crate) fn slug_of(name: &str) -> Result<Slug> {
    let slug = format!("{:.40}", typed::slug(name)).trim_end_matches('-').parse();
    slug.map_err(|_| Error::Invalid("The name needs a letter or a digit.".into()))
}

#[cfg(test)]
impl Incident {
    pub(crate) fn example() -> Self {
        Self {
            key: IncidentKey(1),
            info: IncidentInfo {
                slug: "flood".parse().unwrap(),
                name: "Flood".into(),
                exercise: false,
            },
            created_at: "2026-03-08T00:00:00Z".parse().unwrap(),
            closed: false,
            basemap: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slug_is_the_names_words_within_forty_letters() {
        for (name, expected) in [
            ("River flood, 2026", Some("river-flood-2026")),
            ("Huracán María", Some("huracan-maria")),
            (
                "The great wind and hail storm of the 4th of May",
                Some("the-great-wind-and-hail-storm-of-the-4th"),
            ),
            ("?!", None),
        ] {
            assert_eq!(slug_of(name).ok().as_ref().map(Slug::as_str), expected);
        }
    }
}
