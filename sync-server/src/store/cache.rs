//! The store's caches. Each is bounded, and each key names all that its value was made from, so no
//! write has to invalidate anything and servers that share a database need not tell each other.

use std::{collections::BTreeSet, sync::Arc};

use quick_cache::sync::Cache;
use sizeup_shared::{CountyFips, FormVersion, form::Form};

use super::Db;
use crate::model::{
    areas::{Areas, Census},
    counties::Counties,
    error::Result,
    ids::{ContentHash, Edition, IncidentKey},
    mark::Mark,
    overlay::Exposure,
    pack::Pack,
    query::Tally,
    shaking::Grid,
    sites::Suggestion,
};

type Area = BTreeSet<CountyFips>;

pub(super) struct Caches {
    /// Compiled forms, by the hashes of a version and of the newest version of its form. The flag
    /// says whether the newest has made more of it private.
    pub(super) forms: Cache<(FormVersion, FormVersion), (Form, bool)>,
    /// County outlines, by the hash of an agency's own.
    pub(super) counties: Cache<ContentHash, Arc<Counties>>,
    /// ShakeMaps, by their hashes.
    pub(super) shakemaps: Cache<ContentHash, Arc<Grid>>,
    /// What lies inside an overlay, by its hash, the inventory's edition and the incident's counties.
    pub(super) exposures: Cache<(ContentHash, Edition, Area), Exposure>,
    /// Where buildings are, for a map that is too far out to draw each.
    pub(super) built_up: Cache<(Edition, Area), Arc<Vec<[f64; 2]>>>,
    /// The pairs of sites that may be one, by incident, its count of deleted reports, and mark.
    pub(super) suggestions: Cache<(IncidentKey, i64, Mark), Arc<Vec<Suggestion>>>,
    /// An incident's areas, by their version.
    pub(super) areas: Cache<(IncidentKey, i64), Arc<Areas>>,
    /// Its buildings by area and street, by all that decides those.
    pub(super) censuses: Cache<(IncidentKey, Edition, String, Area), Arc<Census>>,
    /// Packs, by incident, the team if it has an area, and version.
    pub(super) packs: Cache<(IncidentKey, Option<String>, String), Arc<Pack>>,
    pub(super) public_tallies: UntilNextChange<Vec<Tally>>,
}

impl Default for Caches {
    fn default() -> Self {
        Self {
            forms: Cache::new(2_048),
            counties: Cache::new(16),
            shakemaps: Cache::new(128),
            exposures: Cache::new(512),
            built_up: Cache::new(16),
            suggestions: Cache::new(128),
            areas: Cache::new(64),
            censuses: Cache::new(16),
            packs: Cache::new(512),
            public_tallies: UntilNextChange(Cache::new(64)),
        }
    }
}

/// A result for each incident, which any new mark invalidates.
pub(super) struct UntilNextChange<T>(Cache<(IncidentKey, Mark), Arc<T>>);

impl<T> UntilNextChange<T> {
    /// Readers that ask at the same mark wait for one call of `read`.
    pub(super) fn get(
        &self,
        db: &mut Db,
        incident: IncidentKey,
        read: impl FnOnce(&mut Db) -> Result<T>,
    ) -> Result<Arc<T>> {
        self.0.get_or_insert_with(&(incident, db.last_mark()?), || {
            // A result can be large, so the outdated one does not wait to be evicted.
            self.0.retain(|(own, _), _| *own != incident);
            read(db).map(Arc::new)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Store;

    #[test]
    fn a_result_is_kept_until_the_next_mark_and_then_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::sqlite(&folder.path().join("test.db")).unwrap();
        let cache = UntilNextChange(Cache::new(16));
        let get = |incident, fresh: &'static str| {
            *store.read(|db| cache.get(db, IncidentKey(incident), |_| Ok(fresh))).unwrap()
        };
        assert_eq!(
            [get(1, "first"), get(1, "second"), get(2, "other")],
            ["first", "first", "other"]
        );
        store.write(|db| db.add_mark(1)).unwrap();
        assert_eq!((get(1, "third"), cache.0.len()), ("third", 2));
    }
}
