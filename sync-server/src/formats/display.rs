//! Numbers and times in words.

use jiff::{Timestamp, tz::TimeZone};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// A number, behind however many references a template passes it.
pub(crate) trait Whole {
    fn get(&self) -> i64;
}

impl Whole for i64 {
    fn get(&self) -> i64 {
        *self
    }
}

impl<T: Whole> Whole for &T {
    fn get(&self) -> i64 {
        (**self).get()
    }
}

pub(crate) fn count(number: impl Whole) -> String {
    let digits = number.get().to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// As in "1 site" and "1,200 sites".
pub(crate) fn counted(number: impl Whole, one: &str, many: &str) -> String {
    let number = number.get();
    format!("{} {}", count(number), if number == 1 { one } else { many })
}

/// Cents are shown only if there are any.
pub(crate) fn money(cents: impl Whole) -> String {
    let cents = cents.get();
    if cents % 100 == 0 { format!("${}", count(cents / 100)) } else { exact_money(cents) }
}

pub(crate) fn exact_money(cents: impl Whole) -> String {
    format!("${}.{:02}", count(cents.get() / 100), cents.get() % 100)
}

/// A page's script rewrites this in the incident's zone, or else the reader's.
pub(crate) fn time(time: &Timestamp) -> String {
    time_in(*time, &TimeZone::UTC)
}

pub(crate) fn time_in(time: Timestamp, zone: &TimeZone) -> String {
    time.to_zoned_datetime(zone.clone()).strftime("%b %-d, %Y, %H:%M %Z").to_string()
}

/// Text as one step of an address. It is then safe in JSON and XML too.
pub(crate) fn path_part(text: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
    utf8_percent_encode(text, ESCAPED).to_string()
}

/// As in "a, b and c".
pub(crate) fn list(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_grouped_and_no_cent_is_dropped() {
        assert_eq!([0, 999, 11_988, 100_000].map(count), ["0", "999", "11,988", "100,000"]);
        assert_eq!([123_456_705, 1_250_000].map(money), ["$1,234,567.05", "$12,500"]);
    }
}
