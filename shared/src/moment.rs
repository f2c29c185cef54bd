//! A point in time as a device wrote it.

use std::{fmt, str::FromStr};

use jiff::{Timestamp, tz::Offset};
use serde::{Deserialize, Serialize};

/// An RFC 3339 time. Its spelling is kept, so the offset where it was observed is never lost;
/// two spellings of one instant are equal.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Moment {
    text: String,
    instant: Timestamp,
}

impl Moment {
    pub fn new(instant: Timestamp, offset: Offset) -> Self {
        let text = format!("{:.3}", instant.display_with_offset(offset));
        // The text is the truth: it holds less than the clock's precision.
        let instant = text.parse().unwrap_or(instant);
        Self { text, instant }
    }

    pub fn instant(&self) -> Timestamp {
        self.instant
    }

    /// How far the clock where it was written was ahead of UTC.
    pub fn offset(&self) -> Offset {
        let pieces = jiff::fmt::temporal::Pieces::parse(&self.text).ok();
        pieces.and_then(|pieces| pieces.to_numeric_offset()).unwrap_or(Offset::UTC)
    }

    pub(crate) fn date(&self) -> jiff::civil::Date {
        self.offset().to_datetime(self.instant).date()
    }

    /// The wall clock where it was written, as in `Mar 8, 14:05`.
    pub fn wall_clock(&self) -> String {
        match self.text.parse::<jiff::civil::DateTime>() {
            Ok(local) => local.strftime("%b %-d, %H:%M").to_string(),
            Err(_) => self.instant.strftime("%b %-d, %H:%M UTC").to_string(),
        }
    }
}

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        self.instant == other.instant
    }
}

impl TryFrom<String> for Moment {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.parse() {
            Ok(instant) => Ok(Self { text, instant }),
            Err(_) => Err(format!(
                "{text:?} is not a time with an offset, such as 2026-03-08T14:05:00-06:00"
            )),
        }
    }
}

impl FromStr for Moment {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.to_owned().try_into()
    }
}

impl From<Moment> for String {
    fn from(moment: Moment) -> Self {
        moment.text
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_offset_survives_and_does_not_affect_equality() {
        let memphis: Moment = "2026-03-08T14:05:00-06:00".parse().unwrap();
        let utc: Moment = "2026-03-08T20:05:00Z".parse().unwrap();
        assert_eq!(memphis, utc);
        assert_eq!(memphis.to_string(), "2026-03-08T14:05:00-06:00");
        assert_eq!(memphis.wall_clock(), "Mar 8, 14:05");
        assert_eq!(utc.wall_clock(), "Mar 8, 20:05 UTC");
    }

    #[test]
    fn a_time_with_no_offset_is_refused() {
        let error = "2026-03-08T14:05:00".parse::<Moment>().unwrap_err();
        assert!(error.contains("offset"), "{error}");
    }
}
