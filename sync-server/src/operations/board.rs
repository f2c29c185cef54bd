//! Reading the county board, and setting its cells by hand.

use jiff::Timestamp;
use sizeup_shared::eei::{Eei, Status};

use super::settings;
use crate::{
    model::{
        board::{Posting, Row, Topic, rows},
        error::{Error, Result},
        forms::catalogue,
        ids::IncidentKey,
        incident::Incident,
        query::{Filter, Scope},
        settings::Duty,
    },
    store::Db,
};

pub(crate) fn post(db: &mut Db, incident: IncidentKey, posting: &Posting) -> Result<()> {
    let Posting { county, topic, status, comment, who, .. } = posting;
    Topic::named(topic)?;
    if db.counties(incident)?.get(county).is_none() {
        return Err(Error::NotFound(format!("There is no county with the code {county}.")));
    }
    if status.is_some() && comment.is_empty() {
        return Err(Error::Invalid("Say in the comment how this is known.".into()));
    }
    db.add_posting(incident, posting)?;
    let status = status.map_or("by reports", |status| status.as_str());
    Ok(db.audit(Some(incident), who, "board.set", &format!("{county} {topic} {status}"))?)
}

/// A row for each county in the incident's area or with any news, by FIPS code.
pub(crate) fn read(db: &mut Db, incident: &Incident, scope: Scope) -> Result<Vec<Row>> {
    let settings = db.settings(incident.key)?;
    let evidence = db.evidence(incident.key, scope, settings.aftershock_at)?;
    let postings = db.postings(incident.key)?;
    Ok(rows(incident, &settings, &evidence, &postings, Timestamp::now()))
}

/// For each EEI that an aftershock puts in doubt, how many sites need another look.
pub(crate) fn rechecks(
    db: &mut Db,
    incident: IncidentKey,
    aftershock_at: Timestamp,
) -> Result<Vec<(&'static Eei, i64)>> {
    let each = catalogue().iter().filter(|eei| eei.inspected).map(|eei| {
        let filter = Filter {
            collection: Some(eei.id.clone()),
            until: Some(aftershock_at),
            ..Filter::default()
        };
        let tallies = db.tallies(incident, Scope::STAFF, &filter)?;
        let not_red = tallies.iter().filter(|tally| tally.rating.status != Status::Red);
        Ok((eei, not_red.map(|tally| tally.count).sum()))
    });
    each.collect()
}

/// Declares an aftershock, or with `None` takes it back. Gives the one that stood before.
pub(crate) fn set_aftershock(
    db: &mut Db,
    incident: IncidentKey,
    at: Option<Timestamp>,
    who: &str,
) -> Result<Option<Timestamp>> {
    if at.is_some_and(|at| at > Timestamp::now()) {
        return Err(Error::Invalid("That time is still to come.".into()));
    }
    let mut before = None;
    settings::change(db, incident, who, "aftershock.set", |settings| {
        before = std::mem::replace(&mut settings.aftershock_at, at);
        Ok(at.map_or("none".to_owned(), |at| at.to_string()))
    })?;
    Ok(before)
}

/// Saves the lines of the collection plan that differ from what stands.
pub(crate) fn set_plan(
    db: &mut Db,
    incident: IncidentKey,
    duties: Vec<(&Eei, Duty)>,
    who: &str,
) -> Result<()> {
    settings::change(db, incident, who, "plan.set", |settings| {
        let mut changed = Vec::new();
        for (eei, duty) in duties {
            if duty != settings.duty(eei) {
                settings.plan.insert(eei.id.clone(), duty);
                changed.push(eei.id.as_str());
            }
        }
        Ok(changed.join(", "))
    })
}
