//! Marks name states of the database, so that a client can tell when one has been lost.

use std::{fmt, str::FromStr};

use super::ids::ChangeNumber;

/// The default is the mark of an empty database, which every database has.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mark {
    /// The number of the last change that it covers.
    pub(crate) position: ChangeNumber,
    pub(crate) tag: String,
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.position, self.tag)
    }
}

impl FromStr for Mark {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (position, tag) = text.split_once('-').ok_or(())?;
        Ok(Self { position: position.parse().map_err(drop)?, tag: tag.to_owned() })
    }
}
