//! What kind of disaster an incident is, and what follows from that in `hazards.yaml`.

use std::{collections::BTreeMap, sync::LazyLock};

use serde::Deserialize;
use sizeup_shared::{Answers, FormId};

sizeup_shared::words! {
    pub(crate) enum Hazard {
        Flood = "flood",
        Wind = "wind",
        Earthquake = "earthquake",
        Fire = "fire",
        Other = "other",
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Profile {
    pub(crate) title: String,
    pub(crate) forms: Vec<FormId>,
    pub(crate) answers: BTreeMap<FormId, Answers>,
    pub(crate) quiet: Vec<String>,
    pub(crate) aftershocks: bool,
}

impl Hazard {
    pub(crate) fn profile(self) -> &'static Profile {
        #[expect(clippy::expect_used, reason = "the file is embedded, and a test reads it")]
        static ALL: LazyLock<BTreeMap<Hazard, Profile>> = LazyLock::new(|| {
            serde_saphyr::from_str(include_str!("../../hazards.yaml")).expect("hazards.yaml")
        });
        &ALL[&self]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::forms::{built_in_forms, catalogue};

    #[test]
    fn each_hazard_names_only_forms_questions_and_eeis_that_exist() {
        let form = |id: &FormId| built_in_forms().iter().find(|own| own.id() == id).unwrap();
        for profile in Hazard::ALL.iter().map(|own| own.profile()) {
            assert!(profile.forms.iter().all(|id| form(id).definition().audience().is_empty()));
            assert!(profile.quiet.iter().all(|id| catalogue().get(id).is_some()));
            for (id, answers) in &profile.answers {
                let definition = form(id).definition();
                for (name, answer) in answers {
                    let question =
                        definition.questions.iter().find(|own| own.name == *name).unwrap();
                    let choices = &definition.lists[question.list.as_deref().unwrap()];
                    assert!(choices.iter().any(|choice| *answer == choice.name), "{id} {name}");
                }
            }
        }
    }
}
