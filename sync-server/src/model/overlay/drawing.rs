//! The shapes of an overlay, as they are read from a file and as they are sent to a map.

use serde_json::{Value, json};
use sizeup_shared::{eei::Shape, place::Geometry};

use crate::formats::{display, shapes};

const MOST_VERTICES: usize = 1_000_000;
/// A browser is sent no more than this, where thinning can bring it about.
const MOST_VERTICES_DRAWN: usize = 100_000;
/// A column whose heading has one of these words labels the shapes. The first is the best.
const LABELS: [&str; 6] = ["rating", "efscale", "fld_zone", "zone", "label", "name"];
const LONGEST_LABEL: usize = 40;

#[derive(Default)]
pub(crate) struct Drawing {
    pub(crate) shapes: Vec<Geometry>,
    /// One for each shape.
    labels: Vec<String>,
    vertices: usize,
    /// What was guessed or left out, in sentences.
    pub(crate) notes: Vec<String>,
}

impl Drawing {
    /// Takes the lines and areas of every layer. It has at least one.
    pub(crate) fn read(bytes: &[u8]) -> Result<Self, String> {
        let (mut all, mut rows, mut fault) = (Self::default(), 0, None);
        for (name, layer) in shapes::layers(bytes, None)? {
            let layer = match name.as_str() {
                "" => layer?,
                _ => layer.map_err(|why| format!("in the layer {name}, {why}"))?,
            };
            let headings = Vec::from_iter(layer.table.columns.iter().map(|own| own.to_lowercase()));
            let column =
                LABELS.iter().find_map(|word| headings.iter().position(|own| own.contains(word)));
            rows += layer.geometries.len();
            for (row, geometry) in layer.table.rows.iter().zip(layer.geometries) {
                let label = column.and_then(|column| row.get(column)).map_or("", String::as_str);
                if let Err(why) = geometry.and_then(|geometry| all.take(geometry, label)) {
                    fault.get_or_insert(why);
                }
            }
            all.notes.extend(layer.notes);
        }
        if all.shapes.is_empty() {
            return Err(fault.unwrap_or_else(|| "it holds no areas or lines".to_owned()));
        }
        if all.vertices > MOST_VERTICES {
            return Err(
                "it has over 1,000,000 vertices; clip it to the area, or simplify it".into()
            );
        }
        if rows > all.shapes.len() {
            let rows = display::counted((rows - all.shapes.len()) as i64, "row", "rows");
            all.notes
                .push(format!("Left out, for want of an area or a line that can be read: {rows}."));
        }
        Ok(all)
    }

    fn take(&mut self, geometry: Option<Geometry>, label: &str) -> Result<(), String> {
        let geometry = geometry.filter(|own| shapes::kind(own) != Shape::Point);
        let Some((bounds, mut geometry)) =
            geometry.and_then(|own| Some((shapes::bounds(&own)?, own)))
        else {
            return Ok(());
        };
        if !shapes::are_degrees(&bounds) {
            return Err(shapes::NOT_DEGREES.to_owned());
        }
        for position in shapes::positions(&mut geometry) {
            // Seven decimals are a centimetre.
            *position = position.iter().take(2).map(|own| (own * 1e7).round() / 1e7).collect();
            self.vertices += 1;
        }
        self.shapes.push(geometry);
        self.labels.push(label.chars().take(LONGEST_LABEL).collect());
        Ok(())
    }

    pub(crate) fn count(&self, kind: Shape) -> i64 {
        self.shapes.iter().filter(|shape| shapes::kind(shape) == kind).count() as i64
    }

    pub(crate) fn bounds(&self) -> [f64; 4] {
        self.shapes.iter().filter_map(shapes::bounds).reduce(shapes::union).unwrap_or_default()
    }

    /// An intricate file is thinned, by steps, to no coarser than about 30 m. Counts use the whole.
    pub(crate) fn geojson(&self) -> String {
        let (mut features, bounds) = (Vec::new(), self.bounds());
        for tolerance in [0.0, 1e-5, 3e-5, 1e-4, 3e-4] {
            let mut vertices = 0;
            let thinned = self.shapes.iter().zip(&self.labels).filter_map(|(shape, label)| {
                let mut shape = shapes::thin(shape, bounds, tolerance)?;
                vertices += shapes::positions(&mut shape).len();
                Some((shape, label))
            });
            features = thinned.collect();
            if vertices <= MOST_VERTICES_DRAWN {
                break;
            }
        }
        let features = features.into_iter().map(|(shape, label)| {
            json!({"type": "Feature", "geometry": shape, "properties": {"label": label}})
        });
        json!({"type": "FeatureCollection", "features": Value::from_iter(features)}).to_string()
    }
}
