//! Numbers, as people type them.

use serde_json::Value;

use super::{Answer, Kind, Question, Reading, text};
use crate::{Message, expression::plain_number};

/// Up to here every whole number is exact in an `f64`, and so in every JSON reader.
const MAX_EXACT: f64 = 9_007_199_254_740_991.0;

/// The zeros of the Arabic, Persian, Devanagari and Bengali digits, which their keyboards type.
const ZEROS: [char; 4] = ['٠', '۰', '०', '০'];

impl Question {
    /// A range's start, end and step, with XLSForm's defaults.
    pub(in crate::form) fn range(&self) -> Option<[f64; 3]> {
        let part = |name, default| {
            self.parameters.get(name).map_or(Some(default), |text| plain_number(text))
        };
        Some([
            part("start", 1.0)?,
            part("end", 10.0)?,
            part("step", 1.0).filter(|step| *step != 0.0)?,
        ])
    }
}

pub(super) fn read(question: &Question, given: &Value) -> Reading {
    let number = match given {
        Value::Number(number) => number.as_f64(),
        other => match text(other)? {
            Some(text) => typed(&text),
            None => return Ok(None),
        },
    };
    let number = number.ok_or_else(|| Message::new("number", "Enter a number, such as 12500."))?;
    match (number, question.kind) {
        (number, _) if number.abs() > MAX_EXACT => {
            Err(Message::new("large", "This number is too large."))
        }
        (number, Kind::Integer) if number.fract() != 0.0 => {
            Err(Message::new("whole", "Enter a whole number."))
        }
        (number, Kind::Range) => match question.range() {
            Some([start, end, _]) if !(start.min(end)..=start.max(end)).contains(&number) => {
                Err(Message::with("range", "Choose a number from {0} to {1}.", &[&start, &end]))
            }
            _ => Ok(Some(Answer::from(number))),
        },
        (number, _) => Ok(Some(number.into())),
    }
}

/// Reads `$12,500`, `1,5` and `1.200,50`. A lone comma before exactly three digits separates
/// thousands; a phone reads such a number by its own language first, as a `TypedNumber`.
pub(super) fn typed(typed: &str) -> Option<f64> {
    let western = |c: char| {
        let digit = ZEROS
            .iter()
            .find_map(|&zero| char::from_digit((c as u32).checked_sub(zero as u32)?, 10));
        digit.unwrap_or(if c == '٫' { '.' } else { c })
    };
    let typed: String = typed.trim_start_matches('$').trim_start().chars().map(western).collect();
    let ungrouped = |separator: char, point: char| {
        let (whole, fraction) = typed.split_once(point).unwrap_or((&typed, "0"));
        let groups: Vec<_> = whole.split(separator).collect();
        let lead = groups[0].trim_start_matches('-');
        let is_grouped = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
        let is_sound =
            groups.len() == 1 || (is_grouped && groups[1..].iter().all(|g| g.len() == 3));
        is_sound.then(|| plain_number(&format!("{}.{fraction}", groups.concat())))?
    };
    plain_number(&typed).or_else(|| ungrouped(',', '.')).or_else(|| ungrouped('.', ','))
}

/// Whole numbers are written without a point, whichever way they came.
pub(in crate::form) fn json_number(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() <= MAX_EXACT {
        Value::from(number as i64)
    } else {
        Value::from(number)
    }
}
