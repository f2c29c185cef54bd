//! Dates and times as spreadsheets write them.

use jiff::{
    SignedDuration, Timestamp,
    civil::{Date, Time, date},
    fmt::temporal::Pieces,
    tz::{Offset, TimeZone},
};
use sizeup_shared::Moment;

sizeup_shared::words! {
    /// How 03/04/2026 is read.
    pub(crate) enum DateOrder {
        MonthFirst = "mdy",
        DayFirst = "dmy",
    }
}

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const ZONES: [(&str, i8); 11] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

#[derive(Debug, PartialEq)]
pub(super) struct Clock {
    pub(super) date: Date,
    time: Option<Time>,
    offset: Option<Offset>,
}

impl Clock {
    pub(super) fn has_zone(&self) -> bool {
        self.offset.is_some() || self.time.is_none()
    }

    /// A day with no time is its noon, which is that day in nearly every zone.
    pub(super) fn moment(&self, zone: &TimeZone) -> Option<Moment> {
        let (clock, zone) = (
            self.date.to_datetime(self.time.unwrap_or(jiff::civil::time(12, 0, 0, 0))),
            self.offset.map_or(zone.clone(), TimeZone::fixed),
        );
        let instant = zone.to_timestamp(clock).ok()?;
        Some(Moment::new(instant, zone.to_offset(instant)))
    }
}

pub(super) fn read(cell: &str, order: DateOrder) -> Option<Clock> {
    if let Ok(number) = cell.parse::<f64>() {
        let utc = |time: Timestamp| Offset::UTC.to_datetime(time);
        let (clock, offset) = match number {
            // Excel counts days from the end of 1899.
            20_000.0..80_000.0 => (
                date(1899, 12, 30)
                    .at(0, 0, 0, 0)
                    .checked_add(SignedDuration::from_secs((number * 86_400.0).round() as i64))
                    .ok()?,
                None,
            ),
            1e8..1e10 => (utc(Timestamp::from_second(number as i64).ok()?), Some(Offset::UTC)),
            1e11..1e13 => {
                (utc(Timestamp::from_millisecond(number as i64).ok()?), Some(Offset::UTC))
            }
            _ => (cell.parse().ok()?, None),
        };
        return Some(Clock {
            date: clock.date(),
            time: (offset.is_some() || number.fract() != 0.0).then_some(clock.time()),
            offset,
        });
    }
    if let Ok(pieces) = Pieces::parse(cell) {
        return Some(Clock {
            date: pieces.date(),
            time: pieces.time(),
            offset: pieces.to_numeric_offset(),
        });
    }
    let cell = cell.to_lowercase();
    let start = cell.find(':').map_or(cell.len(), |colon| {
        cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len()
    });
    let (day, clock) = cell.split_at(start);
    let (time, offset) = if clock.is_empty() {
        (None, None)
    } else {
        time(clock).map(|(time, offset)| (Some(time), offset))?
    };
    Some(Clock { date: calendar(day, order)?, time, offset })
}

fn calendar(text: &str, order: DateOrder) -> Option<Date> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| {
        !matches!(*word, "" | "at" | "of") && !WEEKDAYS.iter().any(|day| word.starts_with(day))
    });
    let words: Vec<_> = words.collect();
    let month = |word: &str| {
        MONTHS.iter().position(|month| word.starts_with(month)).map(|index| index as i16 + 1)
    };
    let number =
        |word: &str| word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']).parse::<i16>().ok();
    let (year, month, day) = match words[..] {
        [a, b, c] if a.len() == 4 && number(a).is_some() && !a.ends_with(char::is_alphabetic) => {
            (number(a)?, month(b).or(number(b))?, number(c)?)
        }
        [a, b, c] if month(a).is_some() => (number(c)?, month(a)?, number(b)?),
        [a, b, c] if month(b).is_some() => (number(c)?, month(b)?, number(a)?),
        [a, b, c] if order == DateOrder::DayFirst => (number(c)?, number(b)?, number(a)?),
        [a, b, c] => (number(c)?, number(a)?, number(b)?),
        _ => return None,
    };
    let year = year
        + [(0..70, 2_000), (70..100, 1_900)]
            .iter()
            .find(|(years, _)| years.contains(&year))
            .map_or(0, |(_, century)| *century);
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
}

/// As in `2:05 PM`, `14:05:09.5 CST` or `14:05+01`.
pub(super) fn time(text: &str) -> Option<(Time, Option<Offset>)> {
    let text = text.to_lowercase();
    let (digits, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len()),
    );
    let rest = rest.replace(|c: char| c == '.' || c.is_whitespace(), "");
    let (hour, minutes) = digits.split_once(':')?;
    let (hour, zone) =
        match (hour.parse::<u8>().ok()?, rest.strip_prefix("am"), rest.strip_prefix("pm")) {
            (hour @ 1..=12, Some(zone), _) => (hour % 12, zone),
            (hour @ 1..=12, _, Some(zone)) => (hour % 12 + 12, zone),
            (hour, ..) => (hour, rest.as_str()),
        };
    let offset = match ZONES.iter().find(|(name, _)| *name == zone) {
        Some((_, hours)) => Some(jiff::tz::offset(*hours)),
        None if zone.is_empty() => None,
        None => Some(Pieces::parse(&format!("2000-01-01T00:00{zone}")).ok()?.to_numeric_offset()?),
    };
    Some((format!("{hour:02}:{minutes}").parse().ok()?, offset))
}

/// The order that a column's cells show, and a cell that it was only guessed for. An error is two
/// cells that contradict each other.
pub(super) fn order<'a>(
    cells: impl Iterator<Item = &'a str>,
) -> Result<(DateOrder, Option<&'a str>), (&'a str, &'a str)> {
    let (mut month_first, mut day_first, mut either) = (None, None, None);
    for cell in cells {
        match (read(cell, DateOrder::MonthFirst), read(cell, DateOrder::DayFirst)) {
            (Some(_), None) => month_first = month_first.or(Some(cell)),
            (None, Some(_)) => day_first = day_first.or(Some(cell)),
            (a, b) => either = either.or((a != b).then_some(cell)),
        }
    }
    match (month_first, day_first) {
        (Some(a), Some(b)) => Err((a, b)),
        (Some(_), None) => Ok((DateOrder::MonthFirst, None)),
        (None, Some(_)) => Ok((DateOrder::DayFirst, None)),
        // Those who write a date with points put its day first.
        (None, None) => Ok((
            if either.is_some_and(|cell| cell.matches('.').count() >= 2) {
                DateOrder::DayFirst
            } else {
                DateOrder::MonthFirst
            },
            either,
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_is_the_same_moment() {
        let (zone, expected) = (
            TimeZone::get("America/Chicago").unwrap(),
            "2026-03-08T14:05:00-05:00".parse::<Moment>().unwrap(),
        );
        for cell in [
            "2026-03-08T19:05:00Z",
            "2026-03-08 14:05",
            "3/8/2026 2:05 PM",
            "03/08/26 14:05:00",
            "Sunday, March 8th, 2026 at 2:05 p.m.",
            "08-Mar-26 13:05 CST",
            "2026/03/08 19:05:00+00",
            "1772996700000",
            "46089.586805556",
        ] {
            assert_eq!(
                read(cell, DateOrder::MonthFirst).and_then(|clock| clock.moment(&zone)),
                Some(expected.clone()),
                "{cell}"
            );
        }
        for cell in ["", "soon", "13/13/2026", "2026-02-30", "3/8/2026 25:00", "12", "é:"] {
            assert_eq!(read(cell, DateOrder::MonthFirst), None, "{cell}");
        }
    }

    #[test]
    fn one_plain_cell_settles_a_columns_order() {
        assert_eq!(order(["3/4/2026", "25/4/2026"].into_iter()), Ok((DateOrder::DayFirst, None)));
        assert_eq!(
            order(["4/4/2026", "3/4/2026"].into_iter()),
            Ok((DateOrder::MonthFirst, Some("3/4/2026")))
        );
        assert_eq!(order(["4/25/2026", "25/4/2026"].into_iter()), Err(("4/25/2026", "25/4/2026")));
    }
}
