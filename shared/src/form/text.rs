//! Words that a form may give in several languages.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "text, or text by language (put a number, yes or no in quotes)")]
pub enum Text {
    Plain(String),
    /// By language.
    Translated(BTreeMap<String, String>),
}

impl Default for Text {
    fn default() -> Self {
        Self::Plain(String::new())
    }
}

impl Text {
    /// The language of words that name none, among others that do.
    pub const UNNAMED: &str = "default";

    /// Plain if the only words are in no named language.
    pub fn of(mut translations: BTreeMap<String, String>) -> Self {
        translations.retain(|_, words| !words.is_empty());
        if translations.keys().all(|language| language == Self::UNNAMED) {
            Self::Plain(translations.into_values().collect())
        } else {
            Self::Translated(translations)
        }
    }

    pub fn is_empty(&self) -> bool {
        self.translations().iter().all(|(_, words)| words.is_empty())
    }

    /// Each language with its words.
    pub fn translations(&self) -> Vec<(&str, &str)> {
        match self {
            Self::Plain(words) => vec![(Self::UNNAMED, words)],
            Self::Translated(all) => {
                all.iter().map(|(l, words)| (l.as_str(), words.as_str())).collect()
            }
        }
    }

    /// In the first of `languages` that has any, or else in whichever does.
    pub fn get<'a>(&self, languages: impl IntoIterator<Item = &'a str>) -> &str {
        match self {
            Self::Plain(words) => words,
            Self::Translated(all) => {
                let mut wanted = languages.into_iter().chain([Self::UNNAMED]);
                wanted.find_map(|l| all.get(l)).or(all.values().next()).map_or("", String::as_str)
            }
        }
    }
}

/// Whether a language's name holds the code of a tag such as `es-MX`, as `Español (es)` does.
pub fn is_language(name: &str, tag: &str) -> bool {
    let code = tag.split('-').next().unwrap_or_default();
    !code.is_empty()
        && name.split(['(', ')', '-', '_']).any(|part| part.trim().eq_ignore_ascii_case(code))
}
