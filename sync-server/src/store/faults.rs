//! The real stores, made to fail at a chosen step.

use std::{
    path::Path,
    sync::{Arc, Mutex},
};

use super::{
    Blobs, Pool, Result, Store, StoreError,
    cell::Cell,
    connection::{Access, Connection},
    sqlite,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Fault {
    /// One step fails, and does nothing.
    DiskFull,
    /// One step is done, and then the process is gone: it and all later steps fail.
    Crash,
}

/// The fault to come, and how many steps succeed before it.
#[derive(Clone, Default)]
pub(crate) struct Fuse(Arc<Mutex<Option<(Fault, i32)>>>);

impl Fuse {
    pub(crate) fn set(&self, fault: Option<(Fault, i32)>) {
        *self.0.lock().unwrap() = fault;
    }

    fn step<T>(&self, step: impl FnOnce() -> Result<T>) -> Result<T> {
        let mut state = self.0.lock().unwrap();
        let Some((fault, steps)) = state.as_mut() else { return step() };
        *steps -= 1;
        match (fault, *steps) {
            (Fault::DiskFull, -1) => Err(StoreError::Full),
            (Fault::Crash, -1) => step().and(Err(StoreError::Database("crashed".into()))),
            (Fault::Crash, ..-1) => Err(StoreError::Database("crashed".into())),
            _ => step(),
        }
    }

    pub(crate) fn stores(&self, data: &Path) -> (Store, Box<dyn Blobs>) {
        let (fuse, file) = (self.clone(), data.join(crate::server::DATABASE_FILE));
        let pool = Pool::new(move || Ok(Box::new(Fused(sqlite::connect(&file)?, fuse.clone()))));
        (
            Store::open(pool).unwrap(),
            Box::new(Fused(<dyn Blobs>::folder(data.join("photos")), self.clone())),
        )
    }
}

struct Fused<T: ?Sized>(Box<T>, Fuse);

impl Connection for Fused<dyn Connection> {
    fn begin(&mut self, access: Access) -> Result<()> {
        self.1.step(|| self.0.begin(access))
    }

    fn script(&mut self, sql: &str) -> Result<()> {
        self.1.step(|| self.0.script(sql))
    }

    fn query(&mut self, sql: &str, parameters: &[Cell]) -> Result<Vec<Vec<Cell>>> {
        self.1.step(|| self.0.query(sql, parameters))
    }

    fn insert(&mut self, head: &str, tail: &str, width: usize, cells: &[Cell]) -> Result<()> {
        self.1.step(|| self.0.insert(head, tail, width, cells))
    }

    fn has_table(&mut self, name: &str) -> Result<bool> {
        self.0.has_table(name)
    }

    fn damage(&mut self) -> Result<Vec<String>> {
        self.0.damage()
    }
}

impl Blobs for Fused<dyn Blobs> {
    fn put(&self, key: &str, bytes: &[u8]) -> Result<()> {
        self.1.step(|| self.0.put(key, bytes))
    }

    fn get(&self, key: &str) -> Result<Option<Vec<u8>>> {
        self.1.step(|| self.0.get(key))
    }

    fn has(&self, key: &str) -> Result<bool> {
        self.1.step(|| self.0.has(key))
    }

    fn delete(&self, key: &str) -> Result<()> {
        self.1.step(|| self.0.delete(key))
    }
}
