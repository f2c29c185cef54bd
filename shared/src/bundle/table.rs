//! Revisions in few bytes: ids and times as small differences, and all else by column, deflated.

use std::collections::BTreeMap;

use jiff::{Timestamp, tz::Offset};
use serde_json::{Map, Value, json};
use uuid::Uuid;

use super::{BundleError, Result, deflate, inflate};
use crate::{Moment, Revision};

/// A version 7 UUID is 48 bits of time, and then these.
const RANDOM_BYTES: usize = 10;
const MOST_TEXT: usize = 2 * 1024 * 1024;
const MOST_CELLS: usize = 500_000;
/// A column's name starts with this if it is an answer's.
const ANSWER: char = '.';
/// The offsets from UTC of `observed_at` and `saved_at`.
const ZONES: &str = " ";

pub(super) fn write(revisions: &[&Revision]) -> Vec<u8> {
    let mut revisions = revisions.to_vec();
    // A revision's id starts with the time of its saving.
    revisions.sort_by_key(|revision| revision.id);
    let (mut bytes, mut columns, mut last) = (Vec::new(), BTreeMap::<_, Vec<_>>::new(), 0);
    put_number(&mut bytes, revisions.len() as i64);
    for (row, revision) in revisions.iter().enumerate() {
        let observed = revision.observed_at.instant().as_millisecond();
        let saved =
            revision.saved_at.as_ref().map_or(observed, |saved| saved.instant().as_millisecond());
        put_number(&mut bytes, observed - std::mem::replace(&mut last, saved));
        put_number(&mut bytes, saved - observed);
        for (id, near) in [(Uuid::from(revision.report), observed), (revision.id.into(), saved)] {
            put_number(&mut bytes, (id.as_u128() >> (8 * RANDOM_BYTES)) as i64 - near);
            bytes.extend(&id.as_bytes()[16 - RANDOM_BYTES..]);
        }
        for (name, value) in cells(revision) {
            columns.entry(name).or_insert_with(|| vec![String::new(); revisions.len()])[row] =
                spell(&value);
        }
    }
    let lines = columns
        .into_iter()
        .map(|(name, cells)| format!("{}\t{}\n", spell(&name.into()), cells.join("\t")));
    bytes.extend(deflate(String::from_iter(lines).as_bytes()));
    bytes
}

fn cells(revision: &Revision) -> impl Iterator<Item = (String, Value)> {
    let mut members = match serde_json::to_value(revision) {
        Ok(Value::Object(members)) => members,
        _ => Map::new(),
    };
    members.retain(|name, _| {
        !["id", "report", "observed_at", "saved_at", "answers"].contains(&name.as_str())
    });
    let zone = |moment: &Moment| moment.offset().seconds();
    members.insert(
        ZONES.to_owned(),
        json!([zone(&revision.observed_at), revision.saved_at.as_ref().map(zone)]),
    );
    members.into_iter().chain(
        revision.answers.iter().map(|(key, value)| (format!("{ANSWER}{key}"), value.clone())),
    )
}

/// Plain text stands for itself, and anything else is JSON after `=`. An empty cell is no value.
fn spell(value: &Value) -> String {
    match value.as_str() {
        Some(text)
            if !text.is_empty() && !text.starts_with('=') && !text.contains(['\t', '\n']) =>
        {
            text.to_owned()
        }
        _ => format!("={value}"),
    }
}

fn read_cell(cell: &str) -> Option<Value> {
    cell.strip_prefix('=').map_or_else(|| Some(cell.into()), |json| serde_json::from_str(json).ok())
}

/// Each revision as JSON, for the reader of batches to check.
pub(super) fn read(mut bytes: &[u8]) -> Result<Vec<Value>> {
    let stamps = read_stamps(&mut bytes).ok_or(BundleError::Unreadable)?;
    let text =
        String::from_utf8(inflate(bytes, MOST_TEXT)?).map_err(|_| BundleError::Unreadable)?;
    if text.split('\t').count() > MOST_CELLS {
        return Err(BundleError::TooLarge);
    }
    read_rows(&text, &stamps).ok_or(BundleError::Unreadable)
}

/// The times of observation and saving, and the ids of report and revision.
type Stamp = ([Timestamp; 2], [Uuid; 2]);

fn read_stamps(bytes: &mut &[u8]) -> Option<Vec<Stamp>> {
    let (mut stamps, mut saved) = (Vec::new(), 0_i64);
    for _ in 0..take_number(bytes)? {
        let observed = saved.checked_add(take_number(bytes)?)?;
        saved = observed.checked_add(take_number(bytes)?)?;
        let mut id = |near: i64| {
            let time = near.checked_add(take_number(bytes)?)?.to_be_bytes();
            Uuid::from_slice(&[&time[2..], bytes.split_off(..RANDOM_BYTES)?].concat()).ok()
        };
        let time = |milliseconds| Timestamp::from_millisecond(milliseconds).ok();
        stamps.push(([time(observed)?, time(saved)?], [id(observed)?, id(saved)?]));
    }
    Some(stamps)
}

fn read_rows(text: &str, stamps: &[Stamp]) -> Option<Vec<Value>> {
    let mut rows = vec![(Map::new(), Map::new()); stamps.len()];
    for line in text.split_terminator('\n') {
        let mut cells = line.split('\t');
        let name = read_cell(cells.next()?)?;
        let name = name.as_str().filter(|name| name.len() <= 1_000)?;
        for ((members, answers), cell) in
            rows.iter_mut().zip(cells).filter(|(_, cell)| !cell.is_empty())
        {
            let (object, key) =
                name.strip_prefix(ANSWER).map_or((members, name), |key| (answers, key));
            object.insert(key.to_owned(), read_cell(cell)?);
        }
    }
    let revisions =
        rows.into_iter().zip(stamps).map(|((mut members, answers), (times, [report, id]))| {
            let zones = members.remove(ZONES)?;
            let moment = |index: usize| {
                let offset =
                    Offset::from_seconds(zones.get(index)?.as_i64()?.try_into().ok()?).ok()?;
                Some(Moment::new(times[index], offset))
            };
            let own = [
                ("id", json!(id)),
                ("report", json!(report)),
                ("observed_at", json!(moment(0)?)),
                ("saved_at", json!(moment(1))),
                ("answers", answers.into()),
            ];
            members.extend(own.map(|(name, value)| (name.to_owned(), value)));
            Some(members.into())
        });
    revisions.collect()
}

/// Zigzag, then seven bits to a byte, the lowest first.
fn put_number(bytes: &mut Vec<u8>, number: i64) {
    let mut rest = ((number << 1) ^ (number >> 63)) as u64;
    while rest >= 0x80 {
        bytes.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    bytes.push(rest as u8);
}

fn take_number(bytes: &mut &[u8]) -> Option<i64> {
    let mut zigzag = 0_u64;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        zigzag |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64));
        }
    }
    None
}
