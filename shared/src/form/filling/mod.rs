//! One set of answers under a form's logic, kept up to date as they change.
//!
//! All that was entered is kept, whether or not its question applies; only the report leaves the
//! rest out.

mod building;
mod choices;
mod document;
mod edit;
mod outcome;
mod place;
mod sequel;
mod settle;
mod view;

use std::{cell::OnceCell, collections::BTreeMap, rc::Rc};

pub use choices::Offered;
pub use outcome::Described;
use serde::{Deserialize, Serialize};
use serde_json::Value;
pub use view::Shown;

use super::{
    Form, Kind,
    answer::{Answer, Reading},
    compile::{Compiled, Entry, Logic, ROOT, Source},
};
use crate::{Answers, Message, Moment, ReportId, Revision};

const MAX_ROWS: usize = 1_000;
/// Over all rows, which bounds the memory of a filling.
const MAX_CELLS: usize = 100_000;

/// All that a form's logic may read besides its answers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Circumstances {
    pub now: Moment,
    /// The seed of all that is random, so that the server draws as the phone did.
    pub report: ReportId,
    /// The answers of the last report that this phone saved on the form.
    pub last_saved: Answers,
    pub device: String,
    pub user: String,
}

impl Circumstances {
    pub fn new(report: ReportId, now: Moment) -> Self {
        Self { now, report, last_saved: Answers::new(), device: String::new(), user: String::new() }
    }

    /// As they were when a revision was saved, so that `today()` means the same ever after.
    pub fn of(revision: &Revision) -> Self {
        Self::new(
            revision.report,
            revision.saved_at.as_ref().unwrap_or(&revision.observed_at).clone(),
        )
    }
}

pub struct Filling {
    form: Form,
    circumstances: Circumstances,
    language: Option<String>,
    /// The first is the form's own. A removed row stays here, out of reach.
    rows: Vec<Row>,
    cell_count: usize,
    /// By rank: the tasks whose inputs have changed.
    due: Vec<bool>,
    /// Whether a new row gets its defaults.
    gives_defaults: bool,
    /// By question: the rows that wait for its default.
    defaults_due: BTreeMap<usize, Vec<usize>>,
    /// Where a check last found a choice that its filter has taken away.
    filtered_out: Vec<Spot>,
    /// The work left for this change, and where it ran out.
    steps: std::cell::Cell<usize>,
    stuck: Option<Spot>,
    is_labelling: std::cell::Cell<bool>,
}

/// One question in one row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Spot {
    row: usize,
    question: usize,
}

struct Row {
    /// The repeat that it is a row of.
    of: Spot,
    /// From 1.
    position: usize,
    /// Makes what is random differ from row to row.
    salt: u64,
    /// One for each of the repeat's members.
    cells: Vec<Cell>,
}

#[derive(Default)]
struct Cell {
    /// Exactly what was typed or sent.
    given: Value,
    entered: Option<Answer>,
    malformed: Option<Message>,
    /// The calculation's last result; the outer `None` is before its first.
    calculated: Option<Option<Answer>>,
    relevant: bool,
    required: bool,
    read_only: bool,
    wrong: Option<Wrong>,
    /// Of a repeat: its rows, and how many its count lets through.
    rows: Vec<usize>,
    count: Option<usize>,
    offered: OnceCell<Rc<[Offered]>>,
}

enum Wrong {
    Missing,
    Constraint,
    NotOffered(String),
}

impl Cell {
    fn store(&mut self, given: Value, reading: Reading) {
        self.given = given;
        (self.entered, self.malformed) = match reading {
            Ok(answer) => (answer, None),
            Err(why) => (None, Some(why)),
        };
    }

    fn counted_rows(&self) -> &[usize] {
        &self.rows[..self.count.unwrap_or(usize::MAX).min(self.rows.len())]
    }
}

impl Form {
    /// Takes answers as they are: a draft to go on with, or a saved report.
    pub fn fill(&self, given: &Answers, circumstances: Circumstances) -> Filling {
        Filling::new(self, given, circumstances, false)
    }

    /// Starts a report. What `given` leaves out gets its default, or what a trigger makes of `given`.
    pub fn start(&self, given: &Answers, circumstances: Circumstances) -> Filling {
        let mut filling = Filling::new(self, given, circumstances, true);
        filling.fire_for_given();
        filling
    }
}

impl Filling {
    fn new(
        form: &Form,
        given: &Answers,
        circumstances: Circumstances,
        gives_defaults: bool,
    ) -> Self {
        let mut filling = Self {
            due: vec![true; form.0.plan.tasks.len()],
            form: form.clone(),
            circumstances,
            language: None,
            rows: Vec::new(),
            cell_count: 0,
            gives_defaults,
            defaults_due: BTreeMap::new(),
            filtered_out: Vec::new(),
            steps: 0.into(),
            stuck: None,
            is_labelling: false.into(),
        };
        filling.load_row(Spot { row: 0, question: ROOT }, 1, &|key| given.get(key));
        filling.allow_work();
        filling.settle();
        filling.gives_defaults = true;
        filling
    }

    fn load_row<'a>(
        &mut self,
        of: Spot,
        position: usize,
        given: &dyn Fn(&str) -> Option<&'a Value>,
    ) -> usize {
        let (form, row) = (self.form.clone(), self.rows.len());
        let members = &form.entries()[of.question].members;
        let salt =
            (self.circumstances.now.instant().as_millisecond() as u64).wrapping_mul(1_000_003);
        let cells = members.iter().map(|_| Cell::default()).collect();
        self.rows.push(Row { of, position, salt: salt.wrapping_add(row as u64), cells });
        self.cell_count += members.len().max(1);

        for &question in members {
            let (spot, entry) = (Spot { row, question }, &form.entries()[question]);
            match given(&entry.key).or_else(|| given(&entry.path)) {
                _ if entry.kind() == Kind::Group => {}
                Some(rows) if entry.kind() == Kind::Repeat => self.load_rows(spot, rows),
                Some(_) if form.0.logic[question].source == Source::Calculation => {}
                Some(value) => self.cell_mut(spot).store(value.clone(), entry.question.read(value)),
                None if self.gives_defaults && form.0.logic[question].default.is_some() => {
                    self.defaults_due.entry(question).or_default().push(row);
                }
                None => {}
            }
        }
        row
    }

    fn load_rows(&mut self, repeat: Spot, given: &Value) {
        let rows = given.as_array().filter(|rows| rows.iter().all(Value::is_object));
        let loaded = match rows {
            None if given.is_null() => Ok(()),
            None => Err(Message::new("row_list", "Give a list with an object for each row.")),
            Some(rows) => rows.iter().try_for_each(|row| self.append_row(repeat, row)),
        };
        self.cell_mut(repeat).malformed = loaded.err();
    }

    fn append_row(&mut self, repeat: Spot, given: &Value) -> Result<(), Message> {
        let position = self.cell(repeat).rows.len() + 1;
        if position > MAX_ROWS || self.cell_count > MAX_CELLS {
            return Err(Message::with("rows", "At most {0} rows fit here.", &[&(position - 1)]));
        }
        let row = self.load_row(repeat, position, &|key| given.get(key));
        self.cell_mut(repeat).rows.push(row);
        Ok(())
    }

    pub fn form(&self) -> &Form {
        &self.form
    }

    fn compiled(&self) -> &Compiled {
        &self.form.0
    }

    fn entry(&self, question: usize) -> &Entry {
        &self.form.entries()[question]
    }

    fn logic(&self, question: usize) -> &Logic {
        &self.compiled().logic[question]
    }

    fn cell(&self, spot: Spot) -> &Cell {
        &self.rows[spot.row].cells[self.entry(spot.question).slot]
    }

    fn cell_mut(&mut self, spot: Spot) -> &mut Cell {
        let slot = self.entry(spot.question).slot;
        &mut self.rows[spot.row].cells[slot]
    }

    /// Whether or not the question applies.
    fn answer(&self, spot: Spot) -> Option<&Answer> {
        let cell = self.cell(spot);
        match self.logic(spot.question).source {
            Source::Calculation => cell.calculated.as_ref()?.as_ref(),
            _ => cell.entered.as_ref(),
        }
    }

    /// Every place of a question, in the order of the form, in hidden rows too.
    fn spots(&self, question: usize) -> Vec<Spot> {
        let rows = match self.entry(question).repeat {
            ROOT => vec![0],
            repeat => {
                self.spots(repeat).iter().flat_map(|&spot| &self.cell(spot).rows).copied().collect()
            }
        };
        rows.into_iter().map(|row| Spot { row, question }).collect()
    }

    /// The places in a row and in the rows inside it that apply, in the order of the form.
    fn relevant_spots(&self, row: usize) -> Vec<Spot> {
        let members = self.entry(self.rows[row].of.question).members.iter();
        let spots = members
            .map(|&question| Spot { row, question })
            .filter(|&spot| self.cell(spot).relevant);
        let inside =
            |spot| self.cell(spot).counted_rows().iter().flat_map(|&row| self.relevant_spots(row));
        spots.flat_map(|spot| [spot].into_iter().chain(inside(spot))).collect()
    }

    fn row_path(&self, row: usize) -> String {
        format!("{}[{}]", self.path(self.rows[row].of), self.rows[row].position)
    }

    fn path(&self, spot: Spot) -> String {
        let path = &self.entry(spot.question).path;
        if spot.row == 0 { path.clone() } else { format!("{}/{path}", self.row_path(spot.row)) }
    }
}
