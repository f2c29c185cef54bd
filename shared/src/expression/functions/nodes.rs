//! Choices, repeats and tables.

use super::{Call, Expr, Function, Input, MANY, Node, Outcome, Value, function, places};

/// The sources of Survey123's `pulldata` that can be read here.
pub(super) const SOURCES: [&str; 3] = ["@geopoint", "@property", "@json"];

pub(super) const ALL: &[Function] = &[
    function("selected", 2..=2, |call| {
        let (answer, choice) = (call.text(0)?, call.text(1)?);
        Ok(format!(" {answer} ").contains(&format!(" {} ", choice.trim())).into())
    }),
    function("selected-at", 2..=2, |call| {
        let (answer, index) = (call.text(0)?, call.number(1)?);
        Ok(nth(answer.split_whitespace(), index))
    }),
    function("count-selected", 1..=1, |call| Ok(call.text(0)?.split_whitespace().count().into())),
    function("jr:choice-name", 2..=2, |call| choice_label(call, 1, 0)),
    function("count", 1..=1, |call| Ok(call.nodes(0)?.len().into())),
    function("count-non-empty", 1..=1, |call| {
        Ok(call.texts(0)?.iter().filter(|text| !text.is_empty()).count().into())
    }),
    function("position", 0..=1, |call| match call.has(0) {
        true => {
            Ok(call.nodes(0)?.first().map_or(0, |&n| call.evaluator.document.position(n)).into())
        }
        false => Ok(call.focus.position.into()),
    }),
    function("last", 0..=0, |call| Ok(call.focus.size.into())),
    function("current", 0..=0, |call| Ok(Value::Nodes(vec![call.evaluator.origin]))),
    function("name", 0..=1, name),
    function("local-name", 0..=1, name),
    function("indexed-repeat", 3..=7, indexed_repeat),
    function("randomize", 1..=2, |call| {
        let mut nodes = call.nodes(0)?;
        if call.has(1) {
            call.evaluator.entropy = call.number(1)?.to_bits();
        }
        call.evaluator.shuffle(&mut nodes);
        Ok(Value::Nodes(nodes))
    })
    .reading(Input::Phone),
    function("instance", 1..=1, |call| {
        let name = call.text(0)?;
        Ok(Value::Nodes(
            call.evaluator.document.table(&name).map(Node::Instance).into_iter().collect(),
        ))
    }),
    function("pulldata", 2..=MANY, pulldata),
    // SurveyCTO's spellings.
    function("choice-label", 2..=2, |call| choice_label(call, 0, 1)),
    function("index", 0..=0, |call| {
        Ok(call.evaluator.document.position(call.evaluator.origin).into())
    }),
    function("item-at", 3..=3, |call| {
        let (separator, list, index) = (call.text(0)?, call.text(1)?, call.number(2)?);
        Ok(nth(list.split(&separator), index))
    }),
    function("count-items", 2..=2, |call| {
        let (separator, list) = (call.text(0)?, call.text(1)?);
        Ok(if list.is_empty() { 0 } else { list.split(&separator).count() }.into())
    }),
];

fn nth<'a>(mut words: impl Iterator<Item = &'a str>, index: f64) -> Value {
    (index >= 0.0).then(|| words.nth(index as usize)).flatten().unwrap_or_default().into()
}

fn name(call: &mut Call<'_, '_>) -> Outcome {
    Ok(call.nodes(0)?.first().map_or("", |&node| call.evaluator.document.name(node)).into())
}

fn choice_label(call: &mut Call<'_, '_>, question: usize, choice: usize) -> Outcome {
    let choice = call.text(choice)?;
    Ok(match call.arguments[question] {
        Expr::Named(question) => {
            call.evaluator.document.choice_label(question, call.evaluator.origin, &choice).into()
        }
        _ => "".into(),
    })
}

fn indexed_repeat(call: &mut Call<'_, '_>) -> Outcome {
    let document = call.evaluator.document;
    let pairs = (1..call.arguments.len() - 1).step_by(2);
    let mut pins = Vec::new();
    for index in pairs.clone() {
        if let Expr::Question(repeat) = call.arguments[index] {
            pins.push((repeat, call.number(index + 1)? as usize));
        }
    }
    if let (Expr::Question(question), true) = (&call.arguments[0], pins.len() == pairs.len()) {
        return Ok(Value::Nodes(document.question(*question, [call.evaluator.origin; 2], &pins)));
    }
    let mut nodes = call.nodes(0)?;
    for index in pairs {
        let (mut rows, position) = (call.nodes(index)?, call.number(index + 1)? as usize);
        rows.retain(|&row| document.position(row) == position);
        call.evaluator.spend(rows.len() * nodes.len())?;
        let above = |node| std::iter::successors(Some(node), |&node| document.parent(node));
        nodes.retain(|&node| above(node).any(|ancestor| rows.contains(&ancestor)));
    }
    Ok(Value::Nodes(nodes))
}

fn pulldata(call: &mut Call<'_, '_>) -> Outcome {
    let document = call.evaluator.document;
    let (source, first) = (call.text(0)?, call.text(1)?);
    match source.as_str() {
        "@geopoint" => return Ok(places::part(&first, &call.text(2)?)),
        "@property" => return Ok(document.property(&first).into()),
        "@json" => return Ok(json_member(&first, &call.text(2)?)),
        _ => {}
    }
    let (column, wanted) = (call.text(2)?, call.text(3)?);
    let Some(table) = document.table(&source) else { return Ok("".into()) };
    let items = document.children(Node::Table(table), None);
    call.evaluator.spend(items.len())?;
    let field = |item, name: &str| document.text(*document.children(item, Some(name)).first()?);
    let found = items.into_iter().find(|&item| field(item, &column) == Some(&wanted));
    Ok(found.and_then(|item| field(item, &first)).unwrap_or_default().into())
}

/// `path` is as in `address.lines[0]`.
fn json_member(json: &str, path: &str) -> Value {
    let pointer =
        format!("/{}", path.replace(['.', '['], "/").replace(']', "").trim_start_matches('/'));
    let json: serde_json::Value = serde_json::from_str(json).unwrap_or_default();
    match json.pointer(&pointer) {
        None | Some(serde_json::Value::Null) => "".into(),
        Some(serde_json::Value::String(text)) => text.as_str().into(),
        Some(other) => other.to_string().into(),
    }
}
