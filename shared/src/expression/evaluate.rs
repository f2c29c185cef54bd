//! Works an expression out, with ODK's coercions.
//!
//! These differ from XPath's where ODK's do: a question that does not apply reads as blank, a
//! question is true when it has an answer, and a date is a number of days.

use super::{
    Axis, Document, Expr, Node, Operator, Step, Value, calendar, functions::Call, plain_number,
    write_number,
};

/// Copying this much text costs about as much as one step.
const BYTES_PER_STEP: usize = 16;
const MAX_TEXT_BYTES: usize = 1 << 20;

/// The work allowed was used up, or a text grew too long.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Exhausted;

pub(super) type Outcome<T = Value> = Result<T, Exhausted>;

pub(crate) struct Evaluator<'a> {
    pub(crate) document: &'a dyn Document,
    /// The node that the expression belongs to, which `current()` gives.
    pub(crate) origin: Node,
    /// Whether `${name}` means the row being tested even within the origin's own repeat.
    pub(crate) tests_rows: bool,
    /// The work that is still allowed.
    pub(crate) steps: usize,
    /// The state of `random()` and its kin.
    pub(crate) entropy: u64,
}

/// The node that `.` means, with its place among those being tested.
#[derive(Clone, Copy)]
pub(super) struct Focus {
    pub(super) node: Node,
    pub(super) position: usize,
    pub(super) size: usize,
}

impl Evaluator<'_> {
    /// Gives no nodes: a question becomes its number or its text.
    pub(crate) fn scalar(&mut self, expression: &Expr) -> Outcome {
        Ok(match self.at(expression, self.origin)? {
            Value::Nodes(nodes)
                if nodes.first().is_some_and(|&node| self.document.is_number(node)) =>
            {
                self.number(&Value::Nodes(nodes)).into()
            }
            nodes @ Value::Nodes(_) => self.text(nodes).into(),
            scalar => scalar,
        })
    }

    pub(crate) fn holds(&mut self, expression: &Expr, at: Node) -> Outcome<bool> {
        self.at(expression, at).map(|value| self.boolean(&value))
    }

    fn at(&mut self, expression: &Expr, node: Node) -> Outcome {
        self.evaluate(expression, Focus { node, position: self.document.position(node), size: 1 })
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Outcome<()> {
        let left = self.steps.checked_sub(steps);
        self.steps = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }

    pub(super) fn spend_on_text(&mut self, bytes: usize) -> Outcome<()> {
        if bytes > MAX_TEXT_BYTES { Err(Exhausted) } else { self.spend(bytes / BYTES_PER_STEP) }
    }

    pub(super) fn evaluate(&mut self, expression: &Expr, focus: Focus) -> Outcome {
        let value = match expression {
            Expr::Number(number) => Value::Number(*number),
            Expr::Text(text) => Value::Text(text.clone()),
            Expr::Question(question) => {
                let near = if self.tests_rows {
                    [focus.node, self.origin]
                } else {
                    [self.origin, focus.node]
                };
                Value::Nodes(self.document.question(*question, near, &[]))
            }
            Expr::LastSaved(question) => self.document.last_saved(*question).into(),
            Expr::Named(_) => Value::Nodes(Vec::new()),
            Expr::Here => Value::Nodes(vec![focus.node]),
            Expr::Top => Value::Nodes(vec![Node::Top]),
            Expr::Negative(inner) => {
                self.evaluate(inner, focus).map(|value| Value::Number(-self.number(&value)))?
            }
            Expr::Chain(first, rest) => self.chain(first, rest, focus)?,
            Expr::Call(function, arguments) => {
                (function.run)(&mut Call { evaluator: self, focus, arguments })?
            }
            Expr::Filter(start, predicates) => {
                let nodes = self.nodes(start, focus)?;
                Value::Nodes(self.filter(nodes, predicates)?)
            }
            Expr::Path(start, steps) => Value::Nodes(self.path(start, steps, focus)?),
        };
        self.spend_on(&value).map(|()| value)
    }

    fn spend_on(&mut self, value: &Value) -> Outcome<()> {
        match value {
            Value::Text(text) => self.spend_on_text(BYTES_PER_STEP + text.len()),
            Value::Nodes(nodes) => {
                let bytes: usize = nodes.iter().map(|&node| self.text_of(node).len()).sum();
                self.spend(1 + nodes.len() + bytes / BYTES_PER_STEP)
            }
            _ => self.spend(1),
        }
    }

    pub(super) fn nodes(&mut self, expression: &Expr, focus: Focus) -> Outcome<Vec<Node>> {
        Ok(if let Value::Nodes(nodes) = self.evaluate(expression, focus)? {
            nodes
        } else {
            Vec::new()
        })
    }

    fn path(&mut self, start: &Expr, steps: &[Step], focus: Focus) -> Outcome<Vec<Node>> {
        let mut nodes = self.nodes(start, focus)?;
        for step in steps {
            let from = std::mem::take(&mut nodes);
            for &node in &from {
                let along = self.along(node, step);
                self.spend(1 + along.len())?;
                let mut kept = self.filter(along, &step.predicates)?;
                if step.axis == Axis::Before {
                    kept.reverse();
                }
                nodes.append(&mut kept);
            }
            if from.len() > 1 && step.axis != Axis::Child {
                nodes = distinct(nodes);
            }
        }
        Ok(nodes)
    }

    /// Nearest first.
    fn along(&self, node: Node, step: &Step) -> Vec<Node> {
        let (document, name) = (self.document, step.name.as_deref());
        let siblings =
            || document.parent(node).map(|up| document.children(up, None)).unwrap_or_default();
        let mut nodes = match step.axis {
            Axis::Child => return document.children(node, name),
            Axis::Itself => vec![node],
            Axis::Above => {
                std::iter::successors(document.parent(node), |&up| document.parent(up)).collect()
            }
            Axis::Parent => document.parent(node).into_iter().collect(),
            Axis::Before => {
                siblings().into_iter().rev().skip_while(|n| *n != node).skip(1).collect()
            }
            Axis::After => siblings().into_iter().skip_while(|n| *n != node).skip(1).collect(),
        };
        nodes.retain(|&node| name.is_none_or(|name| document.name(node) == name));
        nodes
    }

    fn filter(&mut self, mut nodes: Vec<Node>, predicates: &[Expr]) -> Outcome<Vec<Node>> {
        for predicate in predicates {
            let size = nodes.len();
            for (position, node) in (1..).zip(std::mem::take(&mut nodes)) {
                let keep = match self.evaluate(predicate, Focus { node, position, size })? {
                    Value::Number(wanted) => wanted == position as f64,
                    other => self.boolean(&other),
                };
                nodes.extend(keep.then_some(node));
            }
        }
        Ok(nodes)
    }

    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)], focus: Focus) -> Outcome {
        let mut left = self.evaluate(first, focus)?;
        for (operator, right) in rest {
            match operator {
                Operator::Or if self.boolean(&left) => return Ok(true.into()),
                Operator::And if !self.boolean(&left) => return Ok(false.into()),
                _ => {}
            }
            let right = self.evaluate(right, focus)?;
            left = self.apply(*operator, left, right)?;
        }
        Ok(left)
    }

    fn apply(&mut self, operator: Operator, left: Value, right: Value) -> Outcome {
        let numbers = || (self.number(&left), self.number(&right));
        let arithmetic = |operation: fn(f64, f64) -> f64| {
            let (left, right) = numbers();
            Value::Number(operation(left, right))
        };
        Ok(match operator {
            Operator::Or | Operator::And => self.boolean(&right).into(),
            Operator::Add => arithmetic(|a, b| a + b),
            Operator::Subtract => arithmetic(|a, b| a - b),
            Operator::Multiply => arithmetic(|a, b| a * b),
            Operator::Divide => arithmetic(|a, b| a / b),
            Operator::Modulo => arithmetic(|a, b| a % b),
            Operator::Union => {
                let nodes = |side| if let Value::Nodes(nodes) = side { nodes } else { Vec::new() };
                let both = [nodes(left), nodes(right)].concat();
                self.spend(both.len())?;
                Value::Nodes(distinct(both))
            }
            comparison => self.compare_any(comparison, &left, &right)?.into(),
        })
    }

    /// Of several nodes, one that passes is enough.
    fn compare_any(&mut self, operator: Operator, left: &Value, right: &Value) -> Outcome<bool> {
        let (nodes, is_left) = match (left, right) {
            (Value::Nodes(nodes), _) if nodes.len() > 1 => (nodes, true),
            (_, Value::Nodes(nodes)) if nodes.len() > 1 => (nodes, false),
            _ => return Ok(self.compare(operator, left, right)),
        };
        for &node in nodes {
            let one = Value::Nodes(vec![node]);
            self.spend_on(&one)?;
            let (left, right) = if is_left { (&one, right) } else { (left, &one) };
            if self.compare_any(operator, left, right)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn compare(&self, operator: Operator, left: &Value, right: &Value) -> bool {
        let equal = || match (self.as_text(left), self.as_text(right)) {
            (Some(left), Some(right)) => left == right,
            _ if matches!(left, Value::Boolean(_)) || matches!(right, Value::Boolean(_)) => {
                self.boolean(left) == self.boolean(right)
            }
            // As ODK Collect does, so that 0.1 + 0.2 = 0.3.
            _ => {
                let (left, right) = (self.number(left), self.number(right));
                left == right || (left - right).abs() < 1e-12
            }
        };
        match operator {
            Operator::Less => self.number(left) < self.number(right),
            Operator::AtMost => self.number(left) <= self.number(right),
            Operator::Greater => self.number(left) > self.number(right),
            Operator::AtLeast => self.number(left) >= self.number(right),
            Operator::Unequal => !equal(),
            _ => equal(),
        }
    }

    pub(super) fn text_of(&self, node: Node) -> &str {
        self.document.text(node).unwrap_or_default()
    }

    fn as_text<'v>(&'v self, value: &'v Value) -> Option<&'v str> {
        match value {
            Value::Text(text) => Some(text),
            Value::Nodes(nodes) => Some(nodes.first().map_or("", |&node| self.text_of(node))),
            _ => None,
        }
    }

    pub(crate) fn text(&self, value: Value) -> String {
        match value {
            Value::Boolean(boolean) => boolean.to_string(),
            Value::Number(number) => write_number(number),
            Value::Text(text) => text,
            nodes => self.as_text(&nodes).unwrap_or_default().to_owned(),
        }
    }

    pub(crate) fn number(&self, value: &Value) -> f64 {
        match (value, self.as_text(value).unwrap_or_default()) {
            (Value::Boolean(boolean), _) => f64::from(*boolean),
            (Value::Number(number), _) => *number,
            // ODK Collect stores a condition's result as 1 or 0, and forms rely on that.
            (Value::Nodes(_), "true") => 1.0,
            (Value::Nodes(_), "false") => 0.0,
            (_, text) => {
                let as_date = || calendar::days(text, self.document.now().offset());
                plain_number(text).or_else(as_date).unwrap_or(f64::NAN)
            }
        }
    }

    pub(super) fn boolean(&self, value: &Value) -> bool {
        match value {
            Value::Boolean(boolean) => *boolean,
            Value::Number(number) => *number != 0.0 && !number.is_nan(),
            Value::Text(text) => !text.is_empty(),
            Value::Nodes(nodes) => {
                nodes.iter().any(|&node| !matches!(self.document.text(node), Some("" | "false")))
            }
        }
    }

    /// From 0 up to but not including 1, by SplitMix64.
    pub(crate) fn random(&mut self) -> f64 {
        self.entropy = self.entropy.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut bits = self.entropy;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, (self.random() * (last + 1) as f64) as usize);
        }
    }
}

fn distinct(mut nodes: Vec<Node>) -> Vec<Node> {
    let mut seen = std::collections::BTreeSet::new();
    nodes.retain(|node| seen.insert(*node));
    nodes
}
