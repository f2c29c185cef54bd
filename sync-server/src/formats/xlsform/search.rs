//! The appearance `search('file', 'matches', 'column', value)`, as a list from a file with a filter.
//!
//! One row of the question's own list names the file's columns. Rows with a number for a name are
//! fixed choices, offered beside the file's.

use std::collections::BTreeMap;

use sizeup_shared::form::{Choice, Question, Table};

use super::problems::{Place, Problems};

/// Gives the fixed choices.
pub(super) fn convert(
    question: &mut Question,
    lists: &BTreeMap<String, Vec<Choice>>,
    place: Place,
    problems: &mut Problems,
) -> Vec<Choice> {
    let Some((before, rest)) = question.appearance.split_once("search(") else { return Vec::new() };
    let list = question.list.as_ref().and_then(|list| lists.get(list)).cloned().unwrap_or_default();
    let (fixed, columns): (Vec<_>, Vec<_>) =
        list.into_iter().partition(|choice| choice.name.parse::<f64>().is_ok());
    let Some(columns) = columns.first() else { return Vec::new() };
    let (inside, after) = rest.rsplit_once(')').unwrap_or((rest, ""));
    let arguments = split(inside);
    let filter = match arguments[..] {
        [_, kind, columns, value] => test(kind, columns, value),
        [_, kind, columns, value, also, wanted] => {
            test(kind, columns, value).map(|test| format!("({test}) and {} = {wanted}", bare(also)))
        }
        _ => None,
    };
    if filter.is_none() && arguments.len() > 1 {
        problems.warn(place, "this search() cannot be run here, so every row is offered");
    }
    let label = columns
        .label
        .get([])
        .split(',')
        .next()
        .filter(|label| !label.is_empty())
        .unwrap_or(&columns.name);
    question.parameters.extend(
        [("value", &*columns.name), ("label", label.trim())]
            .map(|(k, v)| (k.to_owned(), v.to_owned())),
    );
    question.list = Some(format!("{}.csv", bare(arguments[0]).trim_end_matches(".csv")));
    question.choice_filter = filter;
    question.appearance = format!("{before}{after}").trim().to_owned();
    fixed
}

/// Gives the question a copy of its file with these choices at the end.
pub(super) fn add_fixed(
    question: &mut Question,
    fixed: &[Choice],
    tables: &mut BTreeMap<String, Table>,
) {
    let table =
        question.list.as_ref().filter(|_| !fixed.is_empty()).and_then(|list| tables.get(list));
    let Some(mut table) = table.cloned() else { return };
    let (names, labels) = (&question.parameters["value"], &question.parameters["label"]);
    for choice in fixed {
        let cell = |column: &String| {
            if column == names {
                &choice.name
            } else if column == labels {
                choice.label.get([])
            } else {
                ""
            }
        };
        table.rows.push(table.columns.iter().map(|column| cell(column).to_owned()).collect());
        question.choice_filter = question
            .choice_filter
            .take()
            .map(|filter| format!("{names} = '{}' or {filter}", choice.name));
    }
    let copy = format!("{}-choices.csv", question.name);
    tables.insert(copy.clone(), table);
    question.list = Some(copy);
}

fn bare(argument: &str) -> &str {
    argument.trim_matches(['\'', '"', '‘', '’'])
}

fn test(kind: &str, columns: &str, value: &str) -> Option<String> {
    let tests = bare(columns).split(',').map(|column| match bare(kind) {
        "matches" => Some(format!("{column} = {value}")),
        "contains" => Some(format!("contains({column}, {value})")),
        "startswith" => Some(format!("starts-with({column}, {value})")),
        "endswith" => Some(format!("ends-with({column}, {value})")),
        _ => None,
    });
    Some(tests.collect::<Option<Vec<_>>>()?.join(" or "))
}

/// At the commas that are outside quotes and brackets.
fn split(arguments: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0, false);
    let parts = arguments.split(|c| {
        quoted ^= matches!(c, '\'' | '"' | '‘' | '’');
        depth += i32::from(!quoted && c == '(') - i32::from(!quoted && c == ')');
        c == ',' && depth == 0 && !quoted
    });
    parts.map(str::trim).collect()
}
