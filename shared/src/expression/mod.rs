//! Form logic, in the XPath spelling that XLSForm uses: `${occupancy} > ${capacity} div 2`.

mod evaluate;
mod parse;
mod scalar;

pub(crate) use evaluate::Scope;
pub(crate) use scalar::Scalar;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Expression {
    Constant(Scalar),
    /// `${name}`
    Answer(String),
    /// `.`, the answer to the question that the expression belongs to.
    Own,
    Negate(Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
    Call(Function, Vec<Expression>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

crate::words! {
    pub(crate) enum Function {
        Coalesce = "coalesce",
        Concat = "concat",
        CountSelected = "count-selected",
        False = "false",
        If = "if",
        Int = "int",
        Not = "not",
        Number = "number",
        Selected = "selected",
        String = "string",
        StringLength = "string-length",
        True = "true",
    }
}

impl Function {
    fn arity(self) -> std::ops::RangeInclusive<usize> {
        match self {
            Self::True | Self::False => 0..=0,
            Self::CountSelected
            | Self::Int
            | Self::Not
            | Self::Number
            | Self::String
            | Self::StringLength => 1..=1,
            Self::Coalesce | Self::Selected => 2..=2,
            Self::If => 3..=3,
            Self::Concat => 1..=usize::MAX,
        }
    }
}

impl Expression {
    /// The names of the questions that it reads.
    pub(crate) fn references(&self) -> Vec<&str> {
        match self {
            Self::Constant(_) | Self::Own => Vec::new(),
            Self::Answer(name) => vec![name],
            Self::Negate(inner) => inner.references(),
            Self::Binary(_, left, right) => [left.references(), right.references()].concat(),
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::references).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;

    fn text_of(source: &str) -> Result<String, String> {
        let answers = json!({"beds": 40, "name": "Gym", "needs": ["cots", "water"]});
        let answers = serde_json::from_value(answers).unwrap();
        let scope = Scope { answers: &answers, own: Some("beds") };
        Expression::parse(source).map(|expression| expression.evaluate(scope).text())
    }

    #[test]
    fn expressions_follow_xpath() {
        for (source, expected) in [
            ("1 + 2 * 3", "7"),
            ("(1 + 2) * 3", "9"),
            ("10 - 4 - 3", "3"),
            ("7 div 2", "3.5"),
            ("-7 mod 2", "-1"),
            (".5 + .", "40.5"),
            ("${beds} = '40'", "true"),
            ("${beds} = 40.0 and ${name} != \"gym\"", "true"),
            ("${missing} = ''", "true"),
            ("${missing} + 1", "NaN"),
            ("${missing} < 1 or ${missing} >= 1", "false"),
            ("true() or false() and false()", "true"),
            ("if(${beds} > 20, 'big', 'small')", "big"),
            ("coalesce(${missing}, ${name})", "Gym"),
            ("concat(${name}, ': ', ${beds})", "Gym: 40"),
            ("selected(${needs}, 'water') and not(selected(${needs}, 'cot'))", "true"),
            ("count-selected(${needs}) + count-selected(${missing})", "2"),
            ("string-length('Hélène')", "6"),
            ("int(-2.9)", "-2"),
            ("number('1e3')", "NaN"),
        ] {
            assert_eq!(text_of(source).as_deref(), Ok(expected), "{source}");
        }
    }

    #[test]
    fn a_mistake_is_named() {
        for (source, expected) in [
            ("1 +", "ends too soon"),
            ("'open", "no closing quote"),
            ("${beds", "no closing }"),
            ("iff(1, 2, 3)", "no function is named iff"),
            ("if(1, 2)", "if() cannot take 2"),
            ("beds > 3", "${beds}"),
            ("1 2", "unexpected \"2\""),
            (&"(".repeat(500), "too deeply"),
            (&"1+".repeat(5000), "too deeply"),
        ] {
            let error = text_of(source).unwrap_err();
            assert!(error.contains(expected), "{source}: {error}");
        }
    }

    proptest! {
        #[test]
        fn any_text_gives_a_value_or_a_reason(source in r"([-+*<>=!(),.' 1é]|\$\{|\}|if|div|or)*") {
            if let Err(reason) = text_of(&source) {
                prop_assert!(!reason.is_empty());
            }
        }
    }
}
