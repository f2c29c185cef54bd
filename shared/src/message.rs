//! A sentence for a person, as a code that any language can put into words.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The app looks `code` up in its language's file, as `said.CODE`, and fills in `values`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Message {
    /// Stable. It is empty for words that are never translated, such as a form author's own.
    pub code: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<String>,
    /// The whole sentence in English, for a reader that does not know the code.
    pub text: String,
}

impl Message {
    pub fn new(code: &str, english: &str) -> Self {
        Self::with(code, english, &[])
    }

    /// `{0}` and `{1}` in `english` stand for the values.
    pub fn with(code: &str, english: &str, values: &[&dyn fmt::Display]) -> Self {
        let values = Vec::from_iter(values.iter().map(ToString::to_string));
        let mut message = Self { code: code.to_owned(), values, text: String::new() };
        message.text = message.in_words(english);
        message
    }

    /// Words that are shown as they are in every language.
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// `template` with the values in place of `{0}` and `{1}`. A value is never read as a template.
    pub fn in_words(&self, template: &str) -> String {
        let mut parts = template.split('{');
        let mut words = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (number, rest) = part.split_once('}').unwrap_or(("", part));
            let value = number.parse().ok().and_then(|number: usize| self.values.get(number));
            words.extend([value.map_or("", String::as_str), rest]);
        }
        words
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_fill_any_languages_template_and_stay_text() {
        let message = Message::with("range", "From {0} to {1}.", &[&"{1}", &9]);
        assert_eq!(message.text, "From {1} to 9.");
        assert_eq!(message.in_words("Hasta {1}, desde {0}{7}."), "Hasta 9, desde {1}.");
    }
}
