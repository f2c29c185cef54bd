//! Staff's word on which building a report is about.

use sizeup_shared::ReportId;

use crate::{
    log::derive,
    model::{
        error::{Error, Result},
        ids::IncidentKey,
        inventory::LinkDecision,
        reconcile::reconcile,
    },
    store::Db,
};

#[derive(Clone, PartialEq)]
pub(crate) enum Choice {
    Building(String),
    NoBuilding,
    /// It is left to what the report says.
    Automatic,
}

/// `seen` is the building that the report had on the page of whoever chose. Gives the choice that
/// stood before.
pub(crate) fn choose(
    db: &mut Db,
    incident: IncidentKey,
    id: ReportId,
    choice: &Choice,
    seen: Option<&str>,
    who: &str,
) -> Result<Choice> {
    let missing = || Error::NotFound("This incident has no such report.".into());
    let stored = db.derived(incident, id)?.ok_or_else(missing)?.report;
    if seen.is_some_and(|seen| seen != stored.link.as_ref().map_or("", |link| &link.building)) {
        return Err(Error::Invalid(
            "Nothing was saved: this report's building has changed since your page was drawn."
                .into(),
        ));
    }
    let (history, forms) = (db.history(incident, id)?, db.forms(incident)?);
    let basis = reconcile(&history, &forms, &*db.counties(incident)?).ok_or_else(missing)?.basis();
    let before = db.link_decisions(&[stored.number])?.remove(&stored.number);
    let before = match before.filter(|decision| decision.basis == basis) {
        Some(LinkDecision { building, .. }) => {
            building.map_or(Choice::NoBuilding, Choice::Building)
        }
        None => Choice::Automatic,
    };
    let (decision, action, building) = match choice {
        Choice::Building(building) => {
            let edition = db.inventory_edition(incident)?;
            if db.building(edition, building)?.is_none() {
                return Err(Error::Invalid(format!(
                    "The inventory has no building with the id {building}."
                )));
            }
            (
                Some(LinkDecision { building: Some(building.clone()), basis }),
                "building.link",
                &**building,
            )
        }
        Choice::NoBuilding => (Some(LinkDecision { building: None, basis }), "building.unlink", ""),
        Choice::Automatic => (None, "building.reset", ""),
    };
    db.decide_link(stored.number, decision.as_ref())?;
    derive::rederive(db, incident, [id])?;
    db.audit(Some(incident), who, action, format!("{id} {building}").trim_end())?;
    Ok(before)
}
