//! GeoJSON of any size, a feature at a time: a collection, or one feature on each line.

use std::{
    collections::BTreeMap,
    fmt,
    io::{self, BufReader, Read},
};

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value, value::RawValue};
use sizeup_shared::place::Geometry;

use super::{Columns, Opened, esri, geojson};
use crate::formats::sheets::TextFile;

/// RFC 8142 puts this before each feature.
const RECORD_SEPARATOR: u8 = 0x1E;

/// The file is read once here, since any feature may bring a new column. `None` if it is Esri JSON.
pub(crate) fn open(file: &TextFile) -> Result<Option<Opened>, String> {
    let (mut columns, mut count, mut is_esri) = (Columns::default(), 0, false);
    let mut collection = None;
    walk(file, &mut |object| {
        if object.is_feature {
            is_esri = object.rest.contains_key("attributes");
            for name in object.properties::<IgnoredAny>().keys() {
                columns.index(name);
            }
            count += 1;
        } else {
            is_esri = esri::is_one(collection.insert(Value::Object(object.rest)));
        }
        !is_esri
    })?;
    if is_esri {
        return Ok(None);
    }
    if count == 0 {
        return Err("it is JSON with no features".to_owned());
    }
    let projection = geojson::projection(&collection.unwrap_or_default())?;
    let file = file.clone();
    Ok(Some(Opened::new(columns.names.clone(), count, projection, move |visit| {
        walk(&file, &mut |object| {
            if !object.is_feature {
                return true;
            }
            let mut cells = vec![String::new(); columns.names.len()];
            for (name, value) in object.properties::<Value>() {
                columns.set(&mut cells, &name, geojson::cell(Some(&value)));
            }
            visit(cells, object.geometry())
        })
    })))
}

/// A feature, or a collection less its features.
#[derive(Default)]
struct Object {
    is_feature: bool,
    properties: Option<Box<RawValue>>,
    geometry: Option<Box<RawValue>>,
    rest: Map<String, Value>,
}

impl Object {
    fn properties<T: de::DeserializeOwned>(&self) -> BTreeMap<String, T> {
        let text = self.properties.as_ref().map_or("{}", |own| own.get());
        serde_json::from_str(text).unwrap_or_default()
    }

    fn geometry(&self) -> Result<Option<Geometry>, String> {
        let Some(text) = self.geometry.as_ref().map(|own| own.get()) else { return Ok(None) };
        serde_json::from_str(text).or_else(|_| {
            geojson::geometry(serde_json::from_str(text).map_err(|why| why.to_string())?)
        })
    }
}

/// Gives `visit` each feature, and a collection after its features, until it returns false.
fn walk(file: &TextFile, visit: &mut dyn FnMut(Object) -> bool) -> Result<(), String> {
    let text = BufReader::with_capacity(64 * 1024, WithoutSeparators(file.text()?));
    let mut json = serde_json::Deserializer::from_reader(text);
    let mut walk = Walk { visit, is_inside: false, is_stopped: false };
    while json.end().is_err() {
        match (&mut walk).deserialize(&mut json) {
            Err(why) if !walk.is_stopped => return Err(format!("it is not valid GeoJSON: {why}")),
            Err(_) => break,
            Ok(()) => {}
        }
    }
    Ok(())
}

struct Walk<'a> {
    visit: &'a mut dyn FnMut(Object) -> bool,
    /// Whether it is among a collection's features.
    is_inside: bool,
    is_stopped: bool,
}

impl<'de> DeserializeSeed<'de> for &mut Walk<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Walk<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a feature or a list of features")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut features: A) -> Result<(), A::Error> {
        let was_inside = std::mem::replace(&mut self.is_inside, true);
        while features.next_element_seed(&mut *self)?.is_some() {}
        self.is_inside = was_inside;
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let (mut object, mut has_features) = (Object::default(), false);
        while let Some(name) = members.next_key::<String>()? {
            match name.as_str() {
                "features" if !self.is_inside => {
                    has_features = true;
                    members.next_value_seed(&mut *self)?;
                }
                "properties" => object.properties = Some(members.next_value()?),
                "geometry" => object.geometry = Some(members.next_value()?),
                _ => drop(object.rest.insert(name, members.next_value()?)),
            }
        }
        let has_own = object.geometry.is_some() || object.properties.is_some();
        object.is_feature = self.is_inside || (has_own && !has_features);
        // Only an error ends a deserializer's work early.
        self.is_stopped = !(self.visit)(object);
        if self.is_stopped { Err(de::Error::custom("stopped")) } else { Ok(()) }
    }
}

struct WithoutSeparators<R>(R);

impl<R: Read> Read for WithoutSeparators<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        for byte in &mut buffer[..length] {
            *byte = if *byte == RECORD_SEPARATOR { b' ' } else { *byte };
        }
        Ok(length)
    }
}
