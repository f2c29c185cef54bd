//! Sending teams to sites, and to reports that need checking.

use sha2::{Digest, Sha256};
use sizeup_shared::{
    Role,
    wire::{Assignment, Assignments},
};

use crate::{
    access::Actor,
    error::{Error, Result},
    store::{Db, IncidentKey},
};

/// With no team, any may take it. Gives its number.
pub(crate) fn add(
    db: &mut Db,
    incident: IncidentKey,
    team: Option<&str>,
    assignment: &Assignment,
    who: &str,
) -> Result<i64> {
    let number = db.insert_assignment(incident, team, assignment)?;
    db.audit(
        Some(incident),
        who,
        "assignment.add",
        &format!("{number} to {}", team.unwrap_or("any team")),
    )?;
    Ok(number)
}

pub(crate) fn cancel(db: &mut Db, incident: IncidentKey, number: i64, who: &str) -> Result<()> {
    if !db.assignments(incident, None)?.iter().any(|assigned| assigned.number == number) {
        return Err(Error::NotFound(format!("this incident has no assignment {number}")));
    }
    db.cancel_assignment(number)?;
    Ok(db.audit(Some(incident), who, "assignment.cancel", &number.to_string())?)
}

/// The list is left out if its version `is_known`.
pub(crate) fn of(
    db: &mut Db,
    incident: IncidentKey,
    actor: &Actor,
    is_known: impl Fn(&str) -> bool,
) -> Result<Assignments> {
    let assigned = match actor.team.as_deref().filter(|_| actor.role == Role::Assessor) {
        Some(team) => db.assignments(incident, Some(team))?,
        None => Vec::new(),
    };
    let open: Vec<_> = assigned.into_iter().map(|assigned| assigned.assignment).collect();
    let version =
        hex::encode(&Sha256::digest(serde_json::to_vec(&open).map_err(Error::internal)?)[..8]);
    Ok(Assignments { open: (!is_known(&version)).then_some(open), version })
}
