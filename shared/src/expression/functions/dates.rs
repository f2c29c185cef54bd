//! Dates and times.

use jiff::civil::DateTime;

use super::{Call, Function, Input, Outcome, function};
use crate::expression::calendar::{clock_of_days, date_of_days, date_time_of_days};

pub(super) const ALL: &[Function] = &[
    function("now", 0..=0, |call| Ok(call.evaluator.document.now().to_string().into()))
        .reading(Input::Clock),
    function("today", 0..=0, |call| Ok(call.evaluator.document.now().date().to_string().into()))
        .reading(Input::Clock),
    function("date", 1..=1, |call| {
        Ok(date_of_days(call.number(0)?).map(|date| date.to_string()).unwrap_or_default().into())
    }),
    function("date-time", 1..=1, |call| {
        let offset = call.evaluator.document.now().offset();
        Ok(date_time_of_days(call.number(0)?, offset).unwrap_or_default().into())
    }),
    function("decimal-date-time", 1..=1, |call| Ok(call.number(0)?.into())),
    function("decimal-time", 1..=1, |call| Ok(call.number(0)?.rem_euclid(1.0).into())),
    function("format-date", 2..=2, format),
    function("format-date-time", 2..=2, format),
];

fn format(call: &mut Call<'_, '_>) -> Outcome {
    let Some(clock) = clock_of_days(call.number(0)?) else { return Ok("".into()) };
    let (pattern, mut text) = (call.text(1)?, String::new());
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        match (character == '%').then(|| characters.next()).flatten() {
            Some(code) => text.push_str(&part(clock, code)),
            None => text.push(character),
        }
    }
    Ok(text.into())
}

/// ODK's codes, some of which differ from `strftime`'s.
fn part(clock: DateTime, code: char) -> String {
    let pattern = match code {
        'Y' => "%Y",
        'y' => return format!("{:02}", clock.year() % 100),
        'm' => "%m",
        'n' => "%-m",
        'b' => "%b",
        'd' => "%d",
        'e' => "%-d",
        'a' => "%a",
        'W' => "%V",
        'H' => "%H",
        'h' => "%-H",
        'M' => "%M",
        'S' => "%S",
        '3' => "%3f",
        '%' => "%%",
        unknown => return format!("%{unknown}"),
    };
    clock.strftime(pattern).to_string()
}
