//! What an import had to guess or pass over, gathered as it reads.

use std::collections::BTreeMap;

use crate::formats::display::{count, counted};

const EXAMPLES: usize = 3;
const LONGEST_EXAMPLE: usize = 160;
/// No more kinds of unknown use are counted, since the column may be free text.
const MOST_USES: usize = 200;
const USES_NAMED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trouble {
    Misfit,
    Nothing,
    Line,
    Total,
    Repeat,
    BadPlace,
    NoPlace,
    MinusAdded,
    MissingMinus,
    Vast,
    BadValue,
    NoValue,
    BadAddress,
    BadNumber,
}

impl Trouble {
    fn words(self) -> &'static str {
        match self {
            Self::Misfit => "Left out, for more cells than the header",
            Self::Nothing => "Left out, for no id, parcel, address or place",
            Self::Line => "Left out, for being a line",
            Self::Total => "Left out, for being a total",
            Self::Repeat => {
                "The same as an earlier one in every cell, and kept as a second building"
            }
            Self::MinusAdded => {
                "Given a missing minus sign, which puts them in the county of the others"
            }
            Self::BadPlace => "Kept with no place, since that cannot be read",
            Self::NoPlace => {
                "With no place of their own, and so on no map or phone until they get one"
            }
            Self::MissingMinus => "In the eastern hemisphere, perhaps for a missing minus sign",
            Self::Vast => "With an outline over 3 miles across, which may be meant as an overlay",
            Self::BadValue => "Kept with no value, since that cannot be read",
            Self::NoValue => "With a value of 0, which is taken as not known",
            Self::BadAddress => {
                "With an address that lacks a house number or a street, and so links no report"
            }
            Self::BadNumber => "With units, a year or a primary residence that cannot be read",
        }
    }
}

#[derive(Default)]
pub(super) struct Notes {
    pub(super) noun: &'static str,
    /// Sentences about the whole file.
    pub(super) general: Vec<String>,
    /// How many rows had each, and the first of them.
    troubles: BTreeMap<Trouble, (i64, Vec<String>)>,
    uses: BTreeMap<String, i64>,
}

impl Notes {
    pub(super) fn new(noun: &'static str, general: Vec<String>) -> Self {
        Self { noun, general, ..Self::default() }
    }

    pub(super) fn add(&mut self, trouble: Trouble, row: u32, cell: &str) {
        let (rows, examples) = self.troubles.entry(trouble).or_default();
        *rows += 1;
        if examples.len() < EXAMPLES {
            examples.push(if cell.is_empty() {
                row.to_string()
            } else {
                let cut = if cell.chars().nth(LONGEST_EXAMPLE).is_some() { "…" } else { "" };
                format!("{row} ({cell:.LONGEST_EXAMPLE$}{cut})")
            });
        }
    }

    pub(super) fn count(&self, trouble: Trouble) -> i64 {
        self.troubles.get(&trouble).map_or(0, |(rows, _)| *rows)
    }

    pub(super) fn add_use(&mut self, cell: &str) {
        if let Some(rows) = self.uses.get_mut(cell) {
            *rows += 1;
        } else if self.uses.len() < MOST_USES {
            self.uses.insert(cell.to_owned(), 1);
        }
    }

    pub(super) fn unknown_uses(&self) -> Vec<String> {
        let mut all = Vec::from_iter(&self.uses);
        all.sort_by_key(|(_, rows)| -**rows);
        all.into_iter().take(USES_NAMED).map(|(cell, _)| cell.clone()).collect()
    }

    pub(super) fn sentences(&self) -> Vec<String> {
        let noun = self.noun;
        let troubles = self.troubles.iter().map(|(trouble, (rows, examples))| {
            let such = if *rows > examples.len() as i64 { ", such as" } else { ":" };
            let rows = counted(rows, noun, &format!("{noun}s"));
            format!("{}: {rows}{such} {noun} {}.", trouble.words(), examples.join(", "))
        });
        let uses = self
            .unknown_uses()
            .into_iter()
            .map(|cell| format!("{cell:.40} ({})", count(self.uses[&cell])));
        let uses = (!self.uses.is_empty()).then(|| {
            format!(
                "These uses are not known, and were left blank: {}. Say what each means, or its buildings are counted as homes only if a report says that they are.",
                Vec::from_iter(uses).join(", ")
            )
        });
        self.general.iter().cloned().chain(troubles).chain(uses).collect()
    }
}
