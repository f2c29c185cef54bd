//! Gives reports their buildings, from the edition of the inventory that their incident has.

use std::collections::HashMap;

use crate::{
    model::{
        counties::Counties,
        error::Result,
        ids::{Edition, IncidentKey},
        inventory::{self, Building, LinkDecision, keys},
        reconcile::Reconciled,
    },
    store::Db,
};

/// For reports that have never been stored, of which staff can have said nothing.
pub(crate) fn attach_fresh(
    db: &mut Db,
    incident: IncidentKey,
    counties: &Counties,
    reports: &mut [Reconciled],
) -> Result<()> {
    let decisions = vec![None; reports.len()];
    attach_with(db, incident, counties, reports, &decisions)
}

/// Every report goes through this or [`attach_fresh`] between reconciling and storing.
pub(crate) fn attach(
    db: &mut Db,
    incident: IncidentKey,
    counties: &Counties,
    reports: &mut [Reconciled],
) -> Result<()> {
    let numbers = Vec::from_iter(reports.iter().map(|own| own.report.number));
    let decided = db.link_decisions(&numbers)?;
    let decisions = Vec::from_iter(numbers.iter().map(|number| decided.get(number)));
    attach_with(db, incident, counties, reports, &decisions)
}

fn attach_with(
    db: &mut Db,
    incident: IncidentKey,
    counties: &Counties,
    reports: &mut [Reconciled],
    decisions: &[Option<&LinkDecision>],
) -> Result<()> {
    let has_lead = |own: &Reconciled| own.lead.named.is_some() || own.report.identity.is_some();
    let may_link = reports.iter().any(has_lead) || decisions.iter().any(Option::is_some);
    let edition = if may_link { db.inventory_edition(incident)? } else { Edition::NONE };
    let wanted = Vec::from_iter(reports.iter().zip(decisions).map(|(own, decision)| {
        let decided = decision.and_then(|decision| decision.building.as_deref());
        let ids = own.lead.named.as_deref().into_iter().chain(decided).map(keys::of_id);
        let is_sought = edition != Edition::NONE && own.lead.named.is_none();
        let address = is_sought.then(|| own.open_address()).flatten();
        Vec::from_iter(ids.chain(address.as_ref().map(keys::of_address)))
    }));
    let buildings = db.buildings_keyed(edition, &wanted.concat())?;
    let shares =
        if buildings.is_empty() { Default::default() } else { db.settings(incident)?.shares };
    let mut by_key = HashMap::<i64, Vec<&Building>>::new();
    for building in &buildings {
        let address = building.spelling.as_ref().map(keys::of_address);
        for key in address.into_iter().chain([keys::of_id(&building.id)]) {
            by_key.entry(key).or_default().push(building);
        }
    }
    for ((own, decision), wanted) in reports.iter_mut().zip(decisions).zip(wanted) {
        if wanted.is_empty() {
            own.lead = Default::default();
            continue;
        }
        let mut found =
            Vec::from_iter(wanted.iter().filter_map(|key| by_key.get(key)).flatten().copied());
        found.sort_by_key(|building| building.number);
        found.dedup_by_key(|building| building.number);
        inventory::attach(own, *decision, &found, shares, counties);
    }
    Ok(())
}
