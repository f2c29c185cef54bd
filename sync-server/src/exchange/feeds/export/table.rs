//! A collection, or one of its repeats, as rows.

use serde_json::{Value, json, value::RawValue};
use wkt::ToWkt;

use super::{
    Text,
    csv::{Line, csv_line},
};
use crate::{
    exchange::feeds::{
        Collection, Item,
        collection::{Column, distinct},
        members::Members,
    },
    formats::shapes,
    model::collection::Type,
};

const PLACE: [(&str, Type); 3] =
    [("longitude", Type::Decimal), ("latitude", Type::Decimal), ("WKT", Type::Text)];
const LINKS: [(&str, Type); 3] =
    [("report", Type::Text), ("row", Type::Integer), ("parent_row", Type::Integer)];

pub(super) struct Table {
    pub(super) name: String,
    pub(super) header: Vec<(String, Type)>,
    /// The whole collection's columns, and the indexes of those that are this table's.
    columns: Vec<Column>,
    own: Vec<usize>,
    repeat: Option<String>,
}

impl Table {
    /// The collection's own, then one for each repeat.
    pub(super) fn all(collection: &Collection) -> Vec<Self> {
        let mut repeats = vec![None];
        for Column { repeat, .. } in &collection.columns {
            if !repeats.contains(repeat) {
                repeats.push(repeat.clone());
            }
        }
        repeats.into_iter().map(|repeat| Self::new(collection, repeat)).collect()
    }

    fn new(collection: &Collection, repeat: Option<String>) -> Self {
        let columns = collection.columns.clone();
        let own: Vec<_> =
            (0..columns.len()).filter(|&index| columns[index].repeat == repeat).collect();
        let (before, after): (&[_], &[_]) =
            if repeat.is_some() { (&LINKS, &[]) } else { (&[("id", Type::Text)], &PLACE) };
        let prefix = repeat.as_ref().map(|repeat| format!("{repeat}/")).unwrap_or_default();
        let names = own.iter().map(|&index| {
            columns[index].name.strip_prefix(&prefix).unwrap_or(&columns[index].name).to_owned()
        });
        let taken: Vec<_> =
            before.iter().chain(after).map(|(name, _)| *name).chain(["fid", "geom"]).collect();
        let named = distinct(&taken, names)
            .into_iter()
            .zip(own.iter().map(|&index| columns[index].item_kind));
        let fixed = |fixed: &[(&str, Type)]| {
            fixed.iter().map(|(name, kind)| (name.to_string(), *kind)).collect::<Vec<_>>()
        };
        let header = fixed(before).into_iter().chain(named).chain(fixed(after)).collect();
        let name = repeat.as_ref().map_or(collection.id.clone(), |repeat| {
            format!("{}.{}", collection.id, repeat.replace('/', "."))
        });
        Self { name, header, columns, own, repeat }
    }

    pub(super) fn repeat(&self) -> Option<&str> {
        self.repeat.as_deref()
    }

    /// A repeat's rows are numbered from 1 through the whole report.
    pub(super) fn rows(&self, item: &Item) -> Vec<Vec<Value>> {
        let mut values = item.values(&self.columns);
        let Some(repeat) = &self.repeat else {
            let own = self.own.iter().map(|&index| values[index].take());
            return vec![[json!(item.id)].into_iter().chain(own).chain(place(item)).collect()];
        };
        let list = |value: &Value| {
            value
                .as_str()
                .and_then(|json| serde_json::from_str::<Vec<Value>>(json).ok())
                .unwrap_or_default()
        };
        // A repeat inside another has, for each row of that one, the number of its own.
        let counts = self
            .columns
            .iter()
            .position(|column| column.name == *repeat)
            .map(|index| list(&values[index]))
            .unwrap_or_default();
        let mut parents = (1..).zip(counts).flat_map(|(parent, rows)| {
            std::iter::repeat_n(parent, rows.as_u64().unwrap_or(0) as usize)
        });
        let lists: Vec<_> = self.own.iter().map(|&index| list(&values[index])).collect();
        let rows = (0..lists.iter().map(Vec::len).max().unwrap_or(0)).map(|row| {
            let own = lists.iter().map(|list| list.get(row).cloned().unwrap_or_default());
            [json!(item.id), json!(row + 1), json!(parents.next())].into_iter().chain(own).collect()
        });
        rows.collect()
    }
}

impl Text for Table {
    /// The byte order mark tells Excel that it is UTF-8.
    fn opening(&self) -> String {
        format!(
            "\u{feff}{}",
            csv_line(&self.header.iter().map(|(name, _)| json!(name)).collect::<Vec<_>>())
        )
    }

    fn item(&mut self, item: &Item) -> String {
        if self.repeat.is_some() {
            return self.rows(item).iter().map(|row| csv_line(row)).collect();
        }
        // The same as its one row, without building a value for each answer.
        let (mut line, mut members) =
            (Line(String::with_capacity(1_024)), Members::<&RawValue>::of(&item.own));
        line.text(&item.id);
        for &index in &self.own {
            match item.common.get(index) {
                Some(value) => line.value(value),
                None => line.json(
                    members.find(&self.columns[index].name).map_or("null", |json| json.get()),
                ),
            }
        }
        place(item).iter().for_each(|value| line.value(value));
        line.end()
    }

    fn closing(&self) -> &'static str {
        ""
    }
}

/// The cells of [`PLACE`].
fn place(item: &Item) -> [Value; PLACE.len()] {
    let at = item.anchor();
    let is_point = item.report.as_ref().is_some_and(|report| report.bounds.is_none());
    let wkt = match at.filter(|_| is_point) {
        Some(at) => Some(format!("POINT({} {})", at.lon, at.lat)),
        None => item.shape().map(|shape| shapes::to_geo(&shape).wkt_string()),
    };
    [at.map(|at| at.lon).into(), at.map(|at| at.lat).into(), wkt.into()]
}
