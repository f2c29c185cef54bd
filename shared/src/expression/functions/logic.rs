//! Conditions, chance, and what the phone knows.

use super::{Call, Function, Input, MANY, Outcome, Value, function};

pub(super) const ALL: &[Function] = &[
    function("true", 0..=0, |_| Ok(true.into())),
    function("false", 0..=0, |_| Ok(false.into())),
    function("boolean", 1..=1, |call| Ok(call.boolean(0)?.into())),
    function("not", 1..=1, |call| Ok((!call.boolean(0)?).into())),
    function("boolean-from-string", 1..=1, |call| {
        Ok(matches!(call.text(0)?.as_str(), "true" | "1").into())
    }),
    function("if", 3..=3, |call| if call.boolean(0)? { call.value(1) } else { call.value(2) }),
    function("coalesce", 2..=MANY, coalesce),
    function("checklist", 2..=MANY, |call| {
        let ticks = call.numbers(2)?.into_iter().filter(|answer| *answer > 0.0).count();
        within(call, ticks as f64)
    }),
    function("weighted-checklist", 2..=MANY, weighted_checklist),
    function("once", 1..=1, |call| match call.evaluator.text_of(call.evaluator.origin) {
        "" => call.value(0),
        kept => Ok(kept.into()),
    })
    .reading(Input::Phone),
    function("random", 0..=0, |call| Ok(call.evaluator.random().into())).reading(Input::Phone),
    function("uuid", 0..=1, uuid).reading(Input::Phone),
    function("version", 0..=0, |call| Ok(call.evaluator.document.property("version").into())),
    function("property", 1..=1, |call| {
        call.text(0).map(|name| call.evaluator.document.property(&name).into())
    })
    .reading(Input::Phone),
    function("depend", 1..=MANY, |call| call.value(0)),
    missing("intersects"),
    missing("count-if"),
    missing("sum-if"),
    missing("join-if"),
    missing("min-if"),
    missing("max-if"),
    missing("rank-index"),
    missing("de-duplicate"),
    missing("item-index"),
    missing("item-present"),
    missing("distance-between"),
    missing("hash"),
    missing("duration"),
    missing("extract-signed"),
    missing("jr:itext"),
    missing("phone-call-log"),
    missing("plug-in-metadata"),
    missing("device-info"),
];

const fn missing(name: &'static str) -> Function {
    function(name, 0..=MANY, |_| Ok("".into())).reading(Input::Missing)
}

fn coalesce(call: &mut Call<'_, '_>) -> Outcome {
    for index in 0..call.arguments.len() {
        let value = call.value(index)?;
        let is_blank = match &value {
            Value::Number(number) => number.is_nan(),
            other => call.evaluator.text(other.clone()).is_empty(),
        };
        if !is_blank {
            return Ok(value);
        }
    }
    Ok("".into())
}

fn weighted_checklist(call: &mut Call<'_, '_>) -> Outcome {
    let mut total = 0.0;
    for index in (2..call.arguments.len() - 1).step_by(2) {
        let mut pair = Call {
            arguments: &call.arguments[index..index + 2],
            evaluator: call.evaluator,
            focus: call.focus,
        };
        let numbers = pair.numbers(0)?;
        let (answers, weights) = numbers.split_at(numbers.len() / 2);
        let ticked = answers.iter().zip(weights).filter(|(answer, _)| **answer > 0.0);
        total += ticked.map(|(_, weight)| weight).sum::<f64>();
    }
    within(call, total)
}

/// A negative bound is no bound.
fn within(call: &mut Call<'_, '_>, total: f64) -> Outcome {
    let (least, most) = (call.number(0)?, call.number(1)?);
    Ok(((least < 0.0 || total >= least) && (most < 0.0 || total <= most)).into())
}

fn uuid(call: &mut Call<'_, '_>) -> Outcome {
    if !call.has(0) {
        let bytes = std::array::from_fn(|_| (call.evaluator.random() * 256.0) as u8);
        return Ok(uuid::Builder::from_random_bytes(bytes).into_uuid().to_string().into());
    }
    let length = call.number(0)? as usize;
    call.evaluator.spend_on_text(length)?;
    let letters =
        (0..length).filter_map(|_| char::from_digit((call.evaluator.random() * 36.0) as u32, 36));
    Ok(letters.collect::<String>().into())
}
