//! The rows that have found no building yet, which wait on disk between one rule and the next.

use std::{
    fs::File,
    io::{BufRead, BufReader, BufWriter, Seek, Write},
    path::Path,
};

use crate::model::{
    error::{Error, Result, StoreError},
    inventory::Building,
};

pub(super) struct Spool(BufWriter<File>);

impl Spool {
    pub(super) fn new(folder: &Path) -> Result<Self> {
        Ok(Self(BufWriter::new(tempfile::tempfile_in(folder).map_err(StoreError::from)?)))
    }

    pub(super) fn extend(&mut self, rows: &[Building]) -> Result<()> {
        for row in rows {
            let mut line = serde_json::to_vec(row).map_err(Error::internal)?;
            line.push(b'\n');
            self.0.write_all(&line).map_err(StoreError::from)?;
        }
        Ok(())
    }

    pub(super) fn each_page(
        self,
        size: usize,
        mut visit: impl FnMut(Vec<Building>) -> Result<()>,
    ) -> Result<()> {
        let mut file = self.0.into_inner().map_err(|error| StoreError::from(error.into_error()))?;
        file.rewind().map_err(StoreError::from)?;
        let mut lines = BufReader::new(file).lines().peekable();
        while lines.peek().is_some() {
            let page = lines.by_ref().take(size).map(|line| {
                serde_json::from_str(&line.map_err(StoreError::from)?).map_err(Error::internal)
            });
            visit(page.collect::<Result<_>>()?)?;
        }
        Ok(())
    }
}
