//! A layer whose columns are known, and whose rows are read one at a time.

use sizeup_shared::{form::Table, place::Geometry};

use super::{Layer, Layers, Projection};

/// Is given a row's cells and its geometry, and returns false to stop.
type Visit<'a> = dyn FnMut(Vec<String>, Result<Option<Geometry>, String>) -> bool + 'a;
type Rows = Box<dyn FnOnce(&mut Visit<'_>) -> Result<(), String>>;

/// Each after its name. One that cannot be opened does not keep the others from it.
pub(super) type Named = Vec<(String, Result<Opened, String>)>;

pub(crate) struct Opened {
    pub(crate) columns: Vec<String>,
    /// What had to be guessed or changed, in sentences.
    pub(crate) notes: Vec<String>,
    pub(crate) count: u64,
    projection: Option<Projection>,
    rows: Rows,
}

impl Opened {
    /// `rows` gives each geometry in the file's own system.
    pub(super) fn new(
        columns: Vec<String>,
        count: u64,
        projection: Option<Projection>,
        rows: impl FnOnce(&mut Visit<'_>) -> Result<(), String> + 'static,
    ) -> Self {
        let notes = Vec::from_iter(Projection::note(projection.as_ref()));
        Self { columns, notes, count, projection, rows: Box::new(rows) }
    }

    /// Each geometry is in longitude and latitude.
    pub(crate) fn each(self, visit: &mut Visit<'_>) -> Result<(), String> {
        let projection = self.projection.as_ref();
        (self.rows)(&mut |cells, geometry| {
            visit(cells, geometry.and_then(|own| Projection::undo(projection, own)))
        })
    }

    fn read(self) -> Result<Layer, String> {
        let table = Table { columns: self.columns.clone(), rows: Vec::new() };
        let mut layer = Layer { table, notes: self.notes.clone(), ..Layer::default() };
        self.each(&mut |cells, geometry| {
            layer.table.rows.push(cells);
            layer.geometries.push(geometry);
            true
        })?;
        Ok(layer)
    }
}

pub(super) fn read_all(layers: Named) -> Layers {
    layers.into_iter().map(|(name, layer)| (name, layer.and_then(Opened::read))).collect()
}
