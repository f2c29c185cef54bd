//! Replacing an incident's county outlines with an agency's own.

use sha2::{Digest, Sha256};

use crate::{
    log::derive::rederive,
    model::{
        counties::Outline,
        error::{Error, Result},
        ids::{ContentHash, IncidentKey, ReportNumber},
    },
    store::Db,
};

/// With no outlines, goes back to the built-in ones. Gives how many reports changed county.
pub(crate) fn replace(
    db: &mut Db,
    incident: IncidentKey,
    outlines: &[Outline],
    who: &str,
) -> Result<i64> {
    let json = serde_json::to_string(outlines).map_err(Error::internal)?;
    let hash = ContentHash(hex::encode(Sha256::digest(&json)));
    db.set_boundaries(incident, (!outlines.is_empty()).then_some((&hash, json.as_str())))?;
    db.audit(Some(incident), who, "boundaries.set", &format!("{} counties", outlines.len()))?;
    let counties = db.counties(incident)?;
    let mut after = ReportNumber::default();
    let mut moved = 0;
    loop {
        let page = db.reports_after(incident, after, 2_000)?;
        let Some(last) = page.last() else { return Ok(moved) };
        let wrong = page.iter().filter(|report| {
            report.anchor.and_then(|at| counties.at(at)).map(|county| &county.fips)
                != report.county.as_ref()
        });
        let wrong: Vec<_> = wrong.map(|report| report.id).collect();
        after = last.number;
        moved += wrong.len() as i64;
        rederive(db, incident, wrong)?;
    }
}
