//! Arithmetic. Sums and extremes pass over blanks, as in ODK Collect.

use super::{Call, Function, Input, MANY, Outcome, function};

pub(super) const ALL: &[Function] = &[
    function("number", 0..=1, |call| Ok(call.number(0)?.into())).reading(Input::Focus),
    function("int", 1..=1, |call| of(call, f64::trunc)),
    function("floor", 1..=1, |call| of(call, f64::floor)),
    function("ceiling", 1..=1, |call| of(call, f64::ceil)),
    function("abs", 1..=1, |call| of(call, f64::abs)),
    function("sqrt", 1..=1, |call| of(call, f64::sqrt)),
    function("exp", 1..=1, |call| of(call, f64::exp)),
    function("exp10", 1..=1, |call| of(call, |power| 10_f64.powf(power))),
    function("log", 1..=1, |call| of(call, f64::ln)),
    function("log10", 1..=1, |call| of(call, f64::log10)),
    function("sin", 1..=1, |call| of(call, f64::sin)),
    function("cos", 1..=1, |call| of(call, f64::cos)),
    function("tan", 1..=1, |call| of(call, f64::tan)),
    function("asin", 1..=1, |call| of(call, f64::asin)),
    function("acos", 1..=1, |call| of(call, f64::acos)),
    function("atan", 1..=1, |call| of(call, f64::atan)),
    function("atan2", 2..=2, |call| Ok(call.number(0)?.atan2(call.number(1)?).into())),
    function("pow", 2..=2, |call| Ok(call.number(0)?.powf(call.number(1)?).into())),
    function("pi", 0..=0, |_| Ok(std::f64::consts::PI.into())),
    function("round", 1..=2, |call| Ok(round(call.number(0)?, call.number_or(1, 0.0)?).into())),
    function("sum", 1..=MANY, |call| {
        Ok(call.numbers(0)?.into_iter().filter(|number| !number.is_nan()).sum::<f64>().into())
    }),
    function("max", 1..=MANY, |call| {
        Ok(call.numbers(0)?.into_iter().fold(f64::NAN, f64::max).into())
    }),
    function("min", 1..=MANY, |call| {
        Ok(call.numbers(0)?.into_iter().fold(f64::NAN, f64::min).into())
    }),
];

fn of(call: &mut Call<'_, '_>, operation: fn(f64) -> f64) -> Outcome {
    Ok(operation(call.number(0)?).into())
}

/// Halves go away from zero. The point is moved in decimal, so that 1.005 becomes 1.01.
fn round(number: f64, places: f64) -> f64 {
    let places = places.clamp(-30.0, 30.0) as i32;
    let shift = |number: f64, by: i32| format!("{number}e{by}").parse().unwrap_or(number);
    shift(f64::round(shift(number, places)), -places)
}
