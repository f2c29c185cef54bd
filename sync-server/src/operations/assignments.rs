//! Sending teams to sites, and to reports that need checking.

use sha2::{Digest, Sha256};
use sizeup_shared::{
    Answers, ReportId, Role,
    wire::{Assignment, Assignments, Check},
};

use crate::{
    model::{
        access::Actor,
        assignment::Order,
        error::{Error, Result},
        forms::{Forms, catalogue, is_official_use},
        ids::{AssignmentNumber, IncidentKey},
        reconcile::State,
    },
    store::Db,
};

/// Gives its number.
pub(crate) fn add(
    db: &mut Db,
    incident: IncidentKey,
    order: Order,
    who: &str,
) -> Result<AssignmentNumber> {
    let about = order.report.map(|id| format!(" for {id}")).unwrap_or_default();
    let detail = format!("to {}{about}", order.team.as_deref().unwrap_or("any team"));
    let number = insert(db, incident, order)?;
    db.audit(Some(incident), who, "assignment.add", &format!("{number} {detail}"))?;
    Ok(number)
}

/// For work that writes its own audit entry.
pub(crate) fn insert(db: &mut Db, incident: IncidentKey, order: Order) -> Result<AssignmentNumber> {
    let Order { name, at, report, team, note } = order;
    let about = match report {
        Some(id) => Some(
            db.derived(incident, id)?
                .ok_or_else(|| Error::NotFound("There is no such report.".into()))?
                .report,
        ),
        None => None,
    };
    let assignment = Assignment {
        id: uuid::Uuid::now_v7().into(),
        at: at.or(about.as_ref().and_then(|report| report.anchor)),
        name: name.or(about.map(|report| report.name)).unwrap_or_default(),
        note: note.unwrap_or_default(),
        report,
    };
    Ok(db.insert_assignment(incident, team.as_deref(), &assignment)?)
}

pub(crate) fn cancel(
    db: &mut Db,
    incident: IncidentKey,
    number: AssignmentNumber,
    who: &str,
) -> Result<()> {
    if !db.assignments(incident, None)?.iter().any(|assigned| assigned.number == number) {
        return Err(Error::NotFound(format!("this incident has no assignment {number}")));
    }
    db.set_cancelled(number, true)?;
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
    let changes = Vec::from_iter(assigned.iter().filter_map(|assigned| assigned.report_changed));
    let open: Vec<_> = assigned.into_iter().map(|assigned| assigned.assignment).collect();
    let mut hash = Sha256::new_with_prefix(serde_json::to_vec(&open).map_err(Error::internal)?);
    changes.iter().for_each(|change| hash.update(change.0.to_be_bytes()));
    let version = hex::encode(&hash.finalize()[..8]);
    Ok(Assignments { open: (!is_known(&version)).then_some(open), version })
}

/// What the report that a task is about says. Any team may be sent, so nothing private is in it.
pub(crate) fn check(
    db: &mut Db,
    incident: IncidentKey,
    actor: &Actor,
    forms: &Forms,
    task: &Assignment,
) -> Result<Option<Check>> {
    let Some(report) = task.report else { return Ok(None) };
    let Some(State { filling: Some(filling), merged, .. }) =
        State::latest(&db.history(incident, report)?, forms)
    else {
        return Ok(None);
    };
    if merged.withdrawn || (is_official_use(filling.form()) && !actor.official_use) {
        return Ok(None);
    }
    let mut attributes = Answers::new();
    if let Some(finding) = filling.findings(catalogue()).unwrap_or_default().into_iter().next() {
        let open =
            finding.attributes.into_iter().filter(|own| !own.private && !own.value.is_null());
        attributes.extend(open.map(|own| (own.name, own.value)));
        attributes
            .extend(finding.rating.damage.map(|level| ("damage".into(), level.as_str().into())));
        attributes
            .extend(finding.loss_cents.map(|cents| ("loss".into(), (cents as f64 / 100.0).into())));
    }
    let form = filling.form().id().clone();
    Ok(Some(Check::new(form, filling.for_check(), attributes, merged.content.geometry)))
}

/// Puts a report on its own team's list, with a note. Gives the assignment's number and the team.
pub(crate) fn send_back(
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
    note: String,
    who: &str,
) -> Result<(AssignmentNumber, String)> {
    let team = db.derived(incident, report)?.and_then(|derived| derived.report.owner.team);
    let team = team.ok_or_else(|| {
        Error::Invalid("No team made this report. Assign it for a visit instead.".into())
    })?;
    let order = Order {
        report: Some(report),
        team: Some(team.clone()),
        note: Some(note),
        ..Order::default()
    };
    Ok((add(db, incident, order, who)?, team))
}
