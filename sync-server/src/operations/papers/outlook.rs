//! How far the leading county is from each threshold, for the overview and the wall.

use sizeup_shared::{CountyFips, eei::DAMAGE};

use super::sites;
use crate::{
    model::{
        declaration::Area,
        error::Result,
        incident::Incident,
        papers::{Coverage, SbaCount, sba_counts},
    },
    operations::declaration,
    store::Db,
};

pub(crate) struct Outlook {
    /// The county that is nearest to its Public Assistance indicator.
    pub(crate) assistance: Option<Area>,
    /// The one that is nearest to the Small Business Administration's test.
    pub(crate) sba: Option<SbaCount>,
}

/// It reads every site of damage. With a `county`, both are that one's.
pub(crate) fn outlook(
    db: &mut Db,
    incident: &Incident,
    county: Option<&CountyFips>,
) -> Result<Outlook> {
    let (coverage, mut all) =
        (county.cloned().map(Coverage::County).unwrap_or_default(), Vec::new());
    sites::each_page(db, incident.key, DAMAGE, &coverage, |db, page| {
        // Only a business's loss may take in contents.
        all.extend(sites::with_answers(db, page, |site| !site.text("business").is_empty())?);
        Ok(())
    })?;
    let areas = declaration::read(db, incident)?.areas.into_iter();
    let areas =
        areas.filter(|area| !area.is_state() && county.is_none_or(|own| own.as_str() == area.fips));
    let nearness = |area: &Area| {
        let net = area.tables.costs().net();
        (
            area.threshold().map(|needed| i128::from(net) * 1_000 / i128::from(needed.max(1))),
            net,
            area.loss.sites,
        )
    };
    Ok(Outlook {
        assistance: areas.max_by_key(nearness),
        sba: sba_counts(&all, &db.settings(incident.key)?)
            .into_iter()
            .find(|own| own.county.is_some()),
    })
}
