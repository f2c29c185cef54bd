//! A layer: one collection's features of one shape, with their fields and symbols.

use serde_json::{Value, json};
use sizeup_shared::eei::{Shape, Status};

use super::{
    PAGE, VERSION,
    geometry::{System, WORLD},
};
use crate::{
    exchange::feeds::{
        Collection,
        collection::{distinct, identifier},
        colour,
    },
    formats::xml,
    model::{
        access::Caller,
        collection::Type,
        error::{Error, Result},
        query::{CollectionStats, Term},
    },
};

pub(super) const OBJECT_ID: &str = "OBJECTID";
/// Layer ids are a collection's number times this, plus the shape.
const IDS_EACH: usize = 4;

#[derive(Clone)]
pub(super) struct Field {
    pub(super) name: String,
    pub(super) kind: Type,
    pub(super) term: Term,
}

impl Field {
    pub(super) fn describe(&self) -> Value {
        let (kind, length) = match self.kind {
            _ if self.name == OBJECT_ID => ("OID", None),
            Type::Text => ("String", Some(20_000)),
            Type::Integer => ("Integer", None),
            Type::Decimal => ("Double", None),
            Type::Flag => ("SmallInteger", None),
            Type::Time => ("Date", Some(8)),
        };
        let mut field = json!({"name": self.name, "alias": self.name, "type": format!("esriFieldType{kind}"), "nullable": kind != "OID", "editable": false, "domain": null});
        length.into_iter().for_each(|length| field["length"] = length.into());
        field
    }
}

/// The index of the field with that name, in any case.
pub(super) fn find(fields: &[Field], name: &str) -> Result<usize> {
    let name = name.trim().trim_matches('"');
    fields
        .iter()
        .position(|field| field.name.eq_ignore_ascii_case(name))
        .ok_or_else(|| Error::Invalid(format!("This layer has no field named {name}.")))
}

pub(super) struct Layer<'a> {
    pub(super) collection: &'a Collection,
    pub(super) shape: Shape,
}

impl<'a> Layer<'a> {
    /// One for each shape that the collection is expected to hold, or does.
    pub(super) fn all(collection: &'a Collection, holdings: &[CollectionStats]) -> Vec<Self> {
        collection
            .shapes_held(holdings)
            .into_iter()
            .map(|shape| Self { collection, shape })
            .collect()
    }

    pub(super) fn numbered(collections: &'a [Collection], id: usize) -> Option<Self> {
        let collection =
            collections.iter().find(|collection| collection.number == id / IDS_EACH)?;
        let shape = *Shape::ALL.get(id % IDS_EACH)?;
        (collection.is_of_reports() || collection.shapes.contains(&shape))
            .then_some(Self { collection, shape })
    }

    fn holding<'h>(&self, holdings: &'h [CollectionStats]) -> Option<&'h CollectionStats> {
        holdings
            .iter()
            .find(|holding| holding.collection == self.collection.id && holding.shape == self.shape)
    }

    pub(super) fn geometry_type(&self) -> &'static str {
        match self.shape {
            Shape::Point => "esriGeometryPoint",
            Shape::Line => "esriGeometryPolyline",
            Shape::Polygon => "esriGeometryPolygon",
        }
    }

    pub(super) fn fields(&self, caller: &Caller) -> Vec<Field> {
        let columns = self.collection.columns.iter().map(|column| identifier(&column.name));
        let names = [OBJECT_ID.to_owned()].into_iter().chain(distinct(&[OBJECT_ID], columns));
        let terms = self.collection.terms(caller.incident.info.exercise);
        names.zip(terms).map(|(name, term)| Field { name, kind: term.kind(), term }).collect()
    }

    pub(super) fn id(&self) -> usize {
        self.collection.number * IDS_EACH + self.shape as usize
    }

    pub(super) fn entry(&self) -> Value {
        let Collection { id, shapes, .. } = self.collection;
        let name = if shapes.first() == Some(&self.shape) {
            id.clone()
        } else {
            format!("{id} ({}s)", self.shape)
        };
        json!({
            "id": self.id(), "name": name, "type": "Feature Layer", "geometryType": self.geometry_type(),
            "parentLayerId": -1, "subLayerIds": null, "defaultVisibility": self.collection.eei.is_some(), "minScale": 0, "maxScale": 0,
        })
    }

    pub(super) fn describe(&self, caller: &Caller, holdings: &[CollectionStats]) -> Value {
        let label = |status: Status| {
            self.collection.eei.and_then(|eei| eei.meanings.of(status)).unwrap_or(status.label())
        };
        let symbols: Vec<_> = Status::ALL.iter().map(|&status| json!({"value": status, "label": label(status), "symbol": self.symbol(status)})).collect();
        let mut described = json!({
            "currentVersion": VERSION, "description": xml::escape(&self.collection.heading(caller)), "copyrightText": "",
            "objectIdField": OBJECT_ID, "globalIdField": "", "displayField": "status", "typeIdField": "", "types": [], "templates": [],
            "relationships": [], "fields": self.fields(caller).iter().map(Field::describe).collect::<Vec<_>>(),
            "extent": System::Degrees.extent(self.holding(holdings).and_then(|holding| holding.bounds).or(Some(WORLD))),
            "drawingInfo": {"renderer": {"type": "uniqueValue", "field1": "status", "uniqueValueInfos": symbols}},
            "capabilities": "Query", "supportedQueryFormats": "JSON, geoJSON", "maxRecordCount": PAGE,
            "hasAttachments": self.collection.is_of_reports(), "hasZ": false, "hasM": false, "htmlPopupType": "esriServerHTMLPopupTypeNone",
            "supportsStatistics": true, "supportsAdvancedQueries": true, "useStandardizedQueries": true,
            "advancedQueryCapabilities": {
                "supportsPagination": true, "supportsOrderBy": true, "supportsStatistics": true, "supportsDistinct": true,
                "supportsReturningQueryExtent": true, "supportsQueryAttachments": true, "supportsPaginationOnAggregatedQueries": true,
                "supportsQueryWithDistance": true, "supportsSqlExpression": true, "supportsDisjointSpatialRel": true,
            },
        });
        self.entry()
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(name, value)| described[name] = value.clone());
        described
    }

    fn symbol(&self, status: Status) -> Value {
        let [red, green, blue] = colour(status);
        let line = |colour: [u8; 4], width: f64| json!({"type": "esriSLS", "style": "esriSLSSolid", "color": colour, "width": width});
        let marker = match status {
            Status::Red => "esriSMSSquare",
            Status::Yellow => "esriSMSTriangle",
            Status::Green => "esriSMSCircle",
            Status::Unknown => "esriSMSDiamond",
            Status::Inactive => "esriSMSX",
        };
        let (solid, rim) = (
            [red, green, blue, 255],
            if status == Status::Inactive { [red, green, blue, 255] } else { [255; 4] },
        );
        match self.shape {
            Shape::Point => {
                json!({"type": "esriSMS", "style": marker, "color": solid, "size": 9, "outline": line(rim, 0.75)})
            }
            Shape::Line => line(solid, 3.0),
            Shape::Polygon => {
                json!({"type": "esriSFS", "style": "esriSFSSolid", "color": [red, green, blue, 100], "outline": line(solid, 1.0)})
            }
        }
    }
}
