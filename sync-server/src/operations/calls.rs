//! Reports that are typed at the EOC, from a resident's call or from paper.

use sizeup_shared::{
    Content, FormId, FormVersion, Moment, ReportId, Revision, RevisionId, Role,
    address::are_different,
    form::{Circumstances, Form},
    wire::{Outcome, Receipt},
};

use crate::{
    log,
    model::{
        access::{Action, Actor, Caller},
        error::{Error, Result},
        forms::catalogue,
        inventory::Building,
        reconcile::{Review, review},
        sites::Identity,
    },
    store::Db,
};

#[derive(Clone)]
pub(crate) struct OpenForm {
    pub(crate) version: FormVersion,
    pub(crate) form: Form,
    /// Its answers are then a resident's, and start unverified whoever types them.
    pub(crate) is_public: bool,
}

/// The forms that the caller may enter, the public's first.
pub(crate) fn forms(db: &mut Db, caller: &Caller) -> Result<Vec<OpenForm>> {
    caller.actor.may(Action::TakeCalls)?;
    let (forms, offers) = (db.forms(caller.incident.key)?, db.offers(caller.incident.key)?);
    let each = forms.current().into_iter().map(|(version, form)| OpenForm {
        is_public: offers
            .iter()
            .any(|offer| offer.stands && offer.role == Role::Public && offer.form == *form.id()),
        version: version.clone(),
        form: form.clone(),
    });
    let mut open = Vec::from_iter(each.filter(|own| own.is_public || caller.actor.is_staff()));
    open.sort_by_key(|own| !own.is_public);
    Ok(open)
}

pub(crate) fn form(db: &mut Db, caller: &Caller, id: &FormId) -> Result<OpenForm> {
    let found = forms(db, caller)?.into_iter().find(|own| own.form.id() == id);
    found.ok_or_else(|| Error::NotFound(format!("No form named {id} is open to you.")))
}

pub(crate) struct Call {
    pub(crate) report: ReportId,
    /// It follows from what was typed, so that the same call sent again is known.
    pub(crate) id: RevisionId,
    pub(crate) now: Moment,
    pub(crate) content: Content,
    /// The building that was chosen, and the address that stood beside it.
    pub(crate) building: Option<(String, String)>,
}

fn chosen_building(db: &mut Db, caller: &Caller, id: &str, address: &str) -> Result<Building> {
    let edition = db.inventory_edition(caller.incident.key)?;
    let settings = db.settings(caller.incident.key)?;
    let found = db.building(edition, id)?.filter(|own| {
        let is_other = are_different(address, own.address.as_deref().unwrap_or_default());
        settings.covers(own.county.as_ref()) && !is_other
    });
    found.ok_or_else(|| {
        Error::Invalid(
            "It was not saved: the chosen building is not at that address. Type the address again."
                .into(),
        )
    })
}

/// Whether the answers are about one home, shop or shed of a building. Reports that name a building
/// are one site, so such a report is left to be linked by its address, which keeps it apart.
fn is_about_part(form: &Form, revision: &Revision, building: &Building) -> bool {
    let findings = form.fill(&revision.answers, Circumstances::of(revision)).findings(catalogue());
    let identity = findings.ok().and_then(|findings| Identity::of(&findings));
    identity.filter(|own| !own.number.is_empty()).is_some_and(|own| {
        let is_home_or_shop = !own.unit.is_empty() || !own.detail.is_empty();
        !own.outbuilding.is_empty() || (is_home_or_shop && building.unit.is_none())
    })
}

/// Stores a call once, however often it is sent.
pub(crate) fn save(db: &mut Db, caller: &Caller, open: &OpenForm, call: Call) -> Result<()> {
    let Call { report, id, now, content, building } = call;
    match db.history(caller.incident.key, report)?.first() {
        Some(first) if first.revision.id == id => return Ok(()),
        Some(_) => {
            return Err(Error::Invalid(format!(
                "This report is already saved, with the receipt code {} and other answers. Staff \
                 can correct it. Reload the page to start another.",
                report.receipt()
            )));
        }
        None => {}
    }
    let Content { observed_at, geometry, fix, answers, omitted } = content;
    let mut revision = Revision {
        id,
        report,
        parents: Vec::new(),
        form: open.form.id().clone(),
        form_version: Some(open.version.clone()),
        observed_at,
        saved_at: Some(now),
        geometry,
        fix,
        answers,
        withdrawn: false,
        occasion: None,
        omitted,
        exercise: caller.incident.info.exercise,
        unknown: Default::default(),
    };
    if let Some((building, address)) = building {
        let building = chosen_building(db, caller, &building, &address)?;
        if !is_about_part(&open.form, &revision, &building) {
            revision.unknown.insert("building".into(), building.id.into());
        }
    }
    let role = if open.is_public { Role::Public } else { caller.actor.role };
    let sender =
        Caller { actor: Actor { role, ..caller.actor.clone() }, incident: caller.incident.clone() };
    match log::ingest_own(db, &sender, &[revision])?.pop() {
        Some(Receipt { status: Outcome::Rejected, reason, .. }) => {
            Err(Error::Invalid(format!("It was not saved: {}.", reason.unwrap_or_default())))
        }
        _ => Ok(()),
    }
}

pub(crate) struct Saved {
    pub(crate) report: ReportId,
    pub(crate) name: String,
    pub(crate) is_unverified: bool,
    /// Why it waits for the EOC.
    pub(crate) held: Option<String>,
}

/// A report as the caller entered it. `None` for anyone else's.
pub(crate) fn saved(db: &mut Db, caller: &Caller, report: ReportId) -> Result<Option<Saved>> {
    let (history, forms) =
        (db.history(caller.incident.key, report)?, db.forms(caller.incident.key)?);
    let own = history.first().filter(|first| first.sender.author == caller.actor.id);
    Ok(own.and_then(|first| {
        let revision = &first.revision;
        let filling = first.form(&forms).ok()?.fill(&revision.answers, Circumstances::of(revision));
        Some(Saved {
            report,
            name: filling.report_name(),
            is_unverified: review(&history) == Review::Unverified,
            held: first.fault(&forms).filter(|_| history.len() == 1),
        })
    }))
}
