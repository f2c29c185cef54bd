//! The function library. Each file is a table of the functions on one subject.

mod dates;
mod logic;
mod nodes;
mod numbers;
mod places;
mod text;

use std::ops::RangeInclusive;

use super::{
    Evaluator, Expr, Node, Value,
    evaluate::{Focus, Outcome},
};
use crate::spelling::suggestion;

const MANY: usize = usize::MAX;

const TABLES: [&[Function]; 6] =
    [logic::ALL, nodes::ALL, text::ALL, numbers::ALL, dates::ALL, places::ALL];

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    pub(crate) arguments: RangeInclusive<usize>,
    pub(crate) input: Input,
    pub(super) run: Run,
}

type Run = fn(&mut Call<'_, '_>) -> Outcome;

/// What a function's result depends on, besides its arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    Nothing,
    /// The node in focus, when it is given no argument.
    Focus,
    Clock,
    /// What only the phone knows, so the server cannot work it out again.
    Phone,
    /// Another product's feature. The result is blank.
    Missing,
}

const fn function(name: &'static str, arguments: RangeInclusive<usize>, run: Run) -> Function {
    Function { name, arguments, input: Input::Nothing, run }
}

impl Function {
    const fn reading(mut self, input: Input) -> Self {
        self.input = input;
        self
    }

    pub(crate) fn all() -> impl Iterator<Item = &'static Self> {
        TABLES.into_iter().flatten()
    }

    pub(super) fn named(name: &str) -> Result<&'static Self, String> {
        Self::all().find(|function| function.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            format!("no function is named {name}{}", suggestion(name, Self::all().map(|f| f.name)))
        })
    }

    pub(super) fn check_count(&self, given: usize) -> Result<(), String> {
        let wanted = match (*self.arguments.start(), *self.arguments.end()) {
            _ if self.arguments.contains(&given) => return Ok(()),
            (1, 1) => "1 argument".to_owned(),
            (least, MANY) => format!("{least} or more arguments"),
            (least, most) if least == most => format!("{least} arguments"),
            (least, most) => format!("{least} to {most} arguments"),
        };
        Err(format!("{}() takes {wanted}, and has {given}", self.name))
    }

    /// The argument that names a question.
    pub(super) fn names_question(&self) -> Option<usize> {
        match self.name {
            "jr:choice-name" => Some(1),
            "choice-label" => Some(0),
            _ => None,
        }
    }

    /// Why a call, as far as its literal arguments tell, will not do what its author meant.
    pub(crate) fn shortfall(&self, arguments: &[Expr]) -> Option<String> {
        match (self.name, arguments) {
            _ if self.input == Input::Missing => {
                Some(format!("{}() cannot be run here, and gives a blank", self.name))
            }
            ("regex", [_, Expr::Text(pattern)]) => text::pattern(pattern).err().map(|why| {
                format!("this pattern cannot be run here ({why}), so any text matches it")
            }),
            ("pulldata", [Expr::Text(source), ..])
                if source.starts_with('@') && !nodes::SOURCES.contains(&source.as_str()) =>
            {
                Some(format!("pulldata(\"{source}\") cannot be run here, and gives a blank"))
            }
            _ => None,
        }
    }
}

/// One call. An argument is evaluated only when it is asked for.
pub(super) struct Call<'c, 'a> {
    pub(super) evaluator: &'c mut Evaluator<'a>,
    pub(super) focus: Focus,
    pub(super) arguments: &'c [Expr],
}

impl Call<'_, '_> {
    fn has(&self, index: usize) -> bool {
        index < self.arguments.len()
    }

    /// An argument that is left out is the node in focus.
    fn value(&mut self, index: usize) -> Outcome {
        self.evaluator.evaluate(self.arguments.get(index).unwrap_or(&Expr::Here), self.focus)
    }

    fn text(&mut self, index: usize) -> Outcome<String> {
        self.value(index).map(|value| self.evaluator.text(value))
    }

    fn number(&mut self, index: usize) -> Outcome<f64> {
        self.value(index).map(|value| self.evaluator.number(&value))
    }

    fn number_or(&mut self, index: usize, default: f64) -> Outcome<f64> {
        if self.has(index) { self.number(index) } else { Ok(default) }
    }

    fn boolean(&mut self, index: usize) -> Outcome<bool> {
        self.value(index).map(|value| self.evaluator.boolean(&value))
    }

    fn nodes(&mut self, index: usize) -> Outcome<Vec<Node>> {
        self.evaluator.nodes(self.arguments.get(index).unwrap_or(&Expr::Here), self.focus)
    }

    /// The arguments from `first` on, with each node as a value of its own.
    fn spread(&mut self, first: usize) -> Outcome<Vec<Value>> {
        let mut values = Vec::new();
        for index in first..self.arguments.len() {
            match self.value(index)? {
                Value::Nodes(nodes) => values.extend(nodes.iter().map(|&n| Value::Nodes(vec![n]))),
                scalar => values.push(scalar),
            }
        }
        Ok(values)
    }

    fn texts(&mut self, first: usize) -> Outcome<Vec<String>> {
        Ok(self.spread(first)?.into_iter().map(|value| self.evaluator.text(value)).collect())
    }

    fn numbers(&mut self, first: usize) -> Outcome<Vec<f64>> {
        Ok(self.spread(first)?.iter().map(|value| self.evaluator.number(value)).collect())
    }
}
