//! Sites: the reports about one building or facility, which totals count once.
//!
//! A site is derived from the reports and the EOC's decisions alone, whatever their order.

mod group;
mod identity;
mod settle;
mod suggest;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

pub(crate) use group::{Claim, Decision, Member};
pub(crate) use identity::Identity;
use sizeup_shared::ReportId;
pub(crate) use suggest::{Candidate, Suggestion};

use crate::{
    error::{Error, Result},
    reconcile::Reconciled,
    store::{Db, Find, IncidentKey, Mark, Placing},
};

/// Stores reports, and puts each in its site.
pub(crate) fn save(db: &mut Db, incident: IncidentKey, reports: &[Reconciled]) -> Result<Mark> {
    let mark = db.save_reports(incident, reports)?;
    let saved =
        db.site_members(incident, Find::ChangedAfter(mark.position - reports.len() as i64))?;
    let placings = settle::corrections(db, incident, saved)?;
    if placings.is_empty() { Ok(mark) } else { Ok(db.place_reports(&placings)?) }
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

/// Each incident's suggestions, kept until the log or a decision changes.
#[derive(Default)]
pub(crate) struct Suggestions(Mutex<HashMap<IncidentKey, (Mark, Arc<[Suggestion]>)>>);

impl Suggestions {
    pub(crate) fn of(&self, db: &mut Db, incident: IncidentKey) -> Result<Arc<[Suggestion]>> {
        let (mark, mut known) =
            (db.last_mark()?, self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some((_, suggestions)) = known.get(&incident).filter(|(at, _)| *at == mark) {
            return Ok(suggestions.clone());
        }
        let (photos, apart) = (db.sites_sharing_photos(incident)?, db.sites_told_apart(incident)?);
        let suggestions: Arc<[_]> =
            suggest::suggest(db.site_candidates(incident)?, &photos, &apart).into();
        known.insert(incident, (mark, suggestions.clone()));
        Ok(suggestions)
    }
}

/// The report's number, and those of all the reports of its site.
fn site_of(db: &mut Db, incident: IncidentKey, report: ReportId) -> Result<(i64, Vec<i64>)> {
    let member = db.site_members(incident, Find::Id(report))?.pop();
    let member =
        member.ok_or_else(|| Error::NotFound("This incident has no such report.".into()))?;
    let all =
        db.site_members(incident, member.site.map_or(Find::Number(member.number), Find::Site))?;
    Ok((member.number, all.iter().map(|member| member.number).collect()))
}

fn resettle(db: &mut Db, incident: IncidentKey, reports: &[i64]) -> Result<()> {
    let placings = misplaced(db, incident, reports)?;
    Ok(db.place_reports(&placings).map(drop)?)
}

/// Makes two reports' sites one, whatever was decided about them before.
pub(crate) fn join(
    db: &mut Db,
    incident: IncidentKey,
    a: ReportId,
    b: ReportId,
    who: &str,
) -> Result<()> {
    let ((first, ours), (second, theirs)) = (site_of(db, incident, a)?, site_of(db, incident, b)?);
    if ours == theirs {
        return Err(Error::Invalid("These reports are already one site.".into()));
    }
    for &number in &ours {
        for Decision { earlier, later, .. } in db.site_decisions_about(number)? {
            if theirs.contains(&earlier) || theirs.contains(&later) {
                db.forget_site_decision(earlier, later)?;
            }
        }
    }
    db.decide_site(first, second, true)?;
    resettle(db, incident, &[first, second])?;
    Ok(db.audit(Some(incident), who, "site.join", &format!("{a} {b}"))?)
}

/// Records that two reports that are not yet one site never will be.
pub(crate) fn tell_apart(
    db: &mut Db,
    incident: IncidentKey,
    a: ReportId,
    b: ReportId,
    who: &str,
) -> Result<()> {
    let ((first, ours), (second, _)) = (site_of(db, incident, a)?, site_of(db, incident, b)?);
    if ours.contains(&second) {
        return Err(Error::Invalid(
            "These reports are now one site. Split one off on its page.".into(),
        ));
    }
    db.decide_site(first, second, false)?;
    resettle(db, incident, &[first, second])?;
    Ok(db.audit(Some(incident), who, "site.apart", &format!("{a} {b}"))?)
}

/// Takes back what was decided about two reports.
pub(crate) fn reconsider(
    db: &mut Db,
    incident: IncidentKey,
    a: ReportId,
    b: ReportId,
    who: &str,
) -> Result<()> {
    let (first, second) = (site_of(db, incident, a)?.0, site_of(db, incident, b)?.0);
    db.forget_site_decision(first.min(second), first.max(second))?;
    resettle(db, incident, &[first, second])?;
    Ok(db.audit(Some(incident), who, "site.reconsider", &format!("{a} {b}"))?)
}

/// Makes a report a site of its own. The others stay together, even if only it linked them.
/// Gives one of those others.
pub(crate) fn split(
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
    who: &str,
) -> Result<ReportId> {
    let (number, all) = site_of(db, incident, report)?;
    let others: Vec<_> = all.iter().copied().filter(|&other| other != number).collect();
    let Some(&first) = others.first() else {
        return Err(Error::Invalid("This report is already a site of its own.".into()));
    };
    others.iter().try_for_each(|&other| db.decide_site(number, other, false))?;
    resettle(db, incident, &all)?;
    let stayed = db.site_members(incident, Find::Site(first))?;
    for &other in
        others[1..].iter().filter(|&&other| !stayed.iter().any(|member| member.number == other))
    {
        db.decide_site(first, other, true)?;
    }
    resettle(db, incident, &all)?;
    db.audit(Some(incident), who, "site.split", &report.to_string())?;
    Ok(db.listed(first)?.report.id)
}
