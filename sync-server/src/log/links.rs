//! Gives reports their buildings, from the edition of the inventory that their incident has.

use std::collections::HashMap;

use crate::{
    model::{
        counties::Counties,
        error::Result,
        ids::{Edition, IncidentKey},
        inventory::{self, Building, LinkDecision, Shares, keys},
        reconcile::Reconciled,
    },
    store::Db,
};

/// What linking an incident's reports depends on.
#[derive(Clone, Copy)]
pub(super) struct Linker<'a> {
    pub(super) edition: Edition,
    pub(super) shares: Shares,
    pub(super) counties: &'a Counties,
}

/// Every report goes through this, or through [`Linker::attach`], between reconciling and storing.
pub(crate) fn attach(
    db: &mut Db,
    incident: IncidentKey,
    counties: &Counties,
    reports: &mut [Reconciled],
) -> Result<()> {
    if reports.is_empty() {
        return Ok(());
    }
    let (edition, shares) = (db.inventory_edition(incident)?, db.settings(incident)?.shares);
    let decided =
        db.link_decisions(&Vec::from_iter(reports.iter().map(|own| own.report.number)))?;
    let each = reports.iter_mut().map(|own| (decided.get(&own.report.number), own));
    Linker { edition, shares, counties }
        .attach(each, |keys| Ok(db.buildings_to_link(edition, keys)?))
}

impl Linker<'_> {
    /// Each report comes after any word of staff on it. `find` gives the buildings with some keys,
    /// and is not called if none is needed.
    pub(super) fn attach<'r>(
        self,
        reports: impl Iterator<Item = (Option<&'r LinkDecision>, &'r mut Reconciled)>,
        find: impl FnOnce(&[i64]) -> Result<Vec<Building>>,
    ) -> Result<()> {
        let has_inventory = self.edition != Edition::NONE;
        let mut leading = Vec::new();
        for (decision, own) in reports {
            let decided = decision.and_then(|decision| decision.building.as_deref());
            let ids = own.lead.named.as_deref().into_iter().chain(decided).map(keys::of_id);
            let address = has_inventory.then(|| own.open_address()).flatten();
            let wanted = Vec::from_iter(ids.chain(address.as_ref().map(keys::of_address)));
            if wanted.is_empty() {
                own.lead = Default::default();
            } else {
                leading.push((decision, own, address, wanted));
            }
        }
        let mut all = Vec::from_iter(leading.iter().flat_map(|(.., wanted)| wanted).copied());
        all.sort_unstable();
        let buildings = if has_inventory && !all.is_empty() { find(&all)? } else { Vec::new() };
        let mut by_key = HashMap::<i64, Vec<&Building>>::new();
        for building in &buildings {
            let address = building.spelling.as_ref().map(keys::of_address);
            for key in address.into_iter().chain([keys::of_id(&building.id)]) {
                by_key.entry(key).or_default().push(building);
            }
        }
        for (decision, own, address, wanted) in leading {
            let mut found =
                Vec::from_iter(wanted.iter().filter_map(|key| by_key.get(key)).flatten().copied());
            found.sort_by_key(|building| building.number);
            found.dedup_by_key(|building| building.number);
            inventory::attach(own, address, decision, &found, self.shares, self.counties);
        }
        Ok(())
    }
}
