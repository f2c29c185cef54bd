//! What an expression depends on, found by walking its paths over the outline.

use std::collections::{BTreeMap, BTreeSet};

use super::{Outline, ROOT};
use crate::expression::{Axis, Expr, Function, Input, Step};

/// Stands for what is above the root.
const TOP: usize = usize::MAX;

#[derive(Debug, Clone, Default)]
pub(in crate::form) struct Reads {
    /// Every question whose change may change the result.
    pub(in crate::form) questions: BTreeSet<usize>,
    /// Those whose answers in the last report it reads.
    pub(in crate::form) last_saved: BTreeSet<usize>,
    /// The questions whose choices it names, and the columns that it reads of a choice being tested.
    pub(super) labelled: BTreeSet<usize>,
    pub(super) columns: BTreeSet<String>,
    /// Whether it names its own question, and not in a way that may pick another row.
    pub(super) itself: bool,
    pub(super) clock: bool,
    /// Whether only the phone can work it out: from chance, its own last result, or the last report.
    pub(super) phone: bool,
}

#[derive(Default)]
pub(super) struct Remarks {
    pub(super) shortfalls: BTreeSet<String>,
    /// Each with the columns that are read from it.
    pub(super) tables: BTreeMap<String, Vec<String>>,
}

/// Also turns each plain absolute path into the question that it names: in a repeat, ODK takes
/// such a path to mean the present row.
pub(super) fn of(
    expr: &mut Expr,
    outline: &Outline,
    origin: usize,
    focus: &[usize],
) -> (Reads, Remarks) {
    let mut walk = Walk { outline, origin, reads: Reads::default(), remarks: Remarks::default() };
    walk.read(expr, focus, false);
    (walk.reads, walk.remarks)
}

struct Walk<'a> {
    outline: &'a Outline,
    origin: usize,
    reads: Reads,
    remarks: Remarks,
}

impl Walk<'_> {
    /// `picks_row` is for where the rows meant are chosen as the expression runs.
    fn read(&mut self, expr: &mut Expr, focus: &[usize], picks_row: bool) -> Vec<usize> {
        let found = self.nodes(expr, focus, picks_row);
        if found.contains(&self.origin) {
            match expr {
                Expr::Question(_) if !picks_row => self.reads.itself = true,
                Expr::Here => self.reads.phone = true,
                Expr::Path(_, steps) if steps.iter().all(|s| s.axis == Axis::Itself) => {
                    self.reads.phone = true
                }
                _ => {}
            }
        }
        self.reads.questions.extend(found.iter().filter(|at| !matches!(**at, ROOT | TOP)));
        found
    }

    /// The entries that an expression may give, whether or not their answers are then read.
    fn nodes(&mut self, expr: &mut Expr, focus: &[usize], picks_row: bool) -> Vec<usize> {
        if let Some(question) = self.absolute(expr) {
            *expr = Expr::Question(question);
        }
        match expr {
            Expr::Number(_) | Expr::Text(_) => Vec::new(),
            Expr::Named(question) => {
                self.reads.labelled.insert(*question);
                Vec::new()
            }
            Expr::Question(question) => vec![*question],
            Expr::Here => focus.to_vec(),
            Expr::Top => vec![TOP],
            Expr::LastSaved(question) => {
                self.reads.phone = true;
                self.reads.last_saved.insert(*question);
                Vec::new()
            }
            Expr::Negative(inner) => self.read_all([&mut **inner], focus, picks_row),
            Expr::Chain(first, rest) => {
                let operands = [&mut **first].into_iter().chain(rest.iter_mut().map(|(_, e)| e));
                self.read_all(operands, focus, picks_row)
            }
            Expr::Call(function, arguments) => self.call(function, arguments, focus, picks_row),
            Expr::Filter(start, predicates) => {
                let found = self.nodes(start, focus, picks_row);
                self.read_all(predicates, &found, true);
                found
            }
            Expr::Path(start, steps) => {
                if matches!(**start, Expr::Here) && focus.is_empty() && !picks_row {
                    self.reads.columns.extend(steps[0].name.clone());
                }
                let mut found = self.nodes(start, focus, picks_row);
                for step in steps {
                    found = self.step(&found, step);
                    self.read_all(&mut step.predicates, &found, true);
                }
                found
            }
        }
    }

    fn read_all<'e>(
        &mut self,
        all: impl IntoIterator<Item = &'e mut Expr>,
        focus: &[usize],
        picks_row: bool,
    ) -> Vec<usize> {
        let mut found = BTreeSet::new();
        for expr in all {
            found.extend(self.read(expr, focus, picks_row));
        }
        found.into_iter().collect()
    }

    fn call(
        &mut self,
        function: &Function,
        arguments: &mut [Expr],
        focus: &[usize],
        picks_row: bool,
    ) -> Vec<usize> {
        self.remarks.shortfalls.extend(function.shortfall(arguments));
        match (function.name, &*arguments) {
            ("current", _) => return vec![self.origin],
            ("pulldata", [Expr::Text(source), ..]) if source.starts_with('@') => {
                self.reads.phone |= source == "@property";
            }
            ("instance" | "pulldata", [Expr::Text(table), rest @ ..]) => {
                let columns = rest.iter().take(2).filter_map(|column| {
                    if let Expr::Text(name) = column { Some(name.clone()) } else { None }
                });
                self.remarks.tables.entry(table.clone()).or_default().extend(columns);
            }
            _ => {}
        }
        match function.input {
            Input::Clock => self.reads.clock = true,
            Input::Phone => self.reads.phone = true,
            Input::Focus if arguments.is_empty() => {
                drop(self.read(&mut Expr::Here, focus, picks_row))
            }
            _ => {}
        }
        self.read_all(arguments, focus, picks_row || function.name == "indexed-repeat")
    }

    fn step(&mut self, from: &[usize], step: &Step) -> Vec<usize> {
        let entries = &self.outline.entries;
        let mut found = BTreeSet::new();
        for &at in from {
            match (step.axis, at) {
                (Axis::Itself, _) => found.extend([at]),
                (Axis::Child, TOP) => found.extend([ROOT]),
                (Axis::Parent, ROOT) => found.extend([TOP]),
                (_, TOP) => {}
                (Axis::Child, _) => found.extend(&entries[at].children),
                (Axis::Above, _) => {
                    found.extend(self.outline.line(entries[at].parent).chain([ROOT]))
                }
                (Axis::Parent, _) => found.extend([entries[at].parent]),
                (Axis::Before | Axis::After, _) => {
                    found.extend(&entries[entries[at].parent].children)
                }
            }
        }
        if let Some(name) = step.name.as_ref().filter(|_| from != [TOP]) {
            found.retain(|&at| entries.get(at).is_some_and(|entry| entry.question.name == *name));
            if found.is_empty() && !from.is_empty() {
                let hint = if self.outline.find(name, ROOT).is_some() {
                    format!("did you mean ${{{name}}}?")
                } else {
                    format!("if it is text, write '{name}'")
                };
                self.remarks
                    .shortfalls
                    .insert(format!("{name} leads to no question, so it is blank; {hint}"));
            }
        }
        found.into_iter().collect()
    }

    fn absolute(&self, expr: &Expr) -> Option<usize> {
        let Expr::Path(start, steps) = expr else { return None };
        let is_plain =
            steps.iter().all(|step| step.axis == Axis::Child && step.predicates.is_empty());
        let names = (matches!(**start, Expr::Top) && is_plain).then(|| steps.iter().skip(1))?;
        let found = names
            .into_iter()
            .try_fold(ROOT, |at, step| self.outline.child(at, step.name.as_ref()?));
        found.filter(|&at| at != ROOT)
    }
}
