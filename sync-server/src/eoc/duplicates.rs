//! Sites that may be one, and joining or splitting them.

use askama::Template;
use axum::extract::State;

use super::{
    Acting, Desk, Done, Fields, Page, report,
    review::{Choice, PER_PAGE},
};
use crate::{
    error::{Error, Result},
    format,
    http::{App, Query},
    reconcile::Review,
    review::find_report,
    sites::{self, Suggestion},
    store::Listed,
};

#[derive(Template)]
#[template(path = "duplicates.html")]
struct DuplicatesPage {
    desk: Desk,
    total: i64,
    skip: i64,
    pairs: Vec<(Suggestion, Listed, Listed)>,
}

pub(super) async fn page(
    State(app): State<App>,
    desk: Desk,
    Query(Choice { skip, .. }): Query<Choice>,
) -> Page {
    let suggestions = app.suggestions.clone();
    desk.show(&app, move |_, db, desk| {
        let (all, mut pairs) = (suggestions.of(db, desk.key())?, Vec::new());
        for suggestion in all.iter().skip(skip as usize).take(PER_PAGE as usize) {
            pairs.push((
                suggestion.clone(),
                db.listed(suggestion.reports.0)?,
                db.listed(suggestion.reports.1)?,
            ));
        }
        Ok(DuplicatesPage { desk, total: all.len() as i64, skip: skip.into(), pairs })
    })
    .await
}

/// `other` is a report's id or receipt code.
pub(super) async fn decide(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            let (key, who, report) =
                (acting.key(), acting.who(), report::id(fields.text("report"))?);
            let (said, other, undo) = match fields.text("do") {
                "split" => {
                    ("It is now a site of its own.", sites::split(db, key, report, who)?, "join")
                }
                verb => {
                    let other = find_report(db, key, fields.text("other"))?;
                    match verb {
                        "join" => sites::join(db, key, report, other, who)
                            .map(|()| ("They now count as one site.", other, "reconsider"))?,
                        "apart" => sites::tell_apart(db, key, report, other, who)
                            .map(|()| ("They stay two sites.", other, "reconsider"))?,
                        "reconsider" => {
                            return sites::reconsider(db, key, report, other, who)
                                .map(|()| Done::said("Undone."));
                        }
                        _ => return Err(Error::Invalid("Choose join, apart or split.".into())),
                    }
                }
            };
            let undo = vec![
                ("do", undo.to_owned()),
                ("report", report.to_string()),
                ("other", other.to_string()),
            ];
            Ok(Done::said(said).undone_by(acting.page("sites"), undo))
        })
        .await
}
