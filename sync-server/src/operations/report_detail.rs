//! All that staff are shown of one report: its answers, photos, history and site.

use jiff::Timestamp;
use sizeup_shared::{
    PhotoId, ReportId,
    form::FileName,
    photo::Format,
    place::{Geometry, LonLat},
};

use super::{
    corrections::Seen,
    history::{self, Dispute, Event},
    inventory::detail::{self, LinkDetail},
};
use crate::{
    formats::display,
    log::derive,
    model::{
        access::Caller,
        audit::AuditEntry,
        error::{Error, Result},
        forms::catalogue,
        ids::{IncidentKey, Position},
        query::Listed,
        reconcile::{self, Attachment, Feature, Reconciled, Report},
        sites::{Showing, Suggestion, facts},
    },
    store::Db,
};

const MOST_OF_A_SITE: i64 = 100;

pub(crate) struct Answer {
    pub(crate) label: String,
    pub(crate) text: String,
    pub(crate) private: bool,
    /// Whether the form or the phone gave it, and no person.
    pub(crate) is_automatic: bool,
}

/// In the form's order, then any that the form does not know.
pub(super) fn answers(state: &reconcile::State<'_>) -> Vec<Answer> {
    let described = state.filling.iter().flat_map(|filling| filling.described());
    let known = described.filter(|answer| !answer.kind.is_file());
    let known = known.map(|answer| Answer {
        label: answer.label,
        text: answer
            .amount
            .map_or(answer.text, |dollars| display::money((dollars * 100.0).round() as i64)),
        private: answer.private,
        is_automatic: !answer.kind.is_shown(),
    });
    let strays = state.form.map(|form| form.strays(&state.answers));
    let is_stray = |name: &String| {
        strays.as_ref().is_none_or(|all| all.iter().any(|stray| stray.path == *name))
    };
    let strays =
        state.answers.iter().filter(|(name, _)| is_stray(name)).map(|(name, value)| Answer {
            label: name.clone(),
            text: value.as_str().map_or_else(|| value.to_string(), str::to_owned),
            private: false,
            is_automatic: false,
        });
    known.chain(strays).collect()
}

fn borrowed(db: &mut Db, report: &Report, features: &[Feature]) -> Result<Vec<String>> {
    let mut all = Vec::new();
    for eei in features.iter().filter_map(|feature| catalogue().get(&feature.collection)) {
        for (_, Showing { own, shown }) in db.showings(&eei.id, &[report.number])? {
            let pairs =
                facts::properties(eei, &shown).into_iter().zip(facts::properties(eei, &own));
            let from_roll = shown.valuation.as_ref().map_or(&[][..], |own| &own.filled);
            for (fact, _) in pairs.filter(|(shown, own)| {
                shown.value != own.value
                    && !shown.value.is_null()
                    && !from_roll.contains(&shown.name)
            }) {
                let value = match (fact.name.as_str(), fact.value.as_f64()) {
                    ("loss" | "cost" | "insurance", Some(dollars)) => {
                        display::money((dollars * 100.0).round() as i64)
                    }
                    _ => fact.value.as_str().map_or_else(|| fact.value.to_string(), str::to_owned),
                };
                all.push(format!("{}: {value}", fact.name.replace('_', " ")));
            }
        }
    }
    Ok(all)
}

pub(crate) fn read(db: &mut Db, caller: &Caller, id: ReportId) -> Result<ReportDetail> {
    let incident = &caller.incident;
    let seen = Seen::read(db, caller, id, Position::END)?;
    // A held report is shown as it came, since that is what the EOC must judge.
    let latest = seen.state()?;
    let reconciled = derive::afresh(db, incident.key, [id])?.pop();
    let Reconciled { report, features, mut attachments, .. } =
        reconciled.ok_or_else(|| Error::internal("a report cannot be derived"))?;

    attachments.retain(|attachment| attachment.position.is_some() || report.held.is_some());
    attachments.sort_by_key(|attachment| attachment.position);
    let named = latest.form.map(|form| form.files(&latest.answers)).unwrap_or_default();
    let (mut photos, mut files) = (Vec::new(), Vec::new());
    for Attachment { photo, is_file, .. } in attachments {
        let format = db.photo_format(incident.key, &photo)?;
        if is_file {
            let name =
                named.iter().find(|file| file.name.id == photo).map(|file| file.name.clone());
            files.push((name.unwrap_or_else(|| FileName::new(photo, "")), format.is_some()));
        } else {
            photos.push((photo, format));
        }
    }
    let eei = features.first().and_then(|feature| catalogue().get(&feature.collection));
    let meaning = eei.and_then(|eei| eei.meanings.of(report.rating.status));
    let site = db.site_reports(report.number, MOST_OF_A_SITE)?;
    let is_here = |number| site.iter().any(|(own, _)| own.number == number);
    let mut alike = Vec::new();
    for suggestion in db.suggestions_for(incident.key, report.number)?.into_iter().take(10) {
        let (a, b) = suggestion.reports;
        alike.push((suggestion, db.listed(if is_here(a) { b } else { a })?));
    }
    let shaking = db.shaking(incident.key)?;
    let listed = db.listed(report.number)?;
    Ok(ReportDetail {
        address: features.iter().find_map(Feature::address).unwrap_or_default(),
        building: detail::link(db, incident.key, &report)?,
        sent_place: latest
            .merged
            .content
            .geometry
            .as_ref()
            .and_then(Geometry::anchor)
            .filter(|at| Some(*at) != report.anchor && report.is_placed_by_inventory()),
        is_in_doubt: listed.is_in_doubt,
        received_at: seen.history.first().map_or(report.updated_at, |first| first.received_at),
        collections: features.iter().map(|own| own.collection.clone()).collect(),
        borrowed: borrowed(db, &report, &features)?,
        intensity: report.anchor.and_then(|at| shaking.at(at)),
        is_replaced: listed.is_replaced,
        dispute: history::dispute(db, &seen)?,
        events: history::events(
            db,
            &seen.history,
            &seen.forms,
            &latest.merged.heads,
            incident.created_at,
        )?,
        decisions: db.latest_audit(incident.key, &id.to_string())?,
        teams: db.teams(incident.key)?,
        form_title: latest.form.map_or(report.form.to_string(), |f| f.title().to_owned()),
        meaning: meaning.filter(|_| report.rating.damage.is_none()),
        author: db.actor(report.owner.author)?.name,
        assessor: reconcile::origin(&seen.history).and_then(|entry| entry.revision.by()),
        answers: answers(&latest),
        site,
        alike,
        report,
        photos,
        files,
    })
}

pub(crate) struct ReportDetail {
    pub(crate) report: Report,
    /// As it was typed, unless it is private.
    pub(crate) address: String,
    pub(crate) building: Option<LinkDetail>,
    /// The place that it was sent with, if it has been put at its building instead.
    pub(crate) sent_place: Option<LonLat>,
    pub(crate) is_replaced: bool,
    pub(crate) is_in_doubt: bool,
    /// When its first revision came.
    pub(crate) received_at: Timestamp,
    /// The facts that its site takes from its other reports, each as a name and a value.
    pub(crate) borrowed: Vec<String>,
    /// Those that it is in.
    pub(crate) collections: Vec<String>,
    pub(crate) intensity: Option<f64>,
    pub(crate) form_title: String,
    /// What the colour says, for a report that has no damage level.
    pub(crate) meaning: Option<&'static str>,
    pub(crate) author: String,
    /// Who held the phone, by their own word.
    pub(crate) assessor: Option<String>,
    pub(crate) answers: Vec<Answer>,
    /// The format is `None` while the photo is still on the phone.
    pub(crate) photos: Vec<(PhotoId, Option<Format>)>,
    /// Recordings and documents, each with whether it has arrived.
    pub(crate) files: Vec<(FileName, bool)>,
    pub(crate) dispute: Dispute,
    pub(crate) events: Vec<Event>,
    pub(crate) decisions: Vec<AuditEntry>,
    /// Each with whether the site shows it.
    pub(crate) site: Vec<(Report, bool)>,
    /// Other sites that may be this one.
    pub(crate) alike: Vec<(Suggestion, Listed)>,
    pub(crate) teams: Vec<String>,
}

/// As it was last derived.
pub(super) fn stored(db: &mut Db, incident: IncidentKey, id: ReportId) -> Result<Report> {
    let missing = || Error::NotFound("This incident has no such report.".into());
    Ok(db.derived(incident, id)?.ok_or_else(missing)?.report)
}
