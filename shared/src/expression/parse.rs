//! From an expression's text to its tree.

use super::{
    Axis, Expr, Function, Operator, Step,
    tokens::{Token, continues_name, split, starts_name, tokens},
};

/// Real forms nest `if` a hundred deep. This keeps well inside a phone's stack.
const MAX_DEPTH: usize = 400;
const MAX_BYTES: usize = 100_000;

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// `find` gives the index of the question with a name.
pub(crate) fn parse(source: &str, find: &mut dyn FnMut(&str) -> usize) -> Result<Expr, String> {
    if source.len() > MAX_BYTES {
        return Err(format!("an expression holds at most {MAX_BYTES} characters"));
    }
    let mut read = |tokens: &[Token<'_>]| {
        let mut parser = Parser { tokens, find, depth: 0 };
        let expression = parser.binary(0)?;
        if parser.tokens.is_empty() {
            Ok(expression)
        } else {
            Err(parser.unexpected("an operator"))
        }
    };
    read(&tokens(source)?)
        .or_else(|why| split(source, true).and_then(|t| read(&t)).map_err(|_| why))
}

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    find: &'a mut dyn FnMut(&str) -> usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn advance(&mut self, count: usize) {
        self.tokens = &self.tokens[count..];
    }

    fn take(&mut self, sign: &'static str) -> bool {
        let found = self.tokens.first() == Some(&Token::Sign(sign));
        self.advance(found.into());
        found
    }

    fn close(&mut self, sign: &'static str) -> Result<(), String> {
        if self.take(sign) { Ok(()) } else { Err(self.unexpected(sign)) }
    }

    fn unexpected(&self, wanted: &str) -> String {
        match self.tokens.first() {
            Some(token) => format!("expected {wanted} but found {token}"),
            None => format!("the expression ends where {wanted} is expected"),
        }
    }

    fn deeper(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            Err("the expression is nested too deeply".into())
        } else {
            Ok(())
        }
    }

    /// Operands joined by operators that bind at least as tightly as `loosest`.
    fn binary(&mut self, loosest: u8) -> Result<Expr, String> {
        let depth = self.depth;
        self.deeper()?;
        let mut left =
            if self.take("-") { Expr::Negative(self.binary(6)?.into()) } else { self.path()? };
        while let Some((_, level)) = self.operator().filter(|(_, level)| *level >= loosest) {
            let mut rest = Vec::new();
            while let Some((operator, _)) = self.operator().filter(|(_, same)| *same == level) {
                self.advance(1);
                rest.push((operator, self.binary(level + 1)?));
            }
            left = Expr::Chain(left.into(), rest);
        }
        self.depth = depth;
        Ok(left)
    }

    fn operator(&self) -> Option<(Operator, u8)> {
        let (Token::Name(word) | Token::Sign(word)) = self.tokens.first()? else { return None };
        Some(match word.to_ascii_lowercase().as_str() {
            "or" => (Operator::Or, 0),
            "and" => (Operator::And, 1),
            "=" => (Operator::Equal, 2),
            "!=" => (Operator::Unequal, 2),
            "<" => (Operator::Less, 3),
            "<=" => (Operator::AtMost, 3),
            ">" => (Operator::Greater, 3),
            ">=" => (Operator::AtLeast, 3),
            "+" => (Operator::Add, 4),
            "-" => (Operator::Subtract, 4),
            "*" => (Operator::Multiply, 5),
            "div" => (Operator::Divide, 5),
            "mod" => (Operator::Modulo, 5),
            "|" => (Operator::Union, 6),
            _ => return None,
        })
    }

    fn path(&mut self) -> Result<Expr, String> {
        let mut steps = Vec::new();
        let start =
            if let [Token::Sign("/"), Token::Sign("/"), Token::Name(name), ..] = *self.tokens {
                self.advance(3);
                Expr::Filter(Expr::Question((self.find)(name)).into(), self.predicates()?)
            } else if self.tokens.first() == Some(&Token::Sign("/")) {
                Expr::Top
            } else if let Some(primary) = self.primary()? {
                match self.predicates()? {
                    none if none.is_empty() => primary,
                    predicates => Expr::Filter(primary.into(), predicates),
                }
            } else {
                steps.push(self.step("a value")?);
                Expr::Here
            };
        while self.take("/") {
            steps.push(self.step("a name (to divide, write div)")?);
        }
        Ok(if steps.is_empty() { start } else { Expr::Path(start.into(), steps) })
    }

    fn primary(&mut self) -> Result<Option<Expr>, String> {
        let primary = match *self.tokens {
            [Token::Number(number), ..] => Expr::Number(number),
            [Token::Text(text), ..] => Expr::Text(text.to_owned()),
            [Token::Reference(name), ..] => match name.strip_prefix("last-saved#") {
                Some(name) => Expr::LastSaved((self.find)(name)),
                None => Expr::Question((self.find)(name)),
            },
            [Token::Sign("("), ..] => {
                self.advance(1);
                let inner = self.binary(0)?;
                return self.close(")").map(|()| Some(inner));
            }
            [Token::Name(name), Token::Sign("("), ..] if !matches!(name, "node" | "text") => {
                self.advance(2);
                return self.call(name).map(Some);
            }
            _ => return Ok(None),
        };
        self.advance(1);
        Ok(Some(primary))
    }

    fn call(&mut self, name: &str) -> Result<Expr, String> {
        let function = Function::named(name)?;
        let mut arguments = Vec::new();
        if !self.take(")") {
            arguments.push(self.binary(0)?);
            while self.take(",") {
                arguments.push(self.binary(0)?);
            }
            self.close(")")?;
        }
        function.check_count(arguments.len())?;
        if let Some(argument) = function.names_question().and_then(|at| arguments.get_mut(at)) {
            *argument = Expr::Named(self.named(argument).ok_or_else(|| {
                format!("{name}() wants a question, as in jr:choice-name(${{q}}, '${{q}}')")
            })?);
        }
        Ok(Expr::Call(function, arguments))
    }

    fn named(&mut self, argument: &Expr) -> Option<usize> {
        match argument {
            Expr::Question(question) => Some(*question),
            Expr::Text(text) => {
                let name = text.trim().trim_start_matches("${").trim_end_matches('}');
                name.rsplit('/').next().map(&mut self.find)
            }
            _ => None,
        }
    }

    fn step(&mut self, wanted: &str) -> Result<Step, String> {
        let (axis, name) = if self.take(".") {
            (Axis::Itself, None)
        } else if self.take("..") {
            (Axis::Parent, None)
        } else {
            // An attribute is read as a column of the same name.
            self.take("@");
            let axis = self.axis()?;
            let (axis, name, length) = match *self.tokens {
                [Token::Name("text"), Token::Sign("("), Token::Sign(")"), ..] => {
                    (Axis::Itself, None, 3)
                }
                [Token::Name("node"), Token::Sign("("), Token::Sign(")"), ..] => (axis, None, 3),
                [Token::Name(name), ..] => (axis, Some(name.to_owned()), 1),
                [Token::Sign("*"), ..] => (axis, None, 1),
                _ => return Err(self.unexpected(wanted)),
            };
            self.advance(length);
            (axis, name)
        };
        Ok(Step { axis, name, predicates: self.predicates()? })
    }

    fn axis(&mut self) -> Result<Axis, String> {
        let [Token::Name(name), Token::Sign("::"), ..] = *self.tokens else {
            return Ok(Axis::Child);
        };
        self.advance(2);
        match name {
            "child" => Ok(Axis::Child),
            "parent" => Ok(Axis::Parent),
            "ancestor" => Ok(Axis::Above),
            "self" => Ok(Axis::Itself),
            "preceding-sibling" => Ok(Axis::Before),
            "following-sibling" => Ok(Axis::After),
            _ => Err(format!("the axis {name}:: cannot be used in a form")),
        }
    }

    fn predicates(&mut self) -> Result<Vec<Expr>, String> {
        let mut predicates = Vec::new();
        while self.take("[") {
            predicates.push(self.binary(0)?);
            self.close("]")?;
        }
        Ok(predicates)
    }
}
