//! Numbers, times and places in words.

use jiff::Timestamp;
use sizeup_shared::CountyFips;

use crate::counties::counties;

pub(super) fn count(number: &i64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// To the nearest dollar.
pub(super) fn money(cents: &i64) -> String {
    format!("${}", count(&(cents.saturating_add(50) / 100)))
}

/// The page's script rewrites this in the reader's own zone.
pub(super) fn time(time: &Timestamp) -> String {
    time.strftime("%b %-d, %Y, %H:%M UTC").to_string()
}

pub(super) fn county(fips: &Option<CountyFips>) -> String {
    match fips.as_ref().and_then(|fips| counties().get(fips)) {
        Some(county) => format!("{}, {}", county.name, county.state),
        None => "No county".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_grouped() {
        assert_eq!([0, 999, 11_988, 100_000].map(|n| count(&n)), ["0", "999", "11,988", "100,000"]);
        assert_eq!(money(&123_456_750), "$1,234,568");
    }
}
