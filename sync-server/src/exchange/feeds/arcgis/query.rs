//! A layer's `query`.

use std::{cmp::Ordering, collections::BTreeSet};

use serde_json::{Value, json};
use sizeup_shared::place::Geometry;

use super::{
    Answer, PAGE,
    condition::{Condition, order},
    geometry::{self, System},
    layer::{Field, Layer, OBJECT_ID, find},
    statistics::Groups,
};
use crate::{
    exchange::feeds::{Item, Parameters, Reader, area::Area},
    formats::shapes,
    model::error::{Error, Result},
    store::Db,
};

/// Some clients take no notice when they get fewer than they asked for, so more is refused.
const MOST: usize = 50_000;

struct Row {
    values: Vec<Value>,
    shape: Option<Geometry>,
}

/// Which features a query is about.
struct Selection<'a> {
    reader: Reader,
    layer: &'a Layer<'a>,
    condition: Option<Condition>,
    area: Option<Area>,
    numbers: Option<BTreeSet<i64>>,
}

impl Selection<'_> {
    fn is_everything(&self) -> bool {
        self.condition.is_none() && self.area.is_none() && self.numbers.is_none()
    }

    /// In the order of their object ids, for as long as `visit` gives true.
    fn each(&mut self, db: &mut Db, mut visit: impl FnMut(Row) -> bool) -> Result<()> {
        let mut offer = |item: Item| {
            if self.area.as_ref().is_some_and(|area| area.holds(&item) != Some(true)) {
                return true;
            }
            let values = self.layer.values(&item);
            self.condition.as_ref().is_some_and(|condition| !condition.holds(&values))
                || visit(Row { values, shape: item.shape() })
        };
        let Some(numbers) = &self.numbers else {
            return self.reader.each(db, |item| Ok(offer(item)));
        };
        for &number in numbers {
            if self.reader.numbered(db, number)?.is_some_and(|item| !offer(item)) {
                break;
            }
        }
        Ok(())
    }

    fn totals(&mut self, db: &mut Db, parameters: &Parameters, system: System) -> Result<Value> {
        let (wants_count, wants_extent) =
            (parameters.is("returnCountOnly"), parameters.is("returnExtentOnly"));
        if wants_count
            && !wants_extent
            && self.is_everything()
            && let Some(count) = self.reader.count(db)?
        {
            return Ok(json!({"count": count}));
        }
        let (mut numbers, mut bounds) = (Vec::new(), None);
        self.each(db, |row| {
            numbers.extend(row.values[0].as_i64());
            bounds = row
                .shape
                .as_ref()
                .and_then(shapes::bounds)
                .into_iter()
                .chain(bounds)
                .reduce(shapes::union);
            true
        })?;
        Ok(match (wants_count, wants_extent) {
            (_, true) => json!({"count": numbers.len(), "extent": system.extent(bounds)}),
            (true, _) => json!({"count": numbers.len()}),
            _ => json!({"objectIdFieldName": OBJECT_ID, "objectIds": numbers}),
        })
    }
}

fn indexes(fields: &[Field], list: Option<&str>) -> Result<Vec<usize>> {
    let names: Vec<_> = list.into_iter().flat_map(|list| list.split(',')).map(str::trim).collect();
    if names.contains(&"*") {
        Ok((0..fields.len()).collect())
    } else {
        names.iter().map(|name| find(fields, name)).collect()
    }
}

/// Each field's index, and whether it descends.
struct Order(Vec<(usize, bool)>);

impl Order {
    fn new(fields: &[Field], parameters: &Parameters) -> Result<Self> {
        let terms = parameters
            .get("orderByFields")
            .into_iter()
            .flat_map(|list| list.split(','))
            .map(|term| {
                let (name, way) = term.trim().split_once(' ').unwrap_or((term, "asc"));
                let descends =
                    ["asc", "desc"].iter().position(|word| way.trim().eq_ignore_ascii_case(word));
                Ok((
                    find(fields, name)?,
                    descends.ok_or_else(|| {
                        Error::Invalid(format!("orderByFields cannot use {way}."))
                    })? == 1,
                ))
            });
        terms.collect::<Result<_>>().map(Self)
    }

    /// Ties are settled by the fields in their order, so that pages never overlap.
    fn sort(&self, rows: &mut [Row]) {
        rows.sort_by(|a, b| {
            let terms =
                self.0.iter().copied().chain((0..a.values.len()).map(|index| (index, false)));
            let mut verdicts = terms.map(|(index, descends)| {
                if descends {
                    order(&b.values[index], &a.values[index])
                } else {
                    order(&a.values[index], &b.values[index])
                }
            });
            verdicts.find(|verdict| verdict.is_ne()).unwrap_or(Ordering::Equal)
        });
    }
}

pub(super) fn run(
    db: &mut Db,
    mut reader: Reader,
    layer: &Layer<'_>,
    parameters: &Parameters,
) -> Result<Answer> {
    if let Some(name) = ["having", "havingClause", "time", "text", "fullText"]
        .into_iter()
        .find(|name| parameters.get(name).is_some())
    {
        return Err(Error::Invalid(format!("This service does not take {name}. Use where.")));
    }
    let (mut fields, system, area) =
        (layer.fields(), System::named(parameters.get("outSR"))?, geometry::area(parameters)?);
    let numbers = parameters.get("objectIds").map(|list| {
        list.trim_matches(['[', ']']).split(',').map(|number| number.trim().parse()).collect()
    });
    let numbers = numbers.transpose().map_err(|_: std::num::ParseIntError| {
        Error::Invalid("objectIds must be whole numbers.".into())
    })?;
    reader.query.near = area.as_ref().and_then(Area::bounds);
    let condition = Condition::parse(parameters.get("where").unwrap_or("1=1"), &fields)?;
    let mut selection = Selection { reader, layer, condition, area, numbers };

    let (mut skip, count) = (
        parameters.count("resultOffset")?.unwrap_or(0),
        parameters.count("resultRecordCount")?.unwrap_or(PAGE),
    );
    let (statistics, is_distinct) = (
        parameters.get("outStatistics").filter(|list| *list != "[]"),
        parameters.is("returnDistinctValues"),
    );
    let mut shown = indexes(
        &fields,
        parameters.get("outFields").filter(|_| statistics.is_none()).or(Some("*")),
    )?;
    let (mut rows, is_grouped) = (Vec::new(), statistics.is_some() || is_distinct);
    if is_grouped {
        let by = if statistics.is_some() {
            indexes(&fields, parameters.get("groupByFieldsForStatistics"))?
        } else {
            shown
        };
        let mut groups = Groups::new(&fields, by, statistics)?;
        selection.each(db, |row| {
            groups.add(&row.values);
            true
        })?;
        rows.extend(groups.rows().map(|values| Row { values, shape: None }));
        if parameters.is("returnCountOnly") {
            return Ok(Answer::Json(json!({"count": rows.len()})));
        }
        (shown, fields) = ((0..groups.fields.len()).collect(), groups.fields);
        Order::new(&fields, parameters)?.sort(&mut rows);
    } else if ["returnCountOnly", "returnExtentOnly", "returnIdsOnly"]
        .iter()
        .any(|name| parameters.is(name))
    {
        return selection.totals(db, parameters, system).map(Answer::Json);
    } else {
        let order = Order::new(&fields, parameters)?;
        let is_natural = order.0.first().is_none_or(|first| *first == (0, false));
        if is_natural && selection.is_everything() {
            skip = selection.reader.skip(db, skip)?;
        }
        let (mut passed, wanted) = (0, skip + count.min(MOST) + 1);
        selection.each(db, |row| {
            passed += 1;
            rows.extend((!is_natural || passed > skip).then_some(row));
            if rows.len() > 2 * wanted {
                order.sort(&mut rows);
                rows.truncate(wanted);
            }
            !is_natural || passed < wanted
        })?;
        order.sort(&mut rows);
        skip *= usize::from(!is_natural);
    }
    let left = rows.len().saturating_sub(skip);
    if left.min(count) > MOST {
        return Err(Error::Invalid(format!("resultRecordCount can be at most {MOST}.")));
    }
    let with_shapes = !is_grouped
        && !parameters
            .get("returnGeometry")
            .is_some_and(|value| value.eq_ignore_ascii_case("false"));
    let page = rows.into_iter().skip(skip).take(count).map(|Row { values, shape }| {
        let attributes = Value::from_iter(
            shown.iter().map(|&index| (fields[index].name.clone(), values[index].clone())),
        );
        (
            values.first().cloned().filter(|_| !is_grouped),
            attributes,
            shape.filter(|_| with_shapes).map(|shape| system.projected(shape)),
        )
    });
    if parameters.get("f").is_some_and(|format| format.eq_ignore_ascii_case("geojson")) {
        let features = page.map(|(id, properties, shape)| json!({"type": "Feature", "id": id, "geometry": shape, "properties": properties}));
        let more = json!({"exceededTransferLimit": left > count});
        return Ok(Answer::GeoJson(
            json!({"type": "FeatureCollection", "exceededTransferLimit": left > count, "properties": more, "features": features.collect::<Vec<_>>()}),
        ));
    }
    let features = page.map(|(_, attributes, shape)| {
        Value::from_iter(
            [("attributes", attributes)]
                .into_iter()
                .chain(shape.map(|shape| ("geometry", geometry::spelled(shape)))),
        )
    });
    Ok(Answer::Json(json!({
        "objectIdFieldName": OBJECT_ID, "globalIdFieldName": "", "geometryType": layer.geometry_type(), "spatialReference": system.reference(),
        "fields": shown.iter().map(|&index| fields[index].describe()).collect::<Vec<_>>(),
        "exceededTransferLimit": left > count, "features": features.collect::<Vec<_>>(),
    })))
}
