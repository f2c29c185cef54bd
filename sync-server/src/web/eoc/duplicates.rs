//! Sites that may be one, and joining or splitting them.

use askama::Template;
use axum::extract::State;

use super::{
    Acting, Done, Fields, Page, PageContext, report,
    review::{Choice, PER_PAGE},
};
use crate::{
    formats::display,
    model::{
        error::{Error, Result},
        query::Listed,
        reconcile::Review,
        sites::{Change, Suggestion},
    },
    operations::{review::find_report, sites},
    web::{App, Query},
};

#[derive(Template)]
#[template(path = "duplicates.html")]
struct DuplicatesPage {
    context: PageContext,
    total: i64,
    skip: i64,
    pairs: Vec<(Suggestion, Listed, Listed)>,
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Query(Choice { skip, .. }): Query<Choice>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let (all, mut pairs) = (db.suggestions(context.key())?, Vec::new());
            for suggestion in all.iter().skip(skip as usize).take(PER_PAGE as usize) {
                pairs.push((
                    suggestion.clone(),
                    db.listed(suggestion.reports.0)?,
                    db.listed(suggestion.reports.1)?,
                ));
            }
            Ok(DuplicatesPage { context, total: all.len() as i64, skip: skip.into(), pairs })
        })
        .await
}

/// `other` is a report's id or receipt code.
pub(super) async fn decide(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let (key, who) = (acting.key(), acting.who());
            let report = || report::id(fields.text("report"));
            let (said, changes) = match fields.text("do") {
                "split" => ("It is now a site of its own.", sites::split(db, key, report()?, who)?),
                "join" => {
                    let other = find_report(db, key, fields.text("other"))?;
                    ("They now count as one site.", sites::join(db, key, report()?, other, who)?)
                }
                "apart" => {
                    let other = find_report(db, key, fields.text("other"))?;
                    ("They stay two sites.", sites::tell_apart(db, key, report()?, other, who)?)
                }
                "undo" => {
                    let changes: Vec<Change> =
                        fields.all("change").map(str::parse).collect::<Result<_>>()?;
                    return sites::take_back(db, key, &changes, who)
                        .map(|()| Done::said("Undone."));
                }
                _ => return Err(Error::Invalid("Choose join, apart or split.".into())),
            };
            let steps = changes.iter().map(|change| ("change", change.to_string()));
            let undo = steps.chain([("do", "undo".to_owned())]).collect();
            Ok(Done::said(said).undone_by(acting.page("sites"), undo))
        })
        .await
}
