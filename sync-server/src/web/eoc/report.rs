//! One report: its answers, photos, history, place and site.

use askama::Template;
use axum::extract::{Path, State};
use sizeup_shared::{PhotoId, ReportId, form::FileName, photo::Format};

use super::{
    Desk, Page,
    history::{self, Dispute, Event},
};
use crate::{
    formats::format,
    model::{
        audit::AuditEntry,
        error::{Error, Result},
        forms::catalogue,
        query::Listed,
        reconcile::{self, Attachment, Reconciled, Report, Review, Source},
        shaking::Shaking,
        sites::Suggestion,
    },
    operations::{corrections::Seen, server::Server},
    store::Db,
    web::App,
};

const MOST_OF_A_SITE: i64 = 100;

#[derive(Template)]
#[template(path = "report.html")]
struct ReportPage {
    desk: Desk,
    report: Report,
    is_replaced: bool,
    intensity: Option<f64>,
    form_title: String,
    /// What the colour says, for a report that has no damage level.
    meaning: Option<&'static str>,
    author: String,
    /// Who held the phone, by their own word.
    assessor: Option<String>,
    answers: Vec<Answer>,
    /// The format is `None` while the photo is still on the phone.
    photos: Vec<(PhotoId, Option<Format>)>,
    /// Recordings and documents, each with whether it has arrived.
    files: Vec<(FileName, bool)>,
    dispute: Dispute,
    events: Vec<Event>,
    decisions: Vec<AuditEntry>,
    /// Each with whether the site shows it.
    site: Vec<(Report, bool)>,
    /// Other sites that may be this one.
    alike: Vec<(Suggestion, Listed)>,
    teams: Vec<String>,
}

impl ReportPage {
    fn has_automatic_answers(&self) -> bool {
        self.answers.iter().any(|answer| answer.is_automatic)
    }
}

struct Answer {
    label: String,
    text: String,
    private: bool,
    /// Whether the form or the phone gave it, and no person.
    is_automatic: bool,
}

pub(super) fn id(text: &str) -> Result<ReportId> {
    text.parse().map_err(|_| Error::NotFound("This incident has no such report.".into()))
}

pub(super) async fn page(
    State(app): State<App>,
    desk: Desk,
    Path((_, report)): Path<(String, String)>,
) -> Page {
    desk.show(&app, move |server, db, desk| read(server, db, desk, id(&report)?)).await
}

fn read(server: &Server, db: &mut Db, desk: Desk, id: ReportId) -> Result<ReportPage> {
    let (incident, seen) = (&desk.incident, Seen::read(server, db, &desk.caller(), id, i64::MAX)?);
    // A held report is shown as it came, since that is what the EOC must judge.
    let latest = seen.state()?;
    let reconciled = reconcile::reconcile(&seen.history, &seen.forms, &desk.counties);
    let Reconciled { report, features, mut attachments } =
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
    for suggestion in server
        .suggestions
        .get(db, incident.key, crate::operations::sites::suggestions)?
        .iter()
        .filter(|s| is_here(s.reports.0) || is_here(s.reports.1))
        .take(10)
    {
        let (a, b) = suggestion.reports;
        alike.push((suggestion.clone(), db.listed(if is_here(a) { b } else { a })?));
    }
    let shaking = Shaking::of(db, incident.key)?;
    Ok(ReportPage {
        intensity: report.anchor.and_then(|at| shaking.at(at)),
        is_replaced: db.listed(report.number)?.is_replaced,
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
        desk,
        site,
        alike,
        report,
        photos,
        files,
    })
}

/// A correction is left out, since its revision tells more.
fn decision(entry: &AuditEntry) -> Option<String> {
    Some(match entry.action.as_str() {
        "report.review" => format!("Marked {}", entry.detail.rsplit(' ').next()?),
        "assignment.add" => "Assigned to a team".to_owned(),
        "site.join" => "Joined to another site".to_owned(),
        "site.apart" => "Told apart from another site".to_owned(),
        "site.split" => "Split from its site".to_owned(),
        "site.reconsider" => "A decision about its site undone".to_owned(),
        _ => return None,
    })
}

/// In the form's order, then any that the form does not know.
fn answers(state: &reconcile::State<'_>) -> Vec<Answer> {
    let described = state.filling.iter().flat_map(|filling| filling.described());
    let known = described.filter(|answer| !answer.kind.is_file());
    let known = known.map(|answer| Answer {
        label: answer.label,
        text: answer.text,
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
