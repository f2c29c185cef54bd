//! What some reports would do to sites and totals if they were stored. It writes nothing, and groups
//! them by the rules that storing does.

use std::collections::{BTreeMap, HashMap, HashSet};

use sizeup_shared::eei::{DAMAGE, Status};

use super::sites::gather;
use crate::{
    model::{
        error::Result,
        ids::{IncidentKey, ReportNumber},
        inventory::Shares,
        reconcile::{Feature, Reconciled, Review},
        sites::{
            Claim, Decision, Find, Member,
            facts::{self, Setting},
            group, sharers,
        },
        summary::Change,
    },
    store::Db,
};

/// No stored report has a number this high.
const FIRST_UNSTORED: i64 = i64::MAX / 2;

/// A report as it would be.
pub(crate) struct Prospect {
    pub(crate) member: Member,
    /// Why it would wait for the EOC.
    pub(crate) held: Option<String>,
    /// A held report has those of its last good version.
    pub(crate) has_features: bool,
    damage: Option<Feature>,
    /// The stored report that it is a revision of.
    revises: Option<ReportNumber>,
}

impl Prospect {
    pub(crate) fn new(Reconciled { report, features, .. }: Reconciled) -> Self {
        let own = features.iter().filter(|own| own.eei.as_ref() == Some(&own.collection));
        let claims = own.map(|feature| Claim {
            collection: feature.collection.clone(),
            is_known: feature.rating.status != Status::Unknown,
            damage: feature.rating.damage.map(|level| level.to_string()),
            is_detailed: feature.loss_cents.is_some()
                || (feature.properties.contains("\"dwelling\":\"")
                    && !feature
                        .valuation
                        .iter()
                        .any(|own| own.filled.iter().any(|name| name == "dwelling"))),
            is_altered: false,
            site: None,
        });
        let member = Member {
            claims: claims.collect(),
            number: report.number,
            id: report.id,
            site: None,
            identity: report.identity,
            part: report.part,
            listing: report.listing,
            is_undated: report.is_undated,
            link: report.link,
            at: report.anchor,
            review: report.review,
            official_use: report.official_use,
            source: report.owner.source,
            observed_at: report.observed_at,
            occasion: report.occasion,
            is_named: false,
        };
        let has_features = !features.is_empty();
        let damage = features.into_iter().find(|feature| feature.collection == DAMAGE);
        Self { member, held: report.held, has_features, damage, revises: None }
    }

    pub(crate) fn revising(reconciled: Reconciled) -> Self {
        Self { revises: Some(reconciled.report.number), ..Self::new(reconciled) }
    }

    pub(crate) fn listed(mut self, listing: Option<String>) -> Self {
        self.member.listing = listing;
        self
    }
}

#[derive(Default)]
pub(crate) struct Forecast {
    pub(crate) change: Change,
    /// The indexes of the prospects that would join an earlier one, and of those that would join a
    /// stored report.
    pub(crate) joined_together: Vec<usize>,
    pub(crate) joined_to_stored: Vec<usize>,
    /// Those with no place, which can join nothing, and the address or name of another report.
    pub(crate) unplaced_namesakes: Vec<usize>,
}

pub(crate) fn of(
    db: &mut Db,
    incident: IncidentKey,
    mut prospects: Vec<Prospect>,
) -> Result<Forecast> {
    let mut seeds = Vec::new();
    for (number, prospect) in (FIRST_UNSTORED..).zip(&mut prospects) {
        prospect.member.number = ReportNumber(number);
        seeds.push(prospect.member.clone());
        if let Some(stored) = prospect.revises {
            seeds.extend(db.site_members(incident, Find::Number(stored))?);
        }
    }
    let (mut before, decisions) = gather(db, incident, seeds, &[])?;
    before.retain(|member| member.number.0 < FIRST_UNSTORED);
    let numbers = Vec::from_iter(before.iter().map(|member| member.number));
    let showings = db.showings(DAMAGE, &numbers)?.into_iter();
    let mut features = HashMap::from_iter(showings.map(|(number, showing)| (number, showing.own)));
    let unplaced_namesakes = unplaced_namesakes(db, incident, &prospects)?;
    let mut forecast = Forecast { unplaced_namesakes, ..Forecast::default() };
    let shares = db.settings(incident)?.shares;
    add_sites(&before, &decisions, &features, shares, -1, &mut forecast.change);

    let mut after = BTreeMap::from_iter(before.into_iter().map(|member| (member.number, member)));
    let mut indexes = HashMap::new();
    for (index, Prospect { member, damage, revises, .. }) in prospects.into_iter().enumerate() {
        let number = revises.unwrap_or(member.number);
        features.extend(damage.map(|feature| (number, feature)));
        after.insert(number, Member { number, ..member });
        indexes.insert(number, index);
    }
    let after = Vec::from_iter(after.into_values());
    for site in add_sites(&after, &decisions, &features, shares, 1, &mut forecast.change) {
        let own =
            Vec::from_iter(site.iter().filter_map(|member| indexes.get(&member.number).copied()));
        if own.len() < site.len() {
            forecast.joined_to_stored.extend(own);
        } else {
            forecast.joined_together.extend(&own[1..]);
        }
    }
    forecast.joined_together.sort_unstable();
    forecast.joined_to_stored.sort_unstable();
    Ok(forecast)
}

fn unplaced_namesakes(
    db: &mut Db,
    incident: IncidentKey,
    prospects: &[Prospect],
) -> Result<Vec<usize>> {
    let new = prospects.iter().enumerate().filter(|(_, own)| own.revises.is_none());
    let named =
        new.filter_map(|(index, own)| Some((index, own.member.identity.clone()?, own.member.at)));
    let named = Vec::from_iter(named);
    let unplaced = named.iter().filter(|(.., at)| at.is_none()).map(|(_, own, _)| own.clone());
    let mut seen =
        HashSet::<_>::from_iter(db.identities_among(incident, &Vec::from_iter(unplaced))?);
    let repeated = named
        .into_iter()
        .filter(|(_, identity, at)| !seen.insert(identity.clone()) && at.is_none());
    Ok(repeated.map(|(index, ..)| index).collect())
}

/// Adds what each verified site of these reports shows, `by` times, and gives the sites.
fn add_sites<'a>(
    members: &'a [Member],
    decisions: &[Decision],
    features: &HashMap<ReportNumber, Feature>,
    shares: Shares,
    by: i64,
    change: &mut Change,
) -> Vec<Vec<&'a Member>> {
    let sites = group::sites(members, decisions);
    let each = sites.iter().zip(sharers(&sites)).flat_map(|(site, sharers)| {
        group::ranked(site).into_iter().map(move |ranked| (ranked, sharers))
    });
    for (ranked, sharers) in Vec::from_iter(each) {
        let damaged = ranked.iter().filter(|(_, claim)| claim.collection == DAMAGE);
        let owns =
            Vec::from_iter(damaged.filter_map(|(own, _)| Some((*own, features.get(&own.number)?))));
        if let Some((&best, others)) =
            owns.split_first().filter(|(best, _)| best.0.review == Review::Verified)
        {
            change.add(
                &facts::shown(best, others, Setting { aftershock_at: None, shares, sharers }),
                by,
            );
        }
    }
    sites
}
