//! Reading the county board, and setting its cells by hand.

use jiff::Timestamp;
use sizeup_shared::eei::Eei;

use super::settings;
use crate::{
    log::sweep,
    model::{
        access::Caller,
        board::{Posting, Row, Topic, rows},
        error::{Error, Result},
        forms::catalogue,
        ids::IncidentKey,
        incident::Incident,
        query::{Filter, Scope},
        settings::Duty,
        sweep::Cause,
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
pub(crate) fn read(db: &mut Db, incident: &Incident) -> Result<Vec<Row>> {
    let postings = db.postings(incident.key)?;
    read_with(db, incident, Scope::STAFF, &postings)
}

/// The board as a feed gives it, less what the caller may not see.
pub(crate) fn read_as(db: &mut Db, Caller { actor, incident }: &Caller) -> Result<Vec<Row>> {
    let mut postings = db.postings(incident.key)?;
    if !actor.is_staff() {
        postings = postings.into_iter().map(Posting::for_partners).collect();
    }
    read_with(
        db,
        incident,
        Scope { any_review: false, official_use: actor.official_use },
        &postings,
    )
}

fn read_with(
    db: &mut Db,
    incident: &Incident,
    scope: Scope,
    postings: &[Posting],
) -> Result<Vec<Row>> {
    let settings = db.settings(incident.key)?;
    let evidence = db.evidence(incident.key, scope, settings.aftershock_at)?;
    Ok(rows(incident, &settings, &evidence, postings, Timestamp::now()))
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
            recheck_before: Some(aftershock_at),
            ..Filter::default()
        };
        Ok((
            eei,
            db.tallies(incident, Scope::STAFF, &filter)?.iter().map(|tally| tally.count).sum(),
        ))
    });
    each.collect()
}

/// Declares an aftershock, or takes it back. The sites that it puts in doubt change with it.
pub(crate) fn set_aftershock(
    db: &mut Db,
    incident: IncidentKey,
    at: Timestamp,
    has_struck: bool,
    who: &str,
) -> Result<()> {
    if at > Timestamp::now() {
        return Err(Error::Invalid("That time is still to come.".into()));
    }
    let action = if has_struck { "aftershock.set" } else { "aftershock.remove" };
    settings::change(db, incident, who, action, |settings| {
        let mut all = settings.aftershocks();
        match has_struck {
            true if !settings.may_have_aftershocks() => {
                let why = "Only an earthquake has aftershocks. The hazard is set under Settings.";
                return Err(Error::Invalid(why.into()));
            }
            true if !all.insert(at) => {
                return Err(Error::Invalid("That aftershock is already recorded.".into()));
            }
            false if !all.remove(&at) => {
                return Err(Error::Invalid("That aftershock has already been taken back.".into()));
            }
            _ => settings.set_aftershocks(all),
        }
        Ok(at.to_string())
    })?;
    sweep::start(db, incident, Cause::Aftershock, None).map(drop)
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
