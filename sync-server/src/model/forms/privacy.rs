//! Which of a form's questions are private, as one server tells another.

use std::collections::BTreeSet;

use sizeup_shared::form::{Definition, Question};

/// Gives the names of the questions that are marked private, or that lie in a group that is.
pub(crate) fn private_names(definition: &Definition) -> BTreeSet<String> {
    fn gather(questions: &[Question], is_inside: bool, names: &mut BTreeSet<String>) {
        for question in questions {
            let is_private = is_inside || question.private;
            if is_private {
                names.insert(question.name.clone());
            }
            gather(&question.questions, is_private, names);
        }
    }
    let mut names = BTreeSet::new();
    gather(&definition.questions, false, &mut names);
    names
}

/// Gives the definition with these questions private, or `None` if none of them is open in it.
pub(crate) fn with_private(
    definition: &Definition,
    names: &BTreeSet<String>,
) -> Option<Definition> {
    fn mark(questions: &mut [Question], names: &BTreeSet<String>) -> bool {
        let mut has_changed = false;
        for question in questions.iter_mut().filter(|question| !question.private) {
            question.private = names.contains(&question.name);
            has_changed |= question.private || mark(&mut question.questions, names);
        }
        has_changed
    }
    if names.is_subset(&private_names(definition)) {
        return None;
    }
    let mut stricter = definition.clone();
    mark(&mut stricter.questions, names).then_some(stricter)
}
