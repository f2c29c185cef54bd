//! Reads an incident's news from its reports, its board and its messages.

use serde_json::Value;

use super::past;
use crate::{
    exchange::feeds::{FeatureContext, Item, geojson, title},
    model::{
        error::Result,
        forms::Forms,
        ids::IncidentKey,
        notices::{Body, Cursor, News},
        reconcile::{Report, Review},
    },
    store::Db,
};

const PAGE: i64 = 200;

/// A page of news, and the cursor after it. The cursor is [`Db::news_cursor`] once there is no more.
pub(crate) fn since(
    db: &mut Db,
    incident: IncidentKey,
    from: Cursor,
) -> Result<(Vec<News>, Cursor)> {
    fn reached<T, N>(page: &[T], number: impl Fn(&T) -> N, end: N) -> N {
        page.last().filter(|_| page.len() as i64 == PAGE).map_or(end, number)
    }
    let reports = db.changed_reports(incident, None, from.0, PAGE)?;
    let (postings, messages) =
        (db.postings_after(incident, from.1, PAGE)?, db.messages_after(incident, from.2, PAGE)?);
    let end = db.news_cursor()?;
    let cursor = Cursor(
        reached(&reports, |(_, change)| *change, end.0),
        reached(&postings, |(number, _)| *number, end.1),
        reached(&messages, |(number, _)| *number, end.2),
    );
    let (forms, context) = (db.forms(incident)?, FeatureContext::of(db, incident)?);
    let mut news = Vec::new();
    for (report, _) in reports {
        news.extend(of_report(db, incident, &forms, &context, report)?);
    }
    let counties = db.counties(incident)?;
    news.extend(postings.into_iter().map(|(_, posting)| News::of_posting(posting, &counties)));
    let meant = messages.into_iter().filter(|(_, message)| !message.is_test);
    news.extend(meant.map(|(number, message)| News::of_message(number, message)));
    Ok((news, cursor))
}

fn of_report(
    db: &mut Db,
    incident: IncidentKey,
    forms: &Forms,
    context: &FeatureContext,
    report: Report,
) -> Result<Vec<News>> {
    let (mut news, mut shown) = (Vec::new(), Vec::new());
    if report.review == Review::Verified {
        shown = db.features_of(report.number)?;
        let standing = db.standing_features_of(report.number)?.into_iter();
        let of_eeis = standing
            .filter(|standing| standing.feature.eei.as_ref() == Some(&standing.feature.collection));
        news.extend(of_eeis.filter_map(|standing| News::of_item(context.item(standing, false))));
    }
    let fed = forms.newest(&report.form).into_iter().flat_map(|(_, form)| &form.definition().feeds);
    for feed in fed.filter(|feed| shown.iter().all(|own| own.collection != feed.collection)) {
        if !past::statuses(db, incident, forms, report.id, &feed.collection, report.updated_at)?
            .is_empty()
        {
            news.push(News {
                collections: vec![feed.collection.clone()],
                counties: Vec::from_iter(report.county.clone()),
                status: None,
                title: format!("Report {} no longer stands", report.id.receipt()),
                at: report.updated_at,
                official_use: report.official_use,
                body: Body::Gone(report.clone()),
            });
        }
    }
    Ok(news)
}

impl News {
    pub(crate) fn of_item(item: Item) -> Option<Self> {
        let feature: Value = serde_json::from_str(&geojson::feature(&item)).ok()?;
        let (properties, report) =
            (&feature["properties"], Report { geometry: item.geometry, ..item.report? });
        Some(Self {
            collections: vec![properties["eei"].as_str()?.to_owned()],
            counties: Vec::from_iter(report.county.clone()),
            status: properties["status"].as_str()?.parse().ok(),
            title: title(|name| properties.get(name)),
            at: report.updated_at,
            official_use: report.official_use,
            body: Body::Feature(report, feature),
        })
    }
}
