//! Brings the stored sites into line with the reports and the EOC's decisions.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::{
    model::{
        error::Result,
        ids::{IncidentKey, ReportNumber},
        sites::{
            Decision, Find, Member, Placing,
            group::{self, FACILITY_METRES},
        },
    },
    store::Db,
};

const METRES_PER_DEGREE: f64 = 111_000.0;

/// What must be written so that the sites around `seeds` are right.
pub(crate) fn corrections(
    db: &mut Db,
    incident: IncidentKey,
    seeds: Vec<Member>,
) -> Result<Vec<Placing>> {
    let (members, decisions) = gather(db, incident, seeds)?;
    let mut placings = Vec::new();
    for reports in group::sites(&members, &decisions) {
        let (first, standing) = (reports[0].number, group::standing(&reports));
        let site = (reports.len() > 1).then_some(first);
        for member in &reports {
            let features = member.claims.iter().filter_map(|claim| {
                let right = (standing.get(claim.collection.as_str()) == Some(&member.number))
                    .then_some(first);
                (right != claim.site).then(|| (claim.collection.clone(), right))
            });
            let features: Vec<_> = features.collect();
            if site != member.site || !features.is_empty() {
                placings.push(Placing { report: member.number, site, features });
            }
        }
    }
    Ok(placings)
}

/// Every report that a chain of evidence, or a site as it is stored, leads to from `seeds`.
fn gather(
    db: &mut Db,
    incident: IncidentKey,
    mut waiting: Vec<Member>,
) -> Result<(Vec<Member>, Vec<Decision>)> {
    let (mut members, mut decisions) = (BTreeMap::new(), BTreeSet::new());
    let mut asked = HashSet::new();
    let mut searched = HashMap::<String, Vec<f64>>::new();
    while let Some(member) = waiting.pop() {
        if members.contains_key(&member.number) {
            continue;
        }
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
    corrections(db, incident, seeds)
}
