//! Sites: the reports about one building or facility, which totals count once.
//!
//! A site is derived from the reports and the EOC's decisions alone, whatever their order.

pub(crate) mod group;
mod identity;
mod suggest;

pub(crate) use group::{Claim, Decision, Member};
pub(crate) use identity::Identity;
use sizeup_shared::Occasion;
pub(crate) use suggest::{Candidate, Suggestion};

use super::{error::Result, reconcile::Reconciled};
pub(crate) use crate::operations::sites::{
    Change, Pairing, adopt, join, split, take_back, tell_apart,
};
use crate::store::{Db, Find, IncidentKey, Mark, Placing};

/// Stores reports, and puts each in its site.
pub(crate) fn save(db: &mut Db, incident: IncidentKey, reports: &[Reconciled]) -> Result<Mark> {
    save_with_fresh(db, incident, &[], reports)
}

/// The `fresh` ones have never been stored.
pub(crate) fn save_with_fresh(
    db: &mut Db,
    incident: IncidentKey,
    fresh: &[Reconciled],
    others: &[Reconciled],
) -> Result<Mark> {
    let mut mark = db.save_reports(incident, fresh, others)?;
    let has_leads = |Reconciled { report, .. }: &Reconciled| {
        report.identity.is_some() || report.occasion != Occasion::default()
    };
    let ids = Vec::from_iter(fresh.iter().map(|reconciled| reconciled.report.id));
    if !others.is_empty() || fresh.iter().any(has_leads) || db.are_revisited(incident, &ids)? {
        let saved = db.site_members(
            incident,
            Find::ChangedAfter(mark.position - (fresh.len() + others.len()) as i64),
        )?;
        let placings = settle::corrections(db, incident, saved)?;
        if !placings.is_empty() {
            mark = db.place_reports(&placings)?;
        }
    }
    db.fold_if_due(incident, mark.position)?;
    Ok(mark)
}

/// How the stored sites around these reports differ from the right ones.
pub(crate) fn misplaced(
    db: &mut Db,
    incident: IncidentKey,
    reports: &[i64],
) -> Result<Vec<Placing>> {
    let mut seeds = Vec::new();
    for &number in reports {
        seeds.extend(db.site_members(incident, Find::Number(number))?);
    }
    settle::corrections(db, incident, seeds)
}

pub(crate) fn suggestions(db: &mut Db, incident: IncidentKey) -> Result<Vec<Suggestion>> {
    let (photos, apart) = (db.sites_sharing_photos(incident)?, db.sites_told_apart(incident)?);
    Ok(suggest::suggest(db.site_candidates(incident)?, &photos, &apart))
}
use crate::log::sites as settle;
