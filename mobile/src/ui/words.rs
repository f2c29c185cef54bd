//! The app's text, from `locales/`. `{0}` and `{1}` in it stand for values.

use std::{collections::BTreeMap, fmt::Display, sync::LazyLock};

use dioxus::prelude::*;
use sizeup_shared::{Message, Moment};

/// Each language's code and file. The first is used for any language that is not here.
const FILES: [(&str, &str); 2] =
    [("en", include_str!("../../locales/en.json")), ("es", include_str!("../../locales/es.json"))];

static TABLES: LazyLock<[BTreeMap<String, String>; FILES.len()]> =
    LazyLock::new(|| FILES.map(|(_, json)| serde_json::from_str(json).unwrap_or_default()));

/// The user's or the phone's, as in `es-MX`. Forms may have it when the app does not.
pub(super) static LANGUAGE: GlobalSignal<String> = Signal::global(String::new);

/// Each language's code, and its name for itself.
pub(super) fn languages() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES
        .iter()
        .zip(TABLES.iter())
        .map(|((code, _), table)| (*code, table.get("language.own").map_or(*code, String::as_str)))
}

fn index() -> usize {
    FILES.iter().position(|(code, _)| LANGUAGE.read().starts_with(code)).unwrap_or(0)
}

pub(super) fn code() -> &'static str {
    FILES[index()].0
}

pub(super) fn t(key: &str) -> String {
    TABLES[index()].get(key).map_or(key, String::as_str).to_owned()
}

pub(super) fn with(key: &str, values: &[&dyn Display]) -> String {
    Message::with(key, &t(key), values).text
}

/// From `key.one` or `key.many`.
pub(super) fn counted(key: &str, count: usize) -> String {
    with(&format!("{key}.{}", if count == 1 { "one" } else { "many" }), &[&count])
}

/// A message from the core, the form engine or the server. One from a newer server stays in English.
pub(super) fn said(message: &Message) -> String {
    let template = TABLES[index()].get(&format!("said.{}", message.code));
    template.map_or_else(|| message.to_string(), |template| message.in_words(template))
}

/// The same with no full stop, to stand within a sentence.
pub(super) fn clause(message: &Message) -> String {
    said(message).trim_end_matches('.').to_owned()
}

/// With no separator of thousands, so that it can be read in only one way.
pub(super) fn number(number: f64, decimal_comma: bool) -> String {
    number.to_string().replace('.', if decimal_comma { "," } else { "." })
}

/// Always with its cents, which show which separator is which.
pub(super) fn amount(dollars: f64, decimal_comma: bool) -> String {
    let (group, point) = if decimal_comma { ('.', ',') } else { (',', '.') };
    let cents = format!("{:03.0}", (dollars * 100.0).abs());
    let mut written = String::from(if dollars < 0.0 { "-$" } else { "$" });
    for (index, digit) in cents.chars().enumerate() {
        match cents.len() - index {
            2 => written.push(point),
            left if index > 0 && left % 3 == 2 => written.push(group),
            _ => {}
        }
        written.push(digit);
    }
    written
}

pub(super) fn time(moment: &Moment) -> String {
    let clock = moment.offset().to_datetime(moment.instant());
    let (months, hour) = (t("time.months"), format!("{:02}:{:02}", clock.hour(), clock.minute()));
    with(
        "time.moment",
        &[
            &months.split(' ').nth(clock.month() as usize - 1).unwrap_or_default(),
            &clock.day(),
            &hour,
        ],
    )
}

pub(super) fn distance(metres: f64) -> String {
    if metres < 1_000.0 {
        format!("{metres:.0}\u{a0}m")
    } else if metres >= 100_000.0 {
        format!("{:.0}\u{a0}km", metres / 1_000.0)
    } else {
        format!("{:.1}\u{a0}km", metres / 1_000.0)
    }
}

pub(super) fn size(bytes: u64) -> String {
    format!("{:.1}\u{a0}MB", (bytes as f64 / 1e6).max(0.1))
}
