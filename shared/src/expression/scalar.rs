//! The values of an expression, and XPath's rules for turning one kind into another.

use serde_json::Value;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Scalar {
    Boolean(bool),
    Number(f64),
    Text(String),
}

impl Scalar {
    /// An answer is text, as an XML node is: empty when unanswered, and a list joined by spaces.
    pub(crate) fn of_answer(answer: Option<&Value>) -> Self {
        Self::Text(match answer {
            None | Some(Value::Null | Value::Object(_)) => String::new(),
            Some(Value::String(text)) => text.clone(),
            Some(Value::Bool(flag)) => flag.to_string(),
            Some(Value::Number(number)) => number.to_string(),
            Some(Value::Array(items)) => {
                let words = items.iter().map(|item| Self::of_answer(Some(item)).text());
                words.collect::<Vec<_>>().join(" ")
            }
        })
    }

    pub(crate) fn boolean(&self) -> bool {
        match self {
            Self::Boolean(flag) => *flag,
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::Text(text) => !text.is_empty(),
        }
    }

    pub(crate) fn number(&self) -> f64 {
        match self {
            Self::Boolean(flag) => f64::from(*flag),
            Self::Number(number) => *number,
            // Rust would also read `inf` and `1e3`, which XPath does not.
            Self::Text(text) if text.contains(char::is_alphabetic) => f64::NAN,
            Self::Text(text) => text.trim().parse().unwrap_or(f64::NAN),
        }
    }

    pub(crate) fn text(self) -> String {
        match self {
            Self::Boolean(flag) => flag.to_string(),
            Self::Number(number) => format_number(number),
            Self::Text(text) => text,
        }
    }

    /// Whether this stands for "no answer".
    pub(crate) fn is_blank(&self) -> bool {
        match self {
            Self::Boolean(_) => false,
            Self::Number(number) => !number.is_finite(),
            Self::Text(text) => text.is_empty(),
        }
    }
}

fn format_number(number: f64) -> String {
    // Adding zero turns -0 into 0.
    (number + 0.0).to_string()
}
