//! Reads a Master Scenario Events List from a spreadsheet.

use std::collections::BTreeSet;

use jiff::{civil::DateTime, tz::Offset};
use sizeup_shared::suggestion;

use crate::{
    exchange::import::place_of_columns,
    formats::{
        sheets::{self, Row},
        typed::{self, slug},
    },
    model::{exercise::Event, forms::catalogue},
};

const HEADER_ROWS: usize = 30;
const MOST_EVENTS: usize = 5_000;
const DAY: i64 = 24 * 3_600;

/// The names by which each column is known, the usual one first.
const COLUMNS: [&[&str]; 10] = [
    &["number", "no", "event-number", "event-no", "inject-number", "inject-no", "item", "id", ""],
    &["time", "scenario-time", "event-time", "inject-time", "designated-scenario-time"],
    &[
        "synopsis",
        "event-synopsis",
        "description",
        "event-description",
        "message",
        "event",
        "inject",
    ],
    &["controller", "responsible-controller", "from"],
    &["player", "intended-player", "players", "recipient", "recipient-player", "team", "to"],
    &[
        "expected-action",
        "action",
        "expected-outcome",
        "expected-response",
        "expected-player-action",
    ],
    &["place", "location", "address", "usng", "coordinates"],
    &["latitude", "lat"],
    &["longitude", "lon", "long", "lng"],
    &["eei", "collection"],
];

type Columns = [Option<u32>; COLUMNS.len()];

fn columns(header: &Row) -> Columns {
    COLUMNS.map(|names| {
        names
            .iter()
            .find_map(|name| header.cells.iter().find(|(_, text)| slug(text) == *name))
            .map(|(column, _)| *column)
    })
}

/// All its faults come at once, each with its row. A `released` event keeps its number.
pub(super) fn read(bytes: &[u8], released: &[Event]) -> Result<Vec<Event>, String> {
    let sheets = sheets::read_sheets(bytes)?;
    let starts = sheets
        .iter()
        .flat_map(|(_, rows)| (0..rows.len().min(HEADER_ROWS)).map(move |index| &rows[index..]));
    let rows =
        starts.into_iter().find(|rows| matches!(columns(&rows[0]), [_, Some(_), Some(_), ..]));
    let rows = rows.ok_or("no row names the columns. It needs at least Time and Synopsis.")?;
    if !(2..=MOST_EVENTS + 1).contains(&rows.len()) {
        return Err(format!("it has {} events; give from 1 to {MOST_EVENTS}.", rows.len() - 1));
    }
    let (columns, mut events, mut faults, mut numbers) =
        (columns(&rows[0]), Vec::new(), Vec::new(), BTreeSet::new());
    for row in &rows[1..] {
        let is_other = |old: &Event, event: &Event| {
            old.number == event.number && old.synopsis != event.synopsis
        };
        match event(row, &columns) {
            Ok((event, _)) if released.iter().any(|old| is_other(old, &event)) => faults.push(format!(
                "row {}: another event has been released with the number {}; give this one a new number",
                row.number, event.number
            )),
            Ok((event, _)) if !event.number.is_empty() && !numbers.insert(event.number.clone()) => faults.push(format!(
                "row {}: an earlier row has the number {}",
                row.number, event.number
            )),
            Ok(event) => events.push(event),
            Err(why) => faults.push(format!("row {}: {why}", row.number)),
        }
    }
    let kinds =
        BTreeSet::from_iter(events.iter().filter_map(|(event, kind)| event.seconds.map(|_| *kind)));
    if kinds.len() > 1 {
        faults.push("its times are written in more than one way; use one of H+1:30, 14:05 and 2026-03-08 14:05".to_owned());
    }
    if !faults.is_empty() {
        faults.truncate(20);
        return Err(format!("{}.", faults.join("; ")));
    }
    let mut events = Vec::from_iter(events.into_iter().map(|(event, _)| event));
    count_from_start(&mut events, kinds.first().copied());
    number_the_rest(&mut events, numbers, released);
    Ok(events)
}

/// A row with no number is a released event if it has its synopsis.
fn number_the_rest(events: &mut [Event], mut taken: BTreeSet<String>, released: &[Event]) {
    let mut free = (1..)
        .map(|number: u32| number.to_string())
        .filter(|number| released.iter().all(|old| old.number != *number));
    for event in events.iter_mut().filter(|event| event.number.is_empty()) {
        let same = released.iter().filter(|old| old.synopsis == event.synopsis);
        let mut numbers = same.map(|old| old.number.clone()).chain(&mut free);
        event.number = numbers.find(|number| taken.insert(number.clone())).unwrap_or_default();
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Told {
    FromStart,
    TimeOfDay,
    Dated,
}

/// With times on a clock, the earliest is the start. One that falls by over half a day is past midnight.
fn count_from_start(events: &mut [Event], told: Option<Told>) {
    let mut last = 0;
    for seconds in events.iter_mut().filter_map(|event| event.seconds.as_mut()) {
        while told == Some(Told::TimeOfDay) && *seconds < last - DAY / 2 {
            *seconds += DAY;
        }
        last = *seconds;
    }
    if let Some(start) = events
        .iter()
        .filter_map(|event| event.seconds)
        .min()
        .filter(|_| told != Some(Told::FromStart))
    {
        events
            .iter_mut()
            .filter_map(|event| event.seconds.as_mut())
            .for_each(|seconds| *seconds -= start);
    }
}

fn event(row: &Row, columns: &Columns) -> Result<(Event, Told), String> {
    let [number, time, synopsis, controller, player, action, place, lat, lon, eei] =
        columns.map(|column| column.map_or("", |column| row.cell(column)));
    if synopsis.is_empty() {
        return Err("it has no synopsis".to_owned());
    }
    let (seconds, told) = match time.to_lowercase().as_str() {
        "" | "manual" | "contingency" => (None, Told::FromStart),
        text => read_time(text).map(|(seconds, told)| (Some(seconds), told)).ok_or_else(|| format!("{time:?} is no time; write H+1:30, 14:05 or 2026-03-08 14:05, or leave it blank to release it by hand"))?,
    };
    let in_place = typed::place(place).ok();
    let at = match place_of_columns(lat, lon)? {
        Some(point) => Some(
            point
                .anchor()
                .ok_or_else(|| format!("latitude {lat} and longitude {lon} are out of range"))?,
        ),
        None => in_place,
    };
    let known =
        catalogue().iter().find(|own| [slug(&own.id), slug(&own.title)].contains(&slug(eei)));
    if known.is_none() && !eei.is_empty() {
        return Err(format!(
            "no EEI is named {eei}{}",
            suggestion(eei, catalogue().iter().map(|own| own.id.as_str()))
        ));
    }
    let players = player
        .split([',', ';', '\n'])
        .map(str::trim)
        .filter(|name| !["", "all", "any", "all-teams", "any-team"].contains(&slug(name).as_str()));
    let event = Event {
        row: row.number,
        number: if number.is_empty() {
            String::new()
        } else {
            typed::label(number).map_err(|why| format!("number: {why}"))?
        },
        seconds,
        synopsis: synopsis.to_owned(),
        controller: controller.to_owned(),
        players: players.map(str::to_owned).collect(),
        action: action.to_owned(),
        site: (in_place.is_none() && !place.is_empty()).then(|| place.to_owned()),
        at,
        eei: known.map(|own| own.id.clone()),
    };
    Ok((event, told))
}

/// `text` is in lower case.
fn read_time(text: &str) -> Option<(i64, Told)> {
    let clock = |text: &str| {
        let parts: Vec<u16> =
            text.split(':').map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
        let is_clock = matches!(parts[..], [_, ..60] | [_, ..60, ..60]);
        is_clock.then(|| {
            parts
                .iter()
                .zip([3_600, 60, 1])
                .map(|(part, unit)| i64::from(*part) * unit)
                .sum::<i64>()
        })
    };
    if let Some((_, rest)) = text
        .split_once('+')
        .filter(|(start, _)| ["", "h", "e", "t", "startex"].contains(&start.trim()))
    {
        // As everywhere in emergency plans, a bare H+4 is in hours.
        let (number, unit) = rest
            .trim()
            .split_at(rest.trim().find(char::is_alphabetic).unwrap_or(rest.trim().len()));
        let counted = || {
            Some(
                i64::from(number.trim().parse::<u16>().ok()?)
                    * match unit.chars().next() {
                        Some('m') => 60,
                        Some('h') | None => 3_600,
                        _ => return None,
                    },
            )
        };
        return Some((clock(rest).or_else(counted)?, Told::FromStart));
    }
    if let Ok(dated) = text.parse::<DateTime>() {
        return Some((Offset::UTC.to_timestamp(dated).ok()?.as_second(), Told::Dated));
    }
    let (digits, half) = text.split_at(text.find(['a', 'p']).unwrap_or(text.len()));
    let military =
        digits.split_at_checked(2).filter(|_| digits.len() == 4 && !digits.contains(':'));
    let seconds =
        clock(&military.map_or(digits.to_owned(), |(hours, minutes)| format!("{hours}:{minutes}")))
            .filter(|seconds| *seconds < DAY)?;
    match half.replace('.', "").as_str() {
        "" => Some(seconds),
        "am" => Some(seconds % (DAY / 2)),
        "pm" => Some(seconds % (DAY / 2) + DAY / 2),
        _ => None,
    }
    .map(|seconds| (seconds, Told::TimeOfDay))
}

#[cfg(test)]
mod tests {
    use sizeup_shared::place::LonLat;

    use super::*;

    fn minutes(times: &[&str]) -> Result<Vec<Option<i64>>, String> {
        let csv = String::from_iter(times.iter().map(|time| format!("{time},Something happens\n")));
        Ok(read(format!("Scenario time,Synopsis\n{csv}").as_bytes(), &[])?
            .iter()
            .map(|event| Some(event.seconds? / 60))
            .collect())
    }

    #[test]
    fn times_count_from_the_start_however_they_are_written() {
        assert_eq!(
            minutes(&["H+0:05", "H+2", "+45 min", ""]).unwrap(),
            [Some(5), Some(120), Some(45), None]
        );
        assert_eq!(minutes(&["2300", "11:30 PM", "00:15"]).unwrap(), [Some(0), Some(30), Some(75)]);
        assert_eq!(
            minutes(&["2026-03-09 08:00", "2026-03-08 08:00"]).unwrap(),
            [Some(1_440), Some(0)]
        );
    }

    #[test]
    fn a_released_event_keeps_its_number_and_no_other_takes_it() {
        let released = &read(b"Time,Synopsis\nH+0,Bridge down\nH+1,Fire", &[]).unwrap()[..1];
        let again = read(b"Time,Synopsis\nH+0,Gas leak\nH+0,Bridge down\nH+1,Fire", released);
        assert_eq!(
            Vec::from_iter(again.unwrap().into_iter().map(|event| event.number)),
            ["2", "1", "3"]
        );
        let fault =
            read(b"No,Time,Synopsis\n1,H+0,Gas leak\n2,H+0,Bridge down", released).unwrap_err();
        assert!(
            fault.starts_with("row 2: another event has been released with the number 1"),
            "{fault}"
        );
    }

    #[test]
    fn places_are_read_as_a_spreadsheet_writes_them() {
        let at = |cells: &str| {
            read(format!("Time;Synopsis;Lat;Lon\nH+0;Fire;{cells}").as_bytes(), &[])
                .map(|events| events[0].at)
        };
        for cells in ["35.5;(90.25)", "35,5;-90,25", "3.55E+01;90.25-"] {
            assert_eq!(at(cells), Ok(Some(LonLat { lon: -90.25, lat: 35.5 })), "{cells}");
        }
        assert!(at("-90.25;35.5").unwrap_err().contains("out of range"));
    }

    #[test]
    fn every_fault_is_named_with_its_row() {
        let faults = minutes(&["soon", "H+1", "09:61", "09:00"]).unwrap_err();
        for words in ["row 2: \"soon\" is no time", "row 4: \"09:61\"", "more than one way"] {
            assert!(faults.contains(words), "{faults}");
        }
    }
}
