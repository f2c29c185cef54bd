use std::sync::atomic::{AtomicU32, Ordering};

/// Where a server keeps its data, beside its own folder.
#[derive(Clone)]
pub(crate) enum Storage {
    Sqlite,
    /// A database and an S3 prefix of this name.
    Postgres(String),
}

fn cluster() -> String {
    std::env::var("SIZEUP_TEST_POSTGRES").expect("run the tests under scripts/with-services")
}

impl Storage {
    /// An empty one, of the engine that `SIZEUP_TEST_ENGINE` names.
    pub(crate) fn under_test() -> Self {
        match std::env::var("SIZEUP_TEST_ENGINE").as_deref() {
            Ok("postgres") => Self::postgres(),
            _ => Self::Sqlite,
        }
    }

    pub(crate) fn postgres() -> Self {
        static MADE: AtomicU32 = AtomicU32::new(0);
        let name = format!("box_{}_{}", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed));
        let cluster = postgres::Client::connect(&(cluster() + "/postgres"), postgres::NoTls);
        cluster.unwrap().batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
        Self::Postgres(name)
    }

    /// The database's and the photos' addresses.
    pub(crate) fn addresses(&self) -> Option<(String, String)> {
        let Self::Postgres(name) = self else { return None };
        Some((format!("{}/{name}", cluster()), format!("s3://sizeup/{name}")))
    }
}
