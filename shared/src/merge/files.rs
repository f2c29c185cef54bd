//! Photos and other files merge as a set: what any branch added is there, and what any removed is not.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::{
    field::answer,
    rivals::{Aspect, History},
};
use crate::form::FileName;

/// The answer with the files of all its rivals. `None` unless they differ in their files alone.
pub(super) fn united(
    history: &History<'_>,
    name: &str,
    rivals: &[usize],
    heads: &[usize],
) -> Option<Value> {
    if rivals.len() < 2 {
        return None;
    }
    let oldest_first = rivals.iter().rev().map(|&rival| answer(history.revisions[rival], name));
    let values = Vec::from_iter(oldest_first.map(|value| value.unwrap_or(&Value::Null)));
    unite(&values, "", &|pointer, file| history.keeps(Aspect::File { name, pointer, file }, heads))
}

/// The merge has no form to ask, and needs none: no other answer is a list of SHA-256 hashes.
fn as_files(value: &Value) -> Option<&[Value]> {
    let is_file = |item: &Value| item.as_str().is_some_and(|name| name.parse::<FileName>().is_ok());
    match value {
        Value::Null => Some(&[]),
        Value::Array(items) if items.iter().all(is_file) => Some(items),
        _ => None,
    }
}

fn unite(values: &[&Value], pointer: &str, keeps: &dyn Fn(&str, &Value) -> bool) -> Option<Value> {
    if values.iter().all(|value| *value == values[0]) {
        return Some(values[0].clone());
    }
    if let Some(lists) = values.iter().map(|value| as_files(value)).collect::<Option<Vec<_>>>() {
        let mut files = Vec::new();
        for file in lists.into_iter().flatten() {
            if !files.contains(file) && keeps(pointer, file) {
                files.push(file.clone());
            }
        }
        return Some(if files.is_empty() { Value::Null } else { files.into() });
    }
    if let Some(rows) = values[0].as_array() {
        if values.iter().any(|value| value.as_array().map(Vec::len) != Some(rows.len())) {
            return None;
        }
        let row = |index: usize| {
            let versions = Vec::from_iter(values.iter().map(|value| &value[index]));
            unite(&versions, &format!("{pointer}/{index}"), keeps)
        };
        return (0..rows.len()).map(row).collect();
    }
    let rows = values.iter().map(|value| value.as_object()).collect::<Option<Vec<_>>>()?;
    let mut united = Map::new();
    for key in BTreeSet::from_iter(rows.iter().flat_map(|row| row.keys())) {
        let versions = Vec::from_iter(values.iter().map(|value| &value[key]));
        let step = key.replace('~', "~0").replace('/', "~1");
        let value = unite(&versions, &format!("{pointer}/{step}"), keeps)?;
        united.extend((!value.is_null()).then(|| (key.clone(), value)));
    }
    Some(united.into())
}
