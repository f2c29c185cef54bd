//! ODK's subset of XPath: its syntax, its coercions and its functions.
//!
//! An expression is evaluated against a [`Document`], which the form engine provides. Nesting is
//! bounded when it is read, and work and the length of text when it is evaluated.

mod calendar;
mod evaluate;
mod functions;
mod parse;
mod tokens;
mod value;

pub(crate) use calendar::{date_of_days, date_time_of_days, time_of_days, wall_clock, wall_time};
pub(crate) use evaluate::{Evaluator, Exhausted};
pub(crate) use functions::{Function, Input};
pub(crate) use parse::{is_name, parse};
pub(crate) use value::{Value, plain_number, write_number};

use crate::Moment;

#[derive(Debug, Clone)]
pub(crate) enum Expr {
    Number(f64),
    Text(String),
    /// `${name}`, by the question's index.
    Question(usize),
    /// `${last-saved#name}`
    LastSaved(usize),
    /// `'${name}'`, where a function wants the question and not its answer.
    Named(usize),
    /// The node in focus, where a relative path starts.
    Here,
    /// Where an absolute path starts.
    Top,
    Negative(Box<Expr>),
    /// Operators of one precedence, from left to right. A long `or` is thus wide and not deep.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Call(&'static Function, Vec<Expr>),
    Filter(Box<Expr>, Vec<Expr>),
    Path(Box<Expr>, Vec<Step>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Union,
}

#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub(crate) axis: Axis,
    /// `None` takes any name.
    pub(crate) name: Option<String>,
    pub(crate) predicates: Vec<Expr>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axis {
    Child,
    Parent,
    Above,
    Itself,
    Before,
    After,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Node {
    /// What is above the form's root.
    Top,
    /// One row of a repeat. Row 0 is the form's root.
    Row(usize),
    /// A row, and a question or group in it.
    Cell(usize, usize),
    /// What `instance()` gives; under it are `root`, its items, and their fields.
    Instance(usize),
    Table(usize),
    Item(usize, usize),
    Field(usize, usize, usize),
}

/// The answers and tables that an expression reads. Questions that do not apply are not in it.
pub(crate) trait Document {
    fn name(&self, node: Node) -> &str;
    /// `None` for what only holds other nodes.
    fn text(&self, node: Node) -> Option<&str>;
    fn is_number(&self, node: Node) -> bool;
    fn parent(&self, node: Node) -> Option<Node>;
    fn children(&self, node: Node, name: Option<&str>) -> Vec<Node>;
    /// From 1, of the row or item that is or holds the node.
    fn position(&self, node: Node) -> usize;
    /// A question's nodes. In each repeat above it, the row is the one pinned by its position, or
    /// else the one that holds a node in `near`, or else every row.
    fn question(&self, question: usize, near: [Node; 2], pins: &[(usize, usize)]) -> Vec<Node>;
    fn table(&self, name: &str) -> Option<usize>;
    fn choice_label(&self, question: usize, near: Node, choice: &str) -> String;
    fn last_saved(&self, question: usize) -> String;
    fn property(&self, name: &str) -> String;
    fn now(&self) -> &Moment;
}
