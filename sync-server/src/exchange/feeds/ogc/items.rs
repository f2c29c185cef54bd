//! Pages of features. The next page starts after a site's number, so arrivals shift nothing.

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::{JSON_TYPE, Links};
use crate::{
    exchange::feeds::{
        Item, Parameters, Reader,
        area::Area,
        collection::{Column, instant, text},
        geojson,
    },
    model::{
        collection::Type,
        error::{Error, Result},
    },
    store::Db,
};

pub(super) const USUAL: usize = 100;
pub(super) const MOST: usize = 10_000;
/// The parameters that are no filter on a property.
pub(super) const STANDARD: [&str; 8] =
    ["limit", "bbox", "datetime", "after", "offset", "review", "token", "f"];

struct Filter {
    area: Option<Area>,
    times: Option<(Timestamp, Timestamp)>,
    /// Each with the index of its column.
    values: Vec<(usize, String)>,
}

impl Filter {
    fn new(parameters: &Parameters, columns: &[Column]) -> Result<Self> {
        let own = parameters.0.iter().filter(|(name, _)| !STANDARD.contains(&name.as_str()));
        let values = own.map(|(name, value)| {
            let column = columns.iter().position(|column| column.name == *name);
            column.map(|column| (column, value.clone())).ok_or_else(|| {
                Error::Invalid(format!(
                    "{name} is neither a parameter nor a property of this collection."
                ))
            })
        });
        Ok(Self {
            area: parameters.get("bbox").map(area).transpose()?,
            times: parameters.get("datetime").map(times).transpose()?,
            values: values.collect::<Result<_>>()?,
        })
    }

    fn is_empty(&self) -> bool {
        self.area.is_none() && self.times.is_none() && self.values.is_empty()
    }

    /// As the standard says, a feature with no place or time passes a filter on it.
    fn passes(&self, item: &Item, columns: &[Column]) -> bool {
        let is_in_time = |(from, to)| {
            item.common("observed_at")
                .as_str()
                .and_then(instant)
                .is_none_or(|at| from <= at && at <= to)
        };
        let has_values = || {
            let values = item.values(columns);
            self.values.iter().all(|(column, wanted)| {
                match (&values[*column], columns[*column].kind) {
                    (Value::Number(number), _) => wanted.parse().ok() == number.as_f64(),
                    (Value::String(time), Type::Time) => instant(time) == instant(wanted),
                    (Value::Bool(flag), _) => {
                        *wanted == flag.to_string() || *wanted == u8::from(*flag).to_string()
                    }
                    (value, _) => text(value) == *wanted,
                }
            })
        };
        self.times.is_none_or(is_in_time)
            && self.area.as_ref().and_then(|area| area.holds(item)).unwrap_or(true)
            && (self.values.is_empty() || has_values())
    }
}

fn area(text: &str) -> Result<Area> {
    match text
        .split(',')
        .map(|part| part.trim().parse())
        .collect::<Result<Vec<f64>, _>>()
        .as_deref()
    {
        Ok(&[west, south, east, north] | &[west, south, _, east, north, _]) => {
            Area::new([west, south, east, north])
        }
        _ => Err(Error::Invalid("bbox must be west, south, east and north, in degrees.".into())),
    }
}

/// An instant, a day, or two of those round a slash, either of which may be `..`.
fn times(text: &str) -> Result<(Timestamp, Timestamp)> {
    // A plus that was not escaped arrives as a space.
    let text = text.replace(' ', "+");
    let (from, to) = text.split_once('/').unwrap_or((&text, &text));
    let end = |text: &str, open| if matches!(text, "" | "..") { Some(open) } else { instant(text) };
    let rest_of_day =
        SignedDuration::from_millis(if to.len() == "2026-03-08".len() { 86_399_999 } else { 0 });
    let span = end(from, Timestamp::MIN)
        .zip(end(to, Timestamp::MAX).and_then(|to| to.checked_add(rest_of_day).ok()));
    span.filter(|(from, to)| from <= to).ok_or_else(|| {
        Error::Invalid(
            "datetime must be a time such as 2026-03-08T20:05:00Z, or two in order round a slash."
                .into(),
        )
    })
}

/// Only the first page says how many match, since that takes reading them all.
pub(crate) fn items(db: &mut Db, mut reader: Reader, links: &Links<'_>) -> Result<String> {
    let (parameters, columns) = (links.parameters, reader.collection.columns.clone());
    let (filter, limit) =
        (Filter::new(parameters, &columns)?, parameters.count("limit")?.unwrap_or(USUAL).min(MOST));
    if limit == 0 {
        return Err(Error::Invalid("limit must be at least 1.".into()));
    }
    (reader.after, reader.query.near) = (
        parameters.count("after")?.unwrap_or(0) as i64,
        filter.area.as_ref().and_then(Area::bounds),
    );
    let (is_first, mut skip) = (reader.after == 0, parameters.count("offset")?.unwrap_or(0));
    let known = if is_first && filter.is_empty() { reader.count(db)? } else { None };
    if known.is_some() {
        skip = reader.skip(db, skip)?;
    }

    let (mut page, mut matched) = (Vec::new(), 0);
    reader.each(db, |item| {
        if filter.passes(&item, &columns) {
            matched += 1;
            page.extend((matched > skip && page.len() < limit).then_some(item));
        }
        Ok(matched <= skip + limit || (is_first && known.is_none()))
    })?;

    let path = format!("/collections/{}", reader.collection.id);
    let link = |relation: &str, keeps: fn(&str) -> bool, more: &[(&str, &str)]| json!({"href": parameters.address(&format!("{}{path}/items", links.root), keeps, more), "rel": relation, "type": geojson::MEDIA_TYPE});
    let mut all = vec![link("self", |_| true, &[]), links.to(&path, "collection", JSON_TYPE)];
    if let Some(last) = page.last().filter(|_| matched > skip + limit) {
        all.push(link(
            "next",
            |name| !matches!(name, "after" | "offset"),
            &[("after", &last.number.to_string())],
        ));
    }
    let total = if is_first {
        format!(r#""numberMatched":{},"#, known.unwrap_or(matched))
    } else {
        String::new()
    };
    Ok(format!(
        r#"{}{}],{total}"numberReturned":{},"links":{}}}"#,
        geojson::opening(&reader.collection.id, &reader.caller.incident.info),
        page.iter().map(geojson::feature).collect::<Vec<_>>().join(",\n"),
        page.len(),
        Value::from(all)
    ))
}

pub(crate) fn item(db: &mut Db, mut reader: Reader, id: &str, links: &Links<'_>) -> Result<String> {
    let item = reader
        .with_id(db, id)?
        .ok_or_else(|| Error::NotFound("This collection has no such feature.".into()))?;
    let path = format!("/collections/{}", reader.collection.id);
    let all = json!([
        links.to(&format!("{path}/items/{}", item.id), "self", geojson::MEDIA_TYPE),
        links.to(&path, "collection", JSON_TYPE)
    ]);
    let mut feature = geojson::feature(&item);
    feature.pop();
    Ok(format!(r#"{feature},"links":{all}}}"#))
}
