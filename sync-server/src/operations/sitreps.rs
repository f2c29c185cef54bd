//! Drafting, editing and issuing situation reports.

use jiff::Timestamp;

use super::{board, declaration};
use crate::{
    formats::display::time_in,
    model::{
        error::{Error, Result},
        ids::SitrepNumber,
        incident::Incident,
        query::{Filter, Scope},
        sitrep::{Figures, Sitrep, rules},
        summary::Summary,
    },
    store::Db,
};

/// Drafts the next one from the data as it stands, in place of any draft. Gives its number.
pub(crate) fn draft(
    db: &mut Db,
    incident: &Incident,
    starts_at: Timestamp,
    ends_at: Timestamp,
    who: &str,
) -> Result<SitrepNumber> {
    let last = db.sitreps(incident.key)?.into_iter().find(|sitrep| sitrep.heading.is_some());
    if ends_at <= starts_at {
        return Err(Error::Invalid("The period must end after it starts.".into()));
    }
    if let Some(last) = last.as_ref().filter(|last| starts_at < last.starts_at) {
        return Err(Error::Invalid(format!(
            "The period cannot start before that of SITREP {}.",
            last.number
        )));
    }
    let figures = figures(db, incident)?;
    let narrative = figures.narrative(last.as_ref().map(|last| (last.number, &last.figures)));
    let number = SitrepNumber(last.map_or(1, |last| last.number.0 + 1));
    db.save_sitrep(
        incident.key,
        &Sitrep { number, starts_at, ends_at, narrative, figures, heading: None },
    )?;
    db.audit(Some(incident.key), who, "sitrep.draft", &number.to_string())?;
    Ok(number)
}

pub(crate) fn find(db: &mut Db, incident: &Incident, number: &str) -> Result<Sitrep> {
    let found =
        db.sitreps(incident.key)?.into_iter().find(|sitrep| sitrep.number.to_string() == number);
    found.ok_or_else(|| Error::NotFound("This incident has no such SITREP.".into()))
}

/// `version` is that of the draft that was edited.
pub(crate) fn edit(
    db: &mut Db,
    incident: &Incident,
    mut sitrep: Sitrep,
    version: &str,
    narrative: &str,
    who: &str,
) -> Result<Sitrep> {
    if sitrep.heading.is_some() {
        return Err(Error::Invalid(format!(
            "SITREP {} has been issued, and cannot be changed.",
            sitrep.number
        )));
    }
    if sitrep.version() != version {
        return Err(Error::Invalid(
            "Someone else has changed this draft. Copy your text, and reload to see theirs.".into(),
        ));
    }
    sitrep.narrative = narrative.replace(|c: char| c.is_control() && c != '\n', "");
    db.save_sitrep(incident.key, &sitrep)?;
    db.audit(Some(incident.key), who, "sitrep.edit", &sitrep.number.to_string())?;
    Ok(sitrep)
}

pub(crate) fn issue(db: &mut Db, incident: &Incident, mut sitrep: Sitrep, who: &str) -> Result<()> {
    rules::check(&sitrep.narrative)?;
    let zone = db.settings(incident.key)?.zone();
    let [starts, ends, now] =
        [sitrep.starts_at, sitrep.ends_at, Timestamp::now()].map(|time| time_in(time, &zone));
    let exercise = if incident.info.exercise { "EXERCISE - " } else { "" };
    sitrep.heading = Some(format!(
        "{exercise}SITREP {}: {}\nOperational period: {starts} to {ends}\nIssued: {now}\nFor Official Use Only",
        sitrep.number, incident.info.name
    ));
    db.save_sitrep(incident.key, &sitrep)?;
    Ok(db.audit(Some(incident.key), who, "sitrep.issue", &sitrep.number.to_string())?)
}

fn figures(db: &mut Db, incident: &Incident) -> Result<Figures> {
    let counties = db.counties(incident.key)?;
    let tallies = db.tallies(incident.key, Scope::STAFF, &Filter::default())?;
    let summary = Summary::of(&tallies, &counties, incident.info.exercise);
    let declaration = declaration::read(db, incident)?;
    Ok(Figures::new(summary, &declaration, &board::read(db, incident, Scope::STAFF)?, &counties))
}
