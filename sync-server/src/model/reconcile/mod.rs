//! From a report's revisions to everything that is served about it. Pure: the same log always
//! gives the same report.

mod attachments;
mod entry;
mod features;
mod report;
mod state;
mod validate;

pub(crate) use entry::{Entry, origin, review};
pub(crate) use features::object;
use jiff::Timestamp;
pub(crate) use report::{Attachment, Feature, Owner, Reconciled, Report, Review, Source};
use sizeup_shared::{
    eei::{DAMAGE, DamageLevel, Shape, Status},
    form::{Filling, Form, Rating},
    place::{Geometry, usng},
};
pub(crate) use state::State;

use super::{
    counties::Counties,
    forms::{Forms, is_official_use},
    ids::ReportNumber,
    import,
    inventory::Lead,
    search,
    sites::Identity,
};
use crate::formats::shapes;

const UNRATED: Rating = Rating { status: Status::Unknown, damage: None };

/// `history` is in the order of arrival. `None` only if it is empty. The report has no building
/// until `log/links.rs` has given it one.
pub(crate) fn reconcile(
    history: &[Entry],
    forms: &Forms,
    counties: &Counties,
) -> Option<Reconciled> {
    let origin = origin(history)?;
    let latest = State::latest(history, forms)?;
    let withdrawn = latest.merged.withdrawn;
    let held = latest.valid.as_ref().err().filter(|_| !withdrawn).cloned();
    let conflict =
        !latest.merged.conflicts.is_empty() || latest.overruled_withdrawal(history).is_some();

    // A bad edit must not take a destroyed house out of the totals while it waits for the EOC.
    let last_good = held.as_ref().and_then(|_| {
        State::of(history, forms, |entry| entry.fault(forms).is_none()).filter(|s| s.valid.is_ok())
    });
    let shown = last_good.unwrap_or(latest);
    let content = &shown.merged.content;
    let answers = &shown.answers;

    let mut features = match (shown.form, &shown.valid) {
        (Some(form), Ok(findings)) if !shown.merged.withdrawn => {
            features::of(form, answers, findings)
        }
        _ => Vec::new(),
    };
    let mut lead = Lead::of(history, &shown.merged.heads);
    // An edit that gives it a level of damage has found it after all.
    lead.is_absent &=
        features.iter().all(|own| own.rating.damage.is_none_or(|level| level == DamageLevel::None));
    if lead.is_absent {
        features.retain(|own| own.collection != DAMAGE);
        features.iter_mut().for_each(|own| own.rating = UNRATED);
    }
    let attachments = attachments::of(history, forms, shown.form, answers);
    let geometry = content.geometry.as_ref().and_then(|geometry| geometry.normalised().ok());
    let anchor = geometry.as_ref().and_then(Geometry::anchor);
    let observer = entry::observer(history, &content.observed_at);
    let correction = observer.map(|entry| entry.clock_correction).unwrap_or_default();
    let last_import = history.iter().rfind(|entry| entry.sender.source == Source::Import);
    let observed_at = content.observed_at.instant().saturating_add(correction).ok()?;
    let findings = shown.valid.as_ref().ok().filter(|_| !features.is_empty() && !lead.is_absent);
    let identity = findings.and_then(|findings| Identity::of(findings));
    let mut report = Report {
        identity: identity.as_ref().map(Identity::to_string),
        part: identity.map(|identity| identity.part).filter(|part| !part.is_empty()),
        listing: last_import.and_then(|entry| import::listing(&entry.revision)),
        is_undated: observer.is_some_and(Entry::is_undated),
        link: None,
        clock_corrected: !correction.is_zero(),
        number: ReportNumber::starting_at(history.first()?.position),
        id: origin.revision.report,
        owner: origin.sender.clone(),
        review: review(history),
        method: content.fix.as_ref().map(|fix| fix.method.chars().take(20).collect()),
        // Anyone can be the public, who must not close an assignment or hide another's report.
        occasion: origin
            .revision
            .occasion
            .filter(|occasion| {
                origin.sender.source != Source::Public
                    && occasion.revisits != Some(origin.revision.report)
            })
            .unwrap_or_default(),
        form: shown.form.map_or(&origin.revision.form, Form::id).clone(),
        name: shown
            .filling
            .as_ref()
            .map_or_else(|| origin.revision.form.to_string(), Filling::report_name),
        rating: features.first().map_or(UNRATED, |feature| feature.rating),
        held,
        withdrawn,
        conflict,
        official_use: history.iter().any(|entry| entry.form(forms).is_ok_and(is_official_use)),
        observed_at: to_millisecond(observed_at),
        updated_at: history
            .iter()
            .map(|entry| entry.reviewed_at.unwrap_or(entry.received_at))
            .max()?,
        shape: geometry.as_ref().map_or(Shape::Point, shapes::kind),
        bounds: geometry
            .as_ref()
            .filter(|geometry| !matches!(geometry, Geometry::Point(_)))
            .and_then(shapes::bounds),
        geometry: geometry.and_then(|geometry| serde_json::to_string(&geometry).ok()),
        anchor,
        accuracy: content.fix.as_ref().and_then(|fix| fix.accuracy),
        county: anchor.and_then(|at| counties.at(at)).map(|county| county.fips.clone()),
        usng: anchor.and_then(usng),
        photo_count: attachments
            .iter()
            .filter(|a| a.position.is_some() && !a.private && !a.is_file)
            .count() as i64,
    };
    if lead.is_absent {
        report.name.insert_str(0, "Nothing here: ");
    }
    let words = search::index(&report, history, shown.form, answers);
    let said = shown.form.zip(shown.filling.as_ref());
    lead.is_away = report.owner.source == Source::Public
        && report.method.as_deref() != Some("eoc")
        && !said.is_some_and(|(form, filling)| Lead::stands_there(form, filling, answers));
    Some(Reconciled { report, features, attachments, words, lead })
}

/// The store keeps no more than this, and what it gives back must equal what was derived.
pub(crate) fn to_millisecond(time: Timestamp) -> Timestamp {
    Timestamp::from_millisecond(time.as_millisecond()).unwrap_or(time)
}
