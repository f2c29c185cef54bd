//! Reads an expression, by precedence climbing.

use super::{Expression, Function, Operator, Scalar};

/// Bounds the height of the tree, and with it the stack that reading and evaluating take.
const MAX_DEPTH: usize = 200;

/// From the loosest binding to the tightest; a longer spelling comes before its prefix.
const OPERATORS: &[(&str, Operator, u8)] = &[
    ("or", Operator::Or, 1),
    ("and", Operator::And, 2),
    ("!=", Operator::NotEqual, 3),
    ("=", Operator::Equal, 3),
    ("<=", Operator::LessOrEqual, 4),
    ("<", Operator::Less, 4),
    (">=", Operator::GreaterOrEqual, 4),
    (">", Operator::Greater, 4),
    ("+", Operator::Add, 5),
    ("-", Operator::Subtract, 5),
    ("*", Operator::Multiply, 6),
    ("div", Operator::Divide, 6),
    ("mod", Operator::Modulo, 6),
];

impl Expression {
    pub(crate) fn parse(source: &str) -> Result<Self, String> {
        let mut parser = Parser { rest: source.trim_start() };
        let expression = parser.binary(0, 0)?;
        if parser.rest.is_empty() { Ok(expression) } else { Err(parser.unexpected()) }
    }
}

struct Parser<'a> {
    /// Never starts with white space.
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn binary(&mut self, tighter_than: u8, mut depth: usize) -> Result<Expression, String> {
        let mut left = self.operand(depth)?;
        while let Some(&(spelling, operator, binding)) =
            OPERATORS.iter().find(|(spelling, _, binding)| {
                *binding > tighter_than && self.rest.starts_with(spelling)
            })
        {
            self.take(spelling.len());
            depth += 1;
            let right = self.binary(binding, depth)?;
            left = Expression::Binary(operator, Box::new(left), Box::new(right));
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Expression, String> {
        if depth > MAX_DEPTH {
            return Err("the expression is nested too deeply".to_owned());
        }
        if self.eat("-") {
            return Ok(Expression::Negate(Box::new(self.operand(depth + 1)?)));
        }
        if self.eat("(") {
            let inner = self.binary(0, depth + 1)?;
            return if self.eat(")") { Ok(inner) } else { Err(self.unexpected()) };
        }
        if let Some(name) = self.between("${", "}") {
            let name = name.ok_or("${ has no closing }")?;
            return Ok(Expression::Answer(name.trim().to_owned()));
        }
        if let Some(text) = self.between("'", "'").or_else(|| self.between("\"", "\"")) {
            let text = text.ok_or("a text has no closing quote")?;
            return Ok(Expression::Constant(Scalar::Text(text.to_owned())));
        }
        if self.rest.starts_with(char::is_alphabetic) {
            return self.call(depth);
        }
        match self.take_while(|c| c.is_ascii_digit() || c == '.') {
            "" => Err(self.unexpected()),
            "." => Ok(Expression::Own),
            digits => match digits.parse() {
                Ok(number) => Ok(Expression::Constant(Scalar::Number(number))),
                Err(_) => Err(format!("{digits} is not a number")),
            },
        }
    }

    fn call(&mut self, depth: usize) -> Result<Expression, String> {
        let name = self.take_while(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | ':'));
        if !self.eat("(") {
            return Err(format!("write ${{{name}}} for an answer, or '{name}' for a text"));
        }
        let function: Function =
            name.parse().map_err(|_| format!("no function is named {name}"))?;
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.unexpected());
            }
            arguments.push(self.binary(0, depth + 1)?);
        }
        if !function.arity().contains(&arguments.len()) {
            return Err(format!("{function}() cannot take {} arguments", arguments.len()));
        }
        Ok(Expression::Call(function, arguments))
    }

    /// `None` unless the text goes on with `open`; `Some(None)` if nothing closes it.
    fn between(&mut self, open: &str, close: &str) -> Option<Option<&'a str>> {
        let inside = self.rest.strip_prefix(open)?;
        Some(inside.split_once(close).map(|(inner, rest)| {
            self.rest = rest.trim_start();
            inner
        }))
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.take(token.len());
        }
        found
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()))
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest.trim_start();
        taken
    }

    fn unexpected(&self) -> String {
        match self.rest {
            "" => "the expression ends too soon".to_owned(),
            rest => format!("unexpected {:?}", rest.chars().take(20).collect::<String>()),
        }
    }
}
