//! The rows of a sheet that are no reports: totals, and notes that stand among the rows.

use sizeup_shared::address::Building;

use super::{
    numbers::Decimal,
    source::{Line, Source, some_rows},
    targets::{Target, squashed, without_aside},
};
use crate::formats::units::Unit;

const TOTALS: [&str; 11] = [
    "total",
    "totals",
    "totales",
    "subtotal",
    "subtotals",
    "sum",
    "suma",
    "average",
    "avg",
    "median",
    "count",
];
/// With one of those, these still say nothing else.
const FILLERS: [&str; 5] = ["grand", "general", "sub", "all", "overall"];

/// The numbers of rows.
#[derive(Default)]
pub(super) struct Totals {
    pub(super) removed: Vec<u32>,
    /// Those that add up as a total would, and may yet be a site.
    doubtful: Vec<u32>,
}

/// A row, as far as it could be a total.
struct Glance<'a> {
    numbers: Vec<Option<f64>>,
    /// Its first cell of words, and whether that is in a column of choices.
    label: Option<(&'a str, bool)>,
    has_place: bool,
}

/// Takes the totals out. A row with no place is one if it only says "total"; or if one of its
/// numbers is the sum of other rows', and it says "total" or nothing.
pub(super) fn remove(source: &mut Source, targets: &[Target]) -> Totals {
    let columns_of = |wanted: &dyn Fn(&Target) -> bool| {
        Vec::from_iter(
            targets.iter().filter(|target| wanted(target)).filter_map(Target::first_column),
        )
    };
    let placing = columns_of(&|own| {
        own.kind.is_location() || own.is_about("place") || own.is_about("latitude")
    });
    let choosing = columns_of(&|own| own.kind.has_choices());
    let glances = source.rows.iter().map(|line| (line.number, glance(line, &placing, &choosing)));

    // For each column, the sum and count since the last total, and since the top.
    let mut sums = vec![[(0.0, 0); 2]; source.columns.len()];
    let (mut totals, mut waiting, mut above) = (Totals::default(), Vec::new(), None::<Glance<'_>>);
    for (number, row) in glances {
        let adds_up = |fewest| {
            let mut columns = row.numbers.iter().zip(&sums);
            columns.any(|(own, sums)| {
                sums.iter().any(|&(sum, count)| count >= fewest && is_equal(*own, sum))
            })
        };
        let (names_total, says_more) =
            row.label.map_or((false, false), |(label, _)| words_of(label));
        let is_total = match row.label {
            // A sum that was dragged across the sheet adds up the latitudes too.
            _ if row.has_place => {
                names_total
                    && placing.iter().any(|&column| {
                        sums[column]
                            .iter()
                            .any(|&(sum, count)| count >= 2 && is_equal(row.numbers[column], sum))
                    })
            }
            Some((_, true)) => names_total && adds_up(2),
            Some((_, false)) => names_total && (!says_more || adds_up(1)),
            None => {
                above.as_ref().is_some_and(|own| own.label.is_some() || own.has_place) && adds_up(2)
            }
        };
        if is_total {
            totals.removed.push(number);
            sums.iter_mut().for_each(|sums| sums[0] = (0.0, 0));
            continue;
        }
        if !row.has_place
            && adds_up(2)
            && !row.is_address()
            && above.is_some_and(|own| own.is_address())
        {
            totals.doubtful.push(number);
        }
        if names_total && !row.has_place {
            waiting.push((number, row.numbers.clone()));
        }
        for (sums, own) in
            sums.iter_mut().zip(&row.numbers).filter_map(|(sums, own)| Some((sums, (*own)?)))
        {
            *sums = sums.map(|(sum, count)| (sum + own, count + 1));
        }
        above = Some(row);
    }
    // One that stands above its rows is half of its column.
    for (number, numbers) in waiting {
        let mut columns = numbers.iter().zip(&sums);
        if columns.any(|(own, [_, (sum, count)])| *count > 2 && is_equal(*own, sum / 2.0)) {
            totals.removed.push(number);
        }
    }
    totals.removed.sort_unstable();
    source.rows.retain(|line| totals.removed.binary_search(&line.number).is_err());
    totals
}

fn glance<'a>(line: &'a Line, placing: &[usize], choosing: &[usize]) -> Glance<'a> {
    let numbers = Vec::from_iter(line.cells.iter().map(|cell| number(cell)));
    let label = (0..numbers.len()).find(|column| {
        !line.cells[*column].is_empty()
            && numbers[*column].is_none()
            && !line.merged.contains(column)
    });
    Glance {
        has_place: placing.iter().any(|&column| {
            !line.cells[column].is_empty()
                && (Some(column) != label || !words_of(&line.cells[column]).0)
        }),
        label: label.map(|column| (line.cells[column].as_str(), choosing.contains(&column))),
        numbers,
    }
}

impl Glance<'_> {
    fn is_address(&self) -> bool {
        self.label.is_some_and(|(label, _)| Building::read(label, "", "").is_some())
    }
}

fn is_equal(number: Option<f64>, sum: f64) -> bool {
    number.is_some_and(|number| number != 0.0 && (number - sum).abs() < 0.011)
}

fn number(cell: &str) -> Option<f64> {
    let has_digit = cell.contains(|c: char| c.is_ascii_digit());
    has_digit.then(|| Decimal::Point.read_any(&Unit::of_cell(cell, true).0))?
}

/// Whether a cell starts or ends with a word for a total, and whether it says more.
fn words_of(cell: &str) -> (bool, bool) {
    let words =
        without_aside(cell).split([' ', '-']).filter(|word| word.contains(char::is_alphanumeric));
    let words = Vec::from_iter(words.map(squashed));
    let is_total = |word: &String| TOTALS.contains(&word.as_str());
    let says_more = words.iter().any(|word| !is_total(word) && !FILLERS.contains(&word.as_str()));
    (words.first().into_iter().chain(words.last()).any(is_total), says_more)
}

/// Whether a cell says "Total", "Grand total" or the like, and nothing more.
pub(crate) fn only_says_total(cell: &str) -> bool {
    words_of(cell) == (true, false)
}

impl Totals {
    /// With `has_fixed_answers`, even a footnote passes its form, and so is pointed out.
    pub(super) fn notes(&self, source: &Source, has_fixed_answers: bool) -> Vec<String> {
        let width = |line: &Line| line.cells.iter().filter(|cell| !cell.is_empty()).count();
        let full = source.rows.iter().filter(|line| width(line) > 2).count();
        let mut lone = Vec::from_iter(
            source.rows.iter().filter(|line| width(line) == 1).map(|line| line.number),
        );
        if !has_fixed_answers || full <= lone.len() {
            lone.clear();
        }
        let notes = [
            (&self.removed, "Left out as a total: {}."),
            (
                &self.doubtful,
                "A number is the sum of those above it in {}. If that is a total, delete it.",
            ),
            (
                &lone,
                "Only one cell is filled in {}. If that is a heading or a footnote, delete it.",
            ),
        ];
        let notes = notes.into_iter().filter(|(rows, _)| !rows.is_empty());
        notes.map(|(rows, note)| note.replace("{}", &some_rows(source.noun, rows))).collect()
    }
}
