//! Reading the county board, and setting its cells by hand.

use std::collections::{BTreeSet, HashMap};

use jiff::Timestamp;
use sizeup_shared::eei::Lifeline;

use crate::{
    model::{
        board::{Clock, Posting, Row, Topic, cell, eeis},
        error::{Error, Result},
        incident::{Incident, IncidentKey},
        query::Scope,
        settings::{STALE_HOURS, hours_after},
    },
    store::Db,
};

/// A row for each county in the incident's area or with any news, by FIPS code.
pub(crate) fn read(db: &mut Db, incident: &Incident, scope: Scope) -> Result<Vec<Row>> {
    let (settings, now) = (db.settings(incident.key)?, Timestamp::now());
    let evidence = db.evidence(incident.key, scope, settings.aftershock_at)?;
    let postings = db.postings(incident.key)?;
    let mut by_cell = HashMap::<_, Vec<_>>::new();
    evidence.iter().for_each(|sites| {
        by_cell.entry((&sites.county, sites.collection.as_str())).or_default().push(sites)
    });
    let posted: HashMap<_, _> = postings
        .iter()
        .filter(|p| p.status.is_some())
        .map(|p| ((&p.county, p.topic.as_str()), p))
        .collect();
    let counties: BTreeSet<_> = by_cell
        .keys()
        .chain(posted.keys())
        .map(|(county, _)| *county)
        .chain(&settings.area)
        .collect();

    let clocks = eeis().map(|eei| {
        let duty = settings.duty(eei);
        let due_at = duty.due_hours.map(|hours| hours_after(settings.start(incident), hours));
        (
            eei,
            Clock {
                now,
                due_at,
                stale_hours: duty.stale_hours,
                aftershock_at: settings.aftershock_at.filter(|_| eei.inspected),
            },
        )
    });
    let clocks: Vec<_> = clocks.collect();
    let rows = counties.into_iter().map(|county| {
        let cells = clocks.iter().map(|(eei, clock)| {
            let key = (county, eei.id.as_str());
            cell::of_eei(
                by_cell.get(&key).map_or(&[], Vec::as_slice),
                posted.get(&key).copied(),
                *clock,
            )
        });
        let mut cells: Vec<_> = cells.collect();
        for &lifeline in Lifeline::ALL {
            let own = eeis()
                .zip(&cells)
                .filter(|(eei, _)| eei.lifeline == Some(lifeline))
                .map(|(_, cell)| cell);
            let clock = Clock { now, due_at: None, stale_hours: STALE_HOURS, aftershock_at: None };
            cells.push(cell::of_lifeline(
                &own.collect::<Vec<_>>(),
                posted.get(&(county, lifeline.as_str())).copied(),
                clock,
            ));
        }
        Row { county: county.clone(), cells }
    });
    Ok(rows.collect())
}

pub(crate) fn post(db: &mut Db, incident: IncidentKey, posting: &Posting) -> Result<()> {
    let Posting { county, topic, status, comment, who, .. } = posting;
    Topic::named(topic)?;
    if crate::model::counties::of(db, incident)?.get(county).is_none() {
        return Err(Error::NotFound(format!("There is no county with the code {county}.")));
    }
    if status.is_some() && comment.is_empty() {
        return Err(Error::Invalid("Say in the comment how this is known.".into()));
    }
    db.add_posting(incident, posting)?;
    let status = status.map_or("by reports", |status| status.as_str());
    Ok(db.audit(Some(incident), who, "board.set", &format!("{county} {topic} {status}"))?)
}
