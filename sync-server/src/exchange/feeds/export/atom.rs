//! Atom with GeoRSS Simple.

use jiff::Timestamp;
use sizeup_shared::place::{Geometry, Position};

use super::Text;
use crate::{
    exchange::feeds::{
        Item, Reader,
        collection::{Column, distinct, identifier, text},
    },
    formats::xml::escape,
};

pub(super) struct Atom {
    id: String,
    heading: String,
    now: Timestamp,
    columns: Vec<Column>,
    elements: Vec<String>,
}

impl Atom {
    pub(super) fn new(reader: &Reader) -> Self {
        let Reader { caller, collection, .. } = reader;
        Self {
            id: escape(&format!("urn:sizeup:{}:{}", caller.incident.info.slug, collection.id)),
            heading: escape(&collection.heading(caller)),
            now: Timestamp::now(),
            columns: collection.columns.clone(),
            elements: distinct(
                &[],
                collection.columns.iter().map(|column| identifier(&column.name)),
            ),
        }
    }
}

impl Text for Atom {
    fn opening(&self) -> String {
        let Self { id, heading, now, .. } = self;
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<feed xmlns=\"http://www.w3.org/2005/Atom\" \
             xmlns:georss=\"http://www.georss.org/georss\" xmlns:sizeup=\"urn:sizeup\">\
             <id>{id}</id><title>{heading}</title><updated>{now:.0}</updated><author><name>Sizeup</name></author>\n"
        )
    }

    fn item(&mut self, item: &Item) -> String {
        let values = item.values(&self.columns);
        let given = || {
            self.elements
                .iter()
                .zip(&values)
                .filter(|(_, value)| !value.is_null())
                .map(|(name, value)| (name, escape(&text(value))))
        };
        let content: Vec<_> = given().map(|(name, value)| format!("{name}: {value}")).collect();
        let elements: String = given()
            .map(|(name, value)| format!("<sizeup:{name}>{value}</sizeup:{name}>"))
            .collect();
        format!(
            "<entry><id>{}:{}</id><title>{}</title><updated>{}</updated><category term=\"{}\"/><content type=\"text\">{}</content>{elements}{}</entry>\n",
            self.id,
            item.id,
            escape(&item.title(&self.columns, &values)),
            item.common("updated_at")
                .as_str()
                .map_or_else(|| format!("{:.0}", self.now), str::to_owned),
            text(item.common("status")),
            content.join("\n"),
            place(item).unwrap_or_default(),
        )
    }

    fn closing(&self) -> &'static str {
        "</feed>\n"
    }
}

/// GeoRSS Simple has no holes and no sets, so a set is given by its largest part.
fn place(item: &Item) -> Option<String> {
    let (kind, positions): (_, Vec<Position>) = match item.shape()? {
        Geometry::Point(_) | Geometry::MultiPoint(_) => {
            ("point", item.anchor().map(|at| vec![vec![at.lon, at.lat]])?)
        }
        Geometry::LineString(line) => ("line", line),
        Geometry::MultiLineString(lines) => ("line", lines.into_iter().max_by_key(Vec::len)?),
        Geometry::Polygon(rings) => ("polygon", rings.into_iter().next()?),
        Geometry::MultiPolygon(all) => (
            "polygon",
            all.into_iter().filter_map(|rings| rings.into_iter().next()).max_by_key(Vec::len)?,
        ),
    };
    let pairs: Vec<_> = positions.iter().map(|at| format!("{} {}", at[1], at[0])).collect();
    Some(format!("<georss:{kind}>{}</georss:{kind}>", pairs.join(" ")))
}
