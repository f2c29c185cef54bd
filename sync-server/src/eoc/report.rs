//! One report: its answers, photos and place.

use askama::Template;
use axum::extract::{Path, State};
use sizeup_shared::{PhotoId, form::FileName, photo::Format};

use super::{
    Page, Staff, format,
    history::{self, Disagreement, Event},
    render,
};
use crate::{
    access,
    error::{Error, Result},
    forms::catalogue,
    http::App,
    reconcile::{self, Attachment, Reconciled, Report, Review},
    server::Server,
    store::{Db, Incident},
};

#[derive(Template)]
#[template(path = "report.html")]
struct ReportPage {
    staff: Staff,
    incident: Incident,
    report: Report,
    form_title: String,
    /// What the colour says, for a report that has no damage level.
    meaning: Option<&'static str>,
    author: String,
    answers: Vec<Answer>,
    /// The format is `None` while the photo is still on the phone.
    photos: Vec<(PhotoId, Option<Format>)>,
    /// Recordings and documents, each with whether it has arrived.
    files: Vec<(FileName, bool)>,
    disagreements: Vec<Disagreement>,
    events: Vec<Event>,
}

struct Answer {
    label: String,
    text: String,
    private: bool,
}

pub(super) async fn page(
    State(app): State<App>,
    staff: Staff,
    Path((slug, id)): Path<(String, String)>,
) -> Page {
    render(&app.read(move |server, db| read(server, db, staff, &slug, &id)).await?)
}

fn read(server: &Server, db: &mut Db, staff: Staff, slug: &str, id: &str) -> Result<ReportPage> {
    let incident = access::enter(db, staff.actor.clone(), slug)?.incident;
    let missing = || Error::NotFound("This incident has no such report.".into());
    let history = db.history(incident.key, id.parse().map_err(|_| missing())?)?;
    let forms = server.forms.of(db, incident.key)?;
    let Reconciled { report, features, mut attachments } =
        reconcile::reconcile(&history, &forms).ok_or_else(missing)?;
    // A held report is shown as it came, since that is what the EOC must judge.
    let latest = reconcile::State::latest(&history, &forms).ok_or_else(missing)?;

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
    let conflicts = latest.merged.conflicts.iter();
    let disagreements =
        conflicts.map(|conflict| history::disagreement(db, &history, latest.form, conflict));
    Ok(ReportPage {
        disagreements: disagreements.collect::<Result<_>>()?,
        events: history::events(db, &history, &forms, incident.created_at)?,
        form_title: latest.form.map_or(report.form.to_string(), |f| f.title().to_owned()),
        meaning: meaning.filter(|_| report.rating.damage.is_none()),
        author: db.actor(report.owner.author)?.name,
        answers: answers(&latest),
        staff,
        incident,
        report,
        photos,
        files,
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
        });
    known.chain(strays).collect()
}
