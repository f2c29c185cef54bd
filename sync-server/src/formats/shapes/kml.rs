//! KML's placemarks.

use roxmltree::Node;
use sizeup_shared::{
    form::Table,
    place::{Geometry, Position},
};

use super::Layer;
use crate::formats::xml::{self, named, text};

/// A KMZ may hold a document for each layer.
pub(super) fn read(sources: &[String]) -> Result<Layer, String> {
    let documents = sources.iter().map(|source| xml::parse(source.trim_start()));
    let documents = documents.collect::<Result<Vec<_>, _>>()?;
    if documents.iter().any(|document| document.root_element().tag_name().name() != "kml") {
        return Err(
            "it is XML or HTML, but not KML. If it is a table, save it as .xlsx or CSV".to_owned()
        );
    }
    let (mut columns, mut rows, mut geometries) = (Vec::new(), Vec::new(), Vec::new());
    for placemark in documents.iter().flat_map(|document| named(document.root(), "Placemark")) {
        let own = placemark.children().filter(|child| {
            matches!(child.tag_name().name(), "name" | "description" | "address" | "TimeStamp")
        });
        let own = own.map(|child| (child.tag_name().name(), text(child)));
        let data = named(placemark, "Data").filter_map(|data| {
            Some((data.attribute("name")?, named(data, "value").map(text).collect()))
        });
        let simple = named(placemark, "SimpleData")
            .filter_map(|data| Some((data.attribute("name")?, text(data))));
        let mut row = Vec::new();
        for (name, value) in own.chain(data).chain(simple) {
            let column = columns.iter().position(|column| column == name).unwrap_or_else(|| {
                columns.push(name.to_owned());
                columns.len() - 1
            });
            row.resize(row.len().max(column + 1), String::new());
            row[column] = value;
        }
        rows.push(row);
        geometries.push(geometry(placemark));
    }
    Ok(Layer { table: Table { columns, rows }, geometries })
}

fn line(node: Node<'_, '_>) -> Result<Vec<Position>, String> {
    let listed = named(node, "coordinates").map(text).collect::<String>().replace(", ", ",");
    let positions = listed
        .split_whitespace()
        .map(|position| position.split(',').take(2).map(str::parse).collect());
    positions
        .collect::<Result<_, _>>()
        .map_err(|_| format!("its coordinates are not numbers: {listed:.60}"))
}

/// An area that comes with a point for its label is the area.
fn geometry(placemark: Node<'_, '_>) -> Result<Option<Geometry>, String> {
    let polygons =
        named(placemark, "Polygon").map(|polygon| named(polygon, "LinearRing").map(line).collect());
    let mut polygons: Vec<_> = polygons.collect::<Result<_, _>>()?;
    let mut lines: Vec<_> = named(placemark, "LineString").map(line).collect::<Result<_, _>>()?;
    let mut points = named(placemark, "Point").map(line).collect::<Result<Vec<_>, _>>()?.concat();
    Ok(match (polygons.len(), lines.len(), points.len()) {
        (1, ..) => polygons.pop().map(Geometry::Polygon),
        (2.., ..) => Some(Geometry::MultiPolygon(polygons)),
        (_, 1, _) => lines.pop().map(Geometry::LineString),
        (_, 2.., _) => Some(Geometry::MultiLineString(lines)),
        (.., 2..) => Some(Geometry::MultiPoint(points)),
        _ => points.pop().map(Geometry::Point),
    })
}
