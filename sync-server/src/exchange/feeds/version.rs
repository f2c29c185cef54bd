//! What a reply's `ETag` is made from: all that the reply depends on, and nothing else.

use sha2::{Digest, Sha256};
use sizeup_shared::eei::DAMAGE;

use super::{Collection, Reader, arcgis};
use crate::{
    model::{access::Caller, error::Result, query::ReviewFilter},
    store::Db,
};

/// What a reply is about.
pub(crate) enum Subject {
    Collection(String),
    /// The collection of the ArcGIS layer with this id.
    Layer(usize),
    /// A list of all the incident's collections.
    Catalogue,
    /// The inventory, and the sites of every collection.
    Tiles,
    /// Anything on the server, such as which photos have arrived.
    Anything,
}

pub(crate) fn version(
    db: &mut Db,
    caller: &Caller,
    review: ReviewFilter,
    subject: &Subject,
) -> Result<String> {
    let (incident, scope) = (caller.incident.key, review.admit(caller)?);
    let described =
        |own: &Collection| format!("{} {:?} {:?}", own.heading(caller), own.shapes, own.columns);
    match subject {
        Subject::Anything => Ok(format!("{} {}", db.last_mark()?, db.last_audit_id()?)),
        Subject::Catalogue => {
            let all = String::from_iter(Collection::all(db, caller)?.iter().map(described));
            let stock = db.stock_of(incident)?;
            Ok(format!("{all}{:?}", (stock.buildings, stock.bounds))
                + &db.collection_version(incident, scope, None)?)
        }
        Subject::Tiles => {
            let (edition, area) = (db.inventory_edition(incident)?, db.settings(incident)?.area);
            let sites = db.collection_version(incident, scope, None)?;
            Ok(format!("{edition} {area:?} {} {sites}", scope.official_use))
        }
        Subject::Layer(id) => {
            let collection = arcgis::collection_of(&Collection::all(db, caller)?, *id);
            version(db, caller, review, &collection.map_or(Subject::Anything, Subject::Collection))
        }
        Subject::Collection(id) => {
            let mut reader = Reader::open(db, caller.clone(), id, review)?;
            let is_inspected = reader.collection.eei.is_some_and(|eei| eei.inspected);
            let aftershock_at = db.settings(incident)?.aftershock_at.filter(|_| is_inspected);
            let (boundaries, shakemaps) = (db.boundaries_of(incident)?, db.shakemaps(incident)?);
            let features = if reader.is_board() {
                // Its cells rest on every collection and on the clock, so they are read.
                let mut hash = Sha256::new();
                reader.each(db, |item| {
                    hash.update(format!("{} {:?} {:?}", item.id, item.common, item.own));
                    Ok(true)
                })?;
                hex::encode(hash.finalize())
            } else if let Some(inventory) = &reader.inventory {
                let damage = db.collection_version(incident, scope, Some(DAMAGE))?;
                let (counties, areas) =
                    (db.settings(incident)?.area, db.areas(incident)?.version());
                format!("{} {counties:?} {areas} {damage}", inventory.edition)
            } else {
                db.collection_version(incident, scope, Some(&reader.collection.whole))?
            };
            Ok(format!(
                "{} {features} {boundaries:?} {shakemaps:?} {aftershock_at:?}",
                described(&reader.collection)
            ))
        }
    }
}
