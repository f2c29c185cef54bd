//! Cells as answers. What cannot be read is kept as it is, and then fails its form.

use std::collections::HashMap;

use jiff::tz::TimeZone;
use serde_json::{Value, json};
use sizeup_shared::form::Kind;

use super::{
    Options,
    dates::{self, DateOrder},
    matching::{Target, squashed, without_aside},
    numbers::Decimal,
    places,
    source::Source,
};

/// What people and programs write for nothing.
pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "--", "–", "—", "n/a", "na", "#n/a", "null", "nan", "none", "<null>", "\\n"]
        .iter()
        .any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// `2.0` is `2`, and a word has no case or punctuation. Numbers keep theirs.
fn spelling(text: &str) -> String {
    match text.trim().replace(',', ".").parse::<f64>() {
        Ok(number) if number.is_finite() => number.to_string(),
        _ => squashed(&text.replace('<', "lt").replace('>', "gt").replace('+', "plus")),
    }
}

/// Reads one column.
pub(super) struct Reading<'a> {
    pub(super) target: &'a Target,
    decimal: Decimal,
    order: DateOrder,
    zone: &'a TimeZone,
    /// What the options say that a cell means.
    meanings: HashMap<String, &'a str>,
    choices: HashMap<String, &'a str>,
}

impl<'a> Reading<'a> {
    /// `decimal` is what the file as a whole shows. Anything that has to be guessed goes in `notes`.
    pub(super) fn new(
        target: &'a Target,
        source: &Source,
        decimal: Option<Decimal>,
        zone: &'a TimeZone,
        options: &'a Options,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let cells = || {
            target.column.into_iter().flat_map(|column| source.column(column)).map(|(_, cell)| cell)
        };
        let name = target.column.map_or(&target.name, |column| &source.columns[column]);
        let (mut order, mut shown) = (options.dates.unwrap_or(DateOrder::MonthFirst), None);
        match target.kind {
            Kind::Integer | Kind::Decimal | Kind::Range if target.is_question => {
                shown = Decimal::shown_by(cells())
                    .or(decimal.filter(|_| !cells().any(|cell| cell.contains('$'))));
                let doubtful = cells().find(|cell| shown.is_none() && Decimal::is_ambiguous(cell));
                notes.extend(doubtful.and_then(|cell| {
                    Some(format!(
                        "In {name}, {cell} is ambiguous, and was read with a decimal point, as {}.",
                        Decimal::Point.read(cell)?
                    ))
                }));
            }
            Kind::Date | Kind::DateTime | Kind::Start | Kind::End | Kind::Today => {
                if options.dates.is_none() {
                    let shown = dates::order(cells()).map_err(|(a, b)| format!("in {name}, {a} has its month first and {b} its day first; choose with --dates mdy or dmy"))?;
                    let (first, other) = if shown.0 == DateOrder::MonthFirst {
                        ("month", DateOrder::DayFirst)
                    } else {
                        ("day", DateOrder::MonthFirst)
                    };
                    notes.extend(shown.1.map(|cell| format!("In {name}, {cell} is ambiguous between day and month, and was read {first} first. If that is wrong, import again with --dates {other}.")));
                    order = shown.0;
                }
                if *zone == TimeZone::UTC
                    && cells()
                        .filter_map(|cell| dates::read(cell, order))
                        .any(|clock| !clock.has_zone())
                {
                    notes.push(format!("Times in {name} have no zone, and were read as UTC. The incident's settings can give another."));
                }
            }
            _ => {}
        }
        let names = || target.choices.iter().map(|(name, _)| (name.as_str(), name.as_str()));
        let labels = || {
            target.choices.iter().flat_map(|(name, labels)| {
                labels.iter().map(move |label| (label.as_str(), name.as_str()))
            })
        };
        // Later ones win.
        let spellings = labels()
            .map(|(label, name)| (without_aside(label), name))
            .chain(labels())
            .chain(names());
        let meanings = options
            .values
            .iter()
            .filter(|(question, ..)| *question == target.name)
            .map(|(_, cell, meaning)| (spelling(cell), meaning.as_str()));
        Ok(Self {
            target,
            decimal: shown.unwrap_or(Decimal::Point),
            order,
            zone,
            meanings: meanings.collect(),
            choices: spellings
                .filter(|(text, _)| !text.is_empty())
                .map(|(text, name)| (spelling(text), name))
                .collect(),
        })
    }

    pub(super) fn cell<'c>(&'c self, cells: &'c [String]) -> &'c str {
        let cell = self.target.column.map_or("", |column| &cells[column]);
        let cell = self.meanings.get(&spelling(cell)).copied().unwrap_or(cell);
        if cell.is_empty() { self.target.fixed.as_deref().unwrap_or_default() } else { cell }
    }

    fn choice(&self, cell: &str) -> Option<&str> {
        let cell = self.meanings.get(&spelling(cell)).copied().unwrap_or(cell);
        let exact =
            self.target.choices.iter().map(|(name, _)| name.as_str()).find(|name| *name == cell);
        let others: &[&str] = match spelling(cell).as_str() {
            "y" | "yes" | "true" | "t" | "1" | "x" => &["yes", "true", "1"],
            "n" | "no" | "false" | "f" | "0" => &["no", "false", "0"],
            _ => &[],
        };
        let is_yes_or_no = ["yes", "true"].iter().any(|word| self.choices.contains_key(*word));
        let mut spellings = [cell, without_aside(cell)]
            .into_iter()
            .chain(others.iter().copied().filter(|_| is_yes_or_no));
        exact.or_else(|| spellings.find_map(|text| self.choices.get(&spelling(text)).copied()))
    }

    /// Whether a cell of a question with one choice names none of them.
    pub(super) fn is_unmatched(&self, cell: &str) -> bool {
        self.target.kind == Kind::SelectOne
            && !self.choices.is_empty()
            && !is_blank(cell)
            && self.choice(cell).is_none()
    }

    pub(super) fn answer(&self, cell: &str) -> Option<Value> {
        // The apostrophe that keeps a spreadsheet from running it.
        let cell = cell
            .strip_prefix('\'')
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .unwrap_or(cell);
        let clock = || dates::read(cell, self.order);
        let read = match self.target.kind {
            _ if cell.is_empty() => return None,
            Kind::Text | Kind::Barcode | Kind::Hidden => None,
            Kind::SelectOne if self.choice(cell).is_some() => self.choice(cell).map(Value::from),
            Kind::SelectMultiple | Kind::Rank if self.choice(cell).is_some() => {
                Some(json!([self.choice(cell)]))
            }
            _ if is_blank(cell) => return None,
            Kind::SelectMultiple | Kind::Rank => {
                let parts = cell
                    .split([';', ',', '|', '\n'])
                    .map(str::trim)
                    .filter(|part| !part.is_empty());
                let words = |part| {
                    str::split_whitespace(part)
                        .map(|word| self.choice(word).unwrap_or(word))
                        .collect()
                };
                Some(
                    parts
                        .flat_map(|part| {
                            self.choice(part).map_or_else(|| words(part), |name| vec![name])
                        })
                        .collect(),
                )
            }
            Kind::Integer | Kind::Decimal | Kind::Range => {
                self.decimal.read_any(cell).map(Value::from)
            }
            Kind::Date | Kind::Today => clock().map(|clock| json!(clock.date)),
            Kind::DateTime | Kind::Start | Kind::End => {
                clock().and_then(|clock| clock.moment(self.zone)).map(|moment| json!(moment))
            }
            Kind::Time => dates::time(cell)
                .filter(|(_, offset)| offset.is_none())
                .map(|(time, _)| json!(time)),
            kind if kind.is_location() && (kind == Kind::Geopoint || cell.contains('(')) => {
                places::of_text(cell).ok().flatten().map(|shape| json!(shape))
            }
            _ => None,
        };
        Some(read.unwrap_or_else(|| cell.into()))
    }
}
