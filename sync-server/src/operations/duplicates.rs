//! The open suggestions of duplicates, as they bear on one collection's totals.

use std::collections::BTreeSet;

use crate::{
    model::{
        error::{Error, Result},
        forms::catalogue,
        ids::IncidentKey,
        query::SiteFeature,
        sites::Overlap,
    },
    store::Db,
};

/// Gives what `read` makes of each counted site that may be the same as another.
pub(crate) fn overlap<T>(
    db: &mut Db,
    incident: IncidentKey,
    collection: &str,
    read: impl Fn(SiteFeature) -> Result<T>,
) -> Result<Overlap<T>> {
    let eei = catalogue()
        .get(collection)
        .ok_or_else(|| Error::NotFound(format!("No collection is named {collection}.")))?;
    let suggestions = db.suggestions(incident)?;
    let numbers =
        BTreeSet::from_iter(suggestions.iter().flat_map(|pair| [pair.sites.0, pair.sites.1]));
    let sites = db.counted_sites(incident, eei, &Vec::from_iter(numbers))?.into_iter();
    let sites = sites.map(|site| Ok((site.site, read(site)?))).collect::<Result<_>>()?;
    Ok(Overlap::new(&suggestions, sites))
}
