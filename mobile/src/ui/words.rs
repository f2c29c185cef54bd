//! The app's text, from `locales/`. `{0}` and `{1}` in it stand for values.

use std::{collections::BTreeMap, fmt::Display, sync::LazyLock};

use dioxus::prelude::*;
use sizeup_shared::Moment;

/// Each language's code and file. The first is the one that the core and the server speak.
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
    let text = t(key);
    let mut parts = text.split('{');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |filled, part| {
        let (number, words) = part.split_once('}').unwrap_or(("", part));
        let value = number.parse().ok().and_then(|number: usize| values.get(number));
        format!("{filled}{}{words}", value.unwrap_or(&(&"" as &dyn Display)))
    })
}

/// From `key.one` or `key.many`.
pub(super) fn counted(key: &str, count: usize) -> String {
    with(&format!("{key}.{}", if count == 1 { "one" } else { "many" }), &[&count])
}

/// A sentence from the core, the form engine or the server, if the English file has it as `said.…`.
pub(super) fn translated(sentence: &str) -> String {
    let known = TABLES[0].iter().filter(|(key, _)| key.starts_with("said."));
    let mut matches = known.filter_map(|(key, english)| Some((key, values_in(sentence, english)?)));
    match matches.next() {
        Some((key, values)) => {
            with(key, &Vec::from_iter(values.iter().map(|value| value as &dyn Display)))
        }
        None => sentence.to_owned(),
    }
}

fn values_in<'a>(sentence: &'a str, pattern: &str) -> Option<Vec<&'a str>> {
    let mut fixed = pattern
        .split('{')
        .map(|part| part.split_once('}').map_or(part, |(_, words)| words))
        .peekable();
    let (mut rest, mut values) = (sentence.strip_prefix(fixed.next()?)?, Vec::new());
    while let Some(words) = fixed.next() {
        let (value, after) = if fixed.peek().is_some() {
            rest.split_once(words)?
        } else {
            (rest.strip_suffix(words)?, "")
        };
        values.push(value);
        rest = after;
    }
    rest.is_empty().then_some(values)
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
    } else {
        format!("{:.1}\u{a0}km", metres / 1_000.0)
    }
}

pub(super) fn size(bytes: u64) -> String {
    format!("{:.1}\u{a0}MB", (bytes as f64 / 1e6).max(0.1))
}
