//! Answers that name photos and other files.

use std::{fmt, str::FromStr};

use serde_json::Value;

use super::{Reading, words};
use crate::{IdError, Message, PhotoId};

const MAX_FILES: usize = 100;

/// A file's SHA-256 and, unless it is a photo, the extension that it came with.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileName {
    pub id: PhotoId,
    extension: String,
}

impl FileName {
    /// Of `original`, only a plain extension is kept: the rest may name a person.
    pub fn new(id: PhotoId, original: &str) -> Self {
        let extension = original.rsplit_once('.').map(|(_, extension)| extension);
        let is_plain =
            |text: &&str| text.len() <= 8 && text.bytes().all(|b| b.is_ascii_alphanumeric());
        Self { id, extension: extension.filter(is_plain).unwrap_or_default().to_ascii_lowercase() }
    }

    pub fn extension(&self) -> &str {
        &self.extension
    }
}

impl FromStr for FileName {
    type Err = IdError;

    fn from_str(text: &str) -> Result<Self, IdError> {
        Ok(Self::new(text.split_once('.').map_or(text, |(hash, _)| hash).parse()?, text))
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.extension.is_empty() { "" } else { "." };
        write!(f, "{}{dot}{}", self.id, self.extension)
    }
}

/// The files that an answer names.
pub fn files_in(answer: Option<&Value>) -> Vec<FileName> {
    let names = answer.and_then(|answer| words(answer).ok()).unwrap_or_default();
    names.iter().filter_map(|name| name.parse().ok()).collect()
}

pub(super) fn read(given: &Value) -> Reading {
    let names = words(given)?;
    if names.len() > MAX_FILES {
        return Err(Message::with("files", "At most {0} files fit here.", &[&MAX_FILES]));
    }
    let names = names.iter().map(|name| name.parse::<FileName>().map(|name| name.to_string()));
    let names: Vec<_> = names
        .collect::<Result<_, _>>()
        .map_err(|error| Message::with("file_name", "{0}", &[&error]))?;
    Ok((!names.is_empty()).then(|| names.into()))
}
