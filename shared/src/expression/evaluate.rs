//! Gives an expression its value. This cannot fail: as in XPath, nonsense becomes NaN or "".

use super::{Expression, Function, Operator, Scalar};
use crate::Answers;

#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(crate) answers: &'a Answers,
    /// The question that `.` stands for.
    pub(crate) own: Option<&'a str>,
}

impl Expression {
    pub(crate) fn evaluate(&self, scope: Scope<'_>) -> Scalar {
        match self {
            Self::Constant(value) => value.clone(),
            Self::Answer(name) => Scalar::of_answer(scope.answers.get(name)),
            Self::Own => Scalar::of_answer(scope.own.and_then(|name| scope.answers.get(name))),
            Self::Negate(inner) => Scalar::Number(-inner.evaluate(scope).number()),
            Self::Binary(operator, left, right) => {
                apply(*operator, &left.evaluate(scope), &right.evaluate(scope))
            }
            Self::Call(function, arguments) => call(*function, arguments, scope),
        }
    }
}

fn apply(operator: Operator, left: &Scalar, right: &Scalar) -> Scalar {
    use Scalar::{Boolean, Number};
    let (a, b) = (left.number(), right.number());
    match operator {
        Operator::Or => Boolean(left.boolean() || right.boolean()),
        Operator::And => Boolean(left.boolean() && right.boolean()),
        Operator::Equal => Boolean(equal(left, right)),
        Operator::NotEqual => Boolean(!equal(left, right)),
        Operator::Less => Boolean(a < b),
        Operator::LessOrEqual => Boolean(a <= b),
        Operator::Greater => Boolean(a > b),
        Operator::GreaterOrEqual => Boolean(a >= b),
        Operator::Add => Number(a + b),
        Operator::Subtract => Number(a - b),
        Operator::Multiply => Number(a * b),
        Operator::Divide => Number(a / b),
        Operator::Modulo => Number(a % b),
    }
}

fn equal(left: &Scalar, right: &Scalar) -> bool {
    match (left, right) {
        (Scalar::Boolean(_), _) | (_, Scalar::Boolean(_)) => left.boolean() == right.boolean(),
        (Scalar::Text(a), Scalar::Text(b)) => a == b,
        _ => left.number() == right.number(),
    }
}

fn call(function: Function, arguments: &[Expression], scope: Scope<'_>) -> Scalar {
    use Scalar::{Boolean, Number, Text};
    // The parser has checked how many arguments there are.
    let argument = |index: usize| arguments[index].evaluate(scope);
    match function {
        Function::Coalesce => match argument(0) {
            first if first.is_blank() => argument(1),
            first => first,
        },
        Function::Concat => Text((0..arguments.len()).map(|i| argument(i).text()).collect()),
        Function::CountSelected => Number(argument(0).text().split_whitespace().count() as f64),
        Function::False => Boolean(false),
        Function::If => argument(if argument(0).boolean() { 1 } else { 2 }),
        Function::Int => Number(argument(0).number().trunc()),
        Function::Not => Boolean(!argument(0).boolean()),
        Function::Number => Number(argument(0).number()),
        Function::Selected => {
            let (chosen, wanted) = (argument(0).text(), argument(1).text());
            Boolean(chosen.split_whitespace().any(|choice| choice == wanted.trim()))
        }
        Function::String => Text(argument(0).text()),
        Function::StringLength => Number(argument(0).text().chars().count() as f64),
        Function::True => Boolean(true),
    }
}
