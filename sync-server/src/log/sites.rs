//! Brings the stored sites into line with the reports and the EOC's decisions.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::{
    model::{
        error::Result,
        ids::{IncidentKey, ReportNumber},
        settings::Settings,
        sites::{
            Claim, Decision, Find, Member, Placing, Showing,
            facts::{self, Setting},
            group::{self, FACILITY_METRES},
            sharers,
        },
    },
    store::Db,
};

const METRES_PER_DEGREE: f64 = 111_000.0;

/// What must be written so that the sites around `seeds` are right. `former` are buildings that
/// some of them may have left, whose other sites then have more of the value.
pub(crate) fn corrections(
    db: &mut Db,
    incident: IncidentKey,
    seeds: Vec<Member>,
    former: &[String],
) -> Result<Vec<Placing>> {
    let (members, decisions) = gather(db, incident, seeds, former)?;
    let mut claims = members.iter().flat_map(|member| &member.claims);
    let is_inspected = claims.any(|claim| facts::is_inspected(&claim.collection));
    let is_linked = members.iter().any(|member| member.link.is_some());
    let Settings { aftershock_at, shares, .. } =
        if is_inspected || is_linked { db.settings(incident)? } else { Settings::default() };
    let (mut placings, all) = (BTreeMap::new(), group::sites(&members, &decisions));
    for (reports, sharers) in all.iter().zip(sharers(&all)) {
        let setting = Setting { aftershock_at, shares, sharers };
        let first = reports[0].number;
        let site = (reports.len() > 1).then_some(first);
        for member in reports.iter().filter(|member| member.site != site) {
            placings.insert(member.number, Placing::new(member.number, site));
        }
        for ranked in group::ranked(reports) {
            for (rank, (member, claim)) in ranked.iter().enumerate() {
                let right = (rank == 0).then_some(first);
                if right != claim.site {
                    let placing =
                        placings.entry(member.number).or_insert(Placing::new(member.number, site));
                    placing.features.push((claim.collection.clone(), right));
                }
            }
            for (report, showing) in wrong_showings(db, &ranked, setting)? {
                placings.entry(report).or_insert(Placing::new(report, site)).showings.push(showing);
            }
        }
    }
    Ok(placings.into_values().collect())
}

/// Gives the right showing for each of a site's features in one collection that now has another.
fn wrong_showings(
    db: &mut Db,
    ranked: &[(&Member, &Claim)],
    setting: Setting,
) -> Result<Vec<(ReportNumber, Showing)>> {
    let (best, claim) = ranked[0];
    if ranked.len() == 1
        && setting.sharers == 1
        && !claim.is_altered
        && !facts::is_in_doubt(&claim.collection, best.observed_at, setting.aftershock_at)
    {
        return Ok(Vec::new());
    }
    let numbers = Vec::from_iter(ranked.iter().map(|(member, _)| member.number));
    let stored = BTreeMap::from_iter(db.showings(&claim.collection, &numbers)?);
    let owns = Vec::from_iter(
        ranked.iter().filter_map(|(member, _)| Some((*member, &stored.get(&member.number)?.own))),
    );
    let Some((&first, others)) = owns.split_first() else { return Ok(Vec::new()) };
    let of_site = facts::shown(first, others, setting);
    let wrong = stored.iter().filter_map(|(&report, Showing { own, shown })| {
        let right = if report == best.number { &of_site } else { own };
        (right != shown).then(|| (report, Showing { own: own.clone(), shown: right.clone() }))
    });
    Ok(wrong.collect())
}

/// Every report that a chain of evidence, or a site as it is stored, leads to from `seeds`.
pub(super) fn gather(
    db: &mut Db,
    incident: IncidentKey,
    mut waiting: Vec<Member>,
    former: &[String],
) -> Result<(Vec<Member>, Vec<Decision>)> {
    let mut buildings = BTreeSet::from_iter(former.iter().cloned());
    let mut sought = HashSet::new();
    let (mut members, mut decisions) = (BTreeMap::new(), BTreeSet::new());
    let mut asked = HashSet::new();
    let mut searched = HashMap::<String, Vec<f64>>::new();
    while !waiting.is_empty() || !buildings.is_empty() {
        let Some(member) = waiting.pop() else {
            // One query serves all the buildings that have been met so far.
            let new =
                std::mem::take(&mut buildings).into_iter().filter(|id| sought.insert(id.clone()));
            waiting = db.members_on_buildings(incident, &Vec::from_iter(new), &members)?;
            continue;
        };
        if members.contains_key(&member.number) {
            continue;
        }
        buildings.extend(member.link.as_ref().map(|link| link.building.clone()));
        let mut leads = Vec::from_iter(member.site.map(Find::Site));
        leads.extend(member.occasion.revisits.map(Find::Id));
        leads.extend(member.occasion.assignment.map(Find::Assignment));
        if member.is_named {
            leads.push(Find::Revisiting(member.id));
            for decision in db.site_decisions_about(member.number)? {
                leads.push(Find::Number(if decision.earlier == member.number {
                    decision.later
                } else {
                    decision.earlier
                }));
                decisions.insert(decision);
            }
        }
        for lead in leads.into_iter().filter(|lead| asked.insert(*lead)) {
            waiting.extend(db.site_members(incident, lead)?);
        }
        if let (Some(identity), Some(at)) = (&member.identity, member.at) {
            // A search goes twice as far as it must, and so serves the neighbours as well.
            let reach = FACILITY_METRES / METRES_PER_DEGREE;
            let searched = searched.entry(identity.clone()).or_default();
            if !searched.iter().any(|lat| (lat - at.lat).abs() <= reach) {
                searched.push(at.lat);
                waiting.extend(db.namesakes(
                    incident,
                    identity,
                    at.lat - 2.0 * reach,
                    at.lat + 2.0 * reach,
                )?);
            }
        }
        members.insert(member.number, member);
    }
    Ok((members.into_values().collect(), decisions.into_iter().collect()))
}

/// How the stored sites around these reports differ from the right ones.
pub(crate) fn misplaced(
    db: &mut Db,
    incident: IncidentKey,
    reports: &[ReportNumber],
) -> Result<Vec<Placing>> {
    let mut seeds = Vec::new();
    for &number in reports {
        seeds.extend(db.site_members(incident, Find::Number(number))?);
    }
    corrections(db, incident, seeds, &[])
}

/// Puts right the sites around these reports.
pub(crate) fn settle(db: &mut Db, incident: IncidentKey, reports: &[ReportNumber]) -> Result<()> {
    let placings = misplaced(db, incident, reports)?;
    if !placings.is_empty() {
        db.place_reports(&placings)?;
    }
    Ok(())
}
