//! One change to a draft.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sizeup_shared::{
    Answers, Content,
    place::{Fix, Geometry},
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Change {
    /// Null takes the answer away.
    Answer {
        name: String,
        value: Value,
    },
    /// All that one action led to, saved together.
    Answers(Vec<Edit>),
    Place {
        geometry: Geometry,
        fix: Fix,
    },
    /// Makes up for changes that could not be saved.
    Whole(Content),
}

/// Names only what differs, so that typing in a row cannot undo a photo that is being added to it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Edit {
    Set(String, Value),
    /// In the row with this index of a repeat, which is added if it is the next.
    Row(String, usize, Vec<Edit>),
}

impl Change {
    pub(crate) fn between(before: &Answers, after: &Answers) -> Option<Self> {
        let map = |answers: &Answers| answers.clone().into_iter().collect();
        let edits = edits(&map(before), &map(after));
        (!edits.is_empty()).then_some(Self::Answers(edits))
    }

    pub(crate) fn apply(self, content: &mut Content) {
        match self {
            Self::Answer { name, value } => {
                Self::Answers(vec![Edit::Set(name, value)]).apply(content)
            }
            Self::Answers(edits) => {
                let mut answers = std::mem::take(&mut content.answers).into_iter().collect();
                apply(edits, &mut answers);
                content.answers = answers.into_iter().collect();
            }
            Self::Place { geometry, fix } => {
                (content.geometry, content.fix) = (Some(geometry), Some(fix))
            }
            Self::Whole(whole) => *content = whole,
        }
    }
}

fn rows(value: Option<&Value>) -> Option<Vec<&Map<String, Value>>> {
    value?.as_array()?.iter().map(Value::as_object).collect()
}

fn edits(before: &Map<String, Value>, after: &Map<String, Value>) -> Vec<Edit> {
    let gone = before.keys().filter(|name| !after.contains_key(*name));
    let mut found: Vec<_> = gone.map(|name| Edit::Set(name.clone(), Value::Null)).collect();
    for (name, value) in after.iter().filter(|(name, value)| before.get(*name) != Some(value)) {
        match (rows(before.get(name)), rows(Some(value))) {
            (Some(old), Some(new)) if new.len() >= old.len() => {
                let changed =
                    new.into_iter().enumerate().filter(|(index, row)| old.get(*index) != Some(row));
                found.extend(changed.map(|(index, row)| {
                    Edit::Row(
                        name.clone(),
                        index,
                        edits(old.get(index).unwrap_or(&&Map::new()), row),
                    )
                }));
            }
            _ => found.push(Edit::Set(name.clone(), value.clone())),
        }
    }
    found
}

fn apply(edits: Vec<Edit>, answers: &mut Map<String, Value>) {
    for edit in edits {
        match edit {
            Edit::Set(name, Value::Null) => drop(answers.remove(&name)),
            Edit::Set(name, value) => drop(answers.insert(name, value)),
            Edit::Row(name, index, edits) => {
                let Value::Array(rows) = answers.entry(name).or_insert(Value::Array(Vec::new()))
                else {
                    continue;
                };
                rows.extend((index == rows.len()).then(|| Map::new().into()));
                if let Some(Value::Object(row)) = rows.get_mut(index) {
                    apply(edits, row);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_change_leaves_alone_what_it_did_not_see() {
        let map = |value: Value| value.as_object().unwrap().clone();
        let before = map(json!({"a": 1, "room": [{"cost": 1}]}));
        let after = map(json!({"b": ["x"], "room": [{"cost": 2}, {}]}));
        let mut stored = map(json!({"a": 1, "old": true, "room": [{"cost": 1, "photo": ["p"]}]}));
        apply(edits(&before, &after), &mut stored);
        assert_eq!(
            stored,
            map(json!({"b": ["x"], "old": true, "room": [{"cost": 2, "photo": ["p"]}, {}]}))
        );
    }
}
