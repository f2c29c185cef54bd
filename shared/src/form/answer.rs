//! One answer: from whatever was typed or sent to the one spelling that its type has.

use serde_json::Value;

use super::{Kind, Question};
use crate::{PhotoId, expression::Scalar};

const MAX_TEXT_CHARS: usize = 20_000;
const MAX_PHOTOS: usize = 100;
/// Up to here every whole number is exact in an `f64`, and so in every JSON reader.
const MAX_EXACT: f64 = 9_007_199_254_740_991.0;

/// The photos that an answer names.
pub fn photos_in(answer: Option<&Value>) -> Vec<PhotoId> {
    let names = answer.and_then(|answer| words(answer).ok()).unwrap_or_default();
    names.iter().filter_map(|name| name.parse().ok()).collect()
}

impl Question {
    /// `Ok(None)` is no answer.
    pub(super) fn read(&self, given: &Value) -> Result<Option<Value>, String> {
        match self.kind {
            Kind::Note | Kind::Calculate => Ok(None),
            Kind::Text => Ok(text(given)?.map(Value::from)),
            Kind::Integer | Kind::Decimal => match number(given)? {
                Some(n) if self.kind == Kind::Integer && n.fract() != 0.0 => {
                    Err("Enter a whole number.".to_owned())
                }
                number => Ok(number.map(json_number)),
            },
            Kind::SelectOne => {
                let name = text(given)?;
                name.iter().try_for_each(|name| self.check_choice(name))?;
                Ok(name.map(Value::from))
            }
            Kind::SelectMultiple => {
                let names = words(given)?;
                names.iter().try_for_each(|name| self.check_choice(name))?;
                Ok((!names.is_empty()).then(|| names.into()))
            }
            Kind::Image => {
                let names = words(given)?;
                if names.len() > MAX_PHOTOS {
                    return Err(format!("At most {MAX_PHOTOS} photos fit here."));
                }
                for name in &names {
                    name.parse::<PhotoId>().map_err(|error| error.to_string())?;
                }
                Ok((!names.is_empty()).then(|| names.into()))
            }
        }
    }

    fn check_choice(&self, name: &str) -> Result<(), String> {
        if self.choice(name).is_some() {
            return Ok(());
        }
        let names: Vec<_> = self.choices.iter().take(12).map(|c| c.name.as_str()).collect();
        let more = if self.choices.len() > names.len() { ", …" } else { "" };
        let shown: String = name.chars().take(80).collect();
        Err(format!("{shown:?} is not one of the choices ({}{more}).", names.join(", ")))
    }

    /// An answer in words for people: choices by their labels.
    pub fn describe(&self, answer: &Value) -> String {
        match answer {
            Value::Array(items) => {
                items.iter().map(|item| self.describe(item)).collect::<Vec<_>>().join(", ")
            }
            Value::String(text) => self.choice(text).map_or(text, |choice| &choice.label).clone(),
            Value::Null => String::new(),
            other => other.to_string(),
        }
    }
}

fn text(given: &Value) -> Result<Option<String>, String> {
    if given.is_array() || given.is_object() {
        return Err("Give one value, not a list or an object.".to_owned());
    }
    let mut text = Scalar::of_answer(Some(given)).text();
    // Pasted text brings control characters that XML and spreadsheets cannot hold.
    text.retain(|c| !c.is_control() || matches!(c, '\n' | '\t'));
    let text = text.trim();
    if text.chars().count() > MAX_TEXT_CHARS {
        return Err(format!("Shorten this to {MAX_TEXT_CHARS} characters."));
    }
    Ok((!text.is_empty()).then(|| text.to_owned()))
}

/// A list, or XLSForm's spelling of one: words with spaces between. Repeats count once.
fn words(given: &Value) -> Result<Vec<String>, String> {
    let items = match given {
        Value::Array(items) => items.as_slice(),
        single => std::slice::from_ref(single),
    };
    let mut seen = std::collections::BTreeSet::new();
    let mut words = Vec::new();
    for item in items {
        let text = text(item)?.unwrap_or_default();
        words.extend(text.split_whitespace().map(str::to_owned).filter(|w| seen.insert(w.clone())));
    }
    Ok(words)
}

fn number(given: &Value) -> Result<Option<f64>, String> {
    let number = match given {
        Value::Number(number) => number.as_f64(),
        other => match text(other)? {
            Some(typed) => typed_number(&typed),
            None => return Ok(None),
        },
    };
    match number {
        Some(number) if number.abs() <= MAX_EXACT => Ok(Some(number)),
        Some(_) => Err("This number is too large.".to_owned()),
        None => Err("Enter a number, such as 12500.".to_owned()),
    }
}

/// Reads `$12,500` and `1,5`. A comma before exactly three digits separates thousands.
fn typed_number(typed: &str) -> Option<f64> {
    let typed = typed.trim_start_matches('$').trim_start();
    let (whole, fraction) = typed.split_once('.').unwrap_or((typed, ""));
    let groups: Vec<_> = whole.split(',').collect();
    let lead = groups[0].trim_start_matches('-');
    let is_grouped = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
    let plain = match &groups[1..] {
        [] => typed.to_owned(),
        rest if is_grouped && rest.iter().all(|group| group.len() == 3) => {
            format!("{}.{fraction}", groups.concat())
        }
        _ => typed.replace(',', "."),
    };
    Some(Scalar::Text(plain).number()).filter(|number| !number.is_nan())
}

/// Whole numbers are written without a point, whichever way they came.
pub(super) fn json_number(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() <= MAX_EXACT {
        Value::from(number as i64)
    } else {
        Value::from(number)
    }
}
