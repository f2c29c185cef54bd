//! Sites by the time of their assessment, as the bars of a chart. Pure.

use jiff::{Span, Timestamp, ToSpan, ZonedDateTime, tz::TimeZone};
use sizeup_shared::eei::Status;

const MOST_BARS: i64 = 30;
const FEWEST_BARS: i64 = 6;

pub(crate) struct Trend {
    pub(crate) unit: &'static str,
    pub(crate) bars: Vec<Bar>,
    pub(crate) tallest: i64,
}

pub(crate) struct Bar {
    pub(crate) label: String,
    /// In the order of `Status::ALL`.
    sites: [i64; 5],
}

impl Bar {
    pub(crate) fn total(&self) -> i64 {
        self.sites.iter().sum()
    }

    /// Each status that it has, with its sites and those under it; the worst is at the foot.
    pub(crate) fn parts(&self) -> Vec<(Status, i64, i64)> {
        let parts =
            Status::ALL.iter().zip(self.sites).enumerate().filter(|(_, (_, sites))| *sites > 0);
        parts
            .map(|(index, (status, sites))| (*status, sites, self.sites[..index].iter().sum()))
            .collect()
    }
}

/// The bars end with the latest assessment. The first also holds whatever is older.
pub(crate) fn of(hours: &[(Timestamp, Status, i64)], zone: &TimeZone) -> Option<Trend> {
    let times = || hours.iter().map(|(hour, ..)| *hour);
    let (first, last) = (times().min()?, times().max()?.to_zoned_datetime(zone.clone()));
    let span = last.timestamp().duration_since(first).as_hours();
    let (unit, step, needed, pattern, end): (_, Span, _, _, ZonedDateTime) = match span {
        ..MOST_BARS => ("hour", 1.hour(), span + 1, "%b %-d, %H:%M %Z", last),
        MOST_BARS..720 => ("day", 1.day(), span / 24 + 2, "%b %-d", last.start_of_day().ok()?),
        _ => ("week", 1.week(), span / 168 + 2, "%b %-d, %Y", last.start_of_day().ok()?),
    };
    let starts = (0..needed.clamp(FEWEST_BARS, MOST_BARS))
        .rev()
        .map(|back| end.checked_sub(step.checked_mul(back).ok()?).ok());
    let starts: Vec<_> = starts.collect::<Option<_>>()?;
    let mut bars: Vec<_> = starts
        .iter()
        .map(|start| Bar { label: start.strftime(pattern).to_string(), sites: [0; 5] })
        .collect();
    if first < starts[0].timestamp() {
        bars[0].label += " and before";
    }
    for &(hour, status, sites) in hours {
        bars[starts.partition_point(|start| start.timestamp() <= hour).saturating_sub(1)].sites
            [status as usize] += sites;
    }
    Some(Trend { unit, tallest: bars.iter().map(Bar::total).max()?, bars })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_are_those_of_the_incidents_zone_and_every_site_is_in_a_bar() {
        let hours = [("2026-03-06T12:00Z", 1), ("2026-03-09T04:00Z", 2), ("2026-03-09T05:00Z", 4)];
        let hours = hours.map(|(hour, sites)| (hour.parse().unwrap(), Status::Red, sites));
        let trend = of(&hours, &TimeZone::get("America/Chicago").unwrap()).unwrap();
        let bars: Vec<_> = trend
            .bars
            .iter()
            .filter(|bar| bar.total() > 0)
            .map(|bar| (bar.label.as_str(), bar.total()))
            .collect();
        assert_eq!(bars, [("Mar 6", 1), ("Mar 8", 2), ("Mar 9", 4)]);
    }
}
