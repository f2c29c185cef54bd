//! What others may have been told of a report before now.

use jiff::Timestamp;
use sizeup_shared::{ReportId, eei::Status};

use crate::{
    model::{
        error::Result,
        forms::Forms,
        ids::IncidentKey,
        reconcile::{Review, reconcile, review},
    },
    store::Db,
};

const MOST_STATES: usize = 20;

/// The last times before `end` at which the report came to stand verified in `collection`, newest
/// first, each with its status then.
pub(crate) fn statuses(
    db: &mut Db,
    incident: IncidentKey,
    forms: &Forms,
    report: ReportId,
    collection: &str,
    end: Timestamp,
) -> Result<Vec<(Timestamp, Status)>> {
    let (mut history, reviews) = (db.history(incident, report)?, db.reviews_of(incident, report)?);
    let (counties, mut found) = (db.counties(incident)?, Vec::new());
    while let Some(last) = history.len().checked_sub(1).filter(|_| found.len() < MOST_STATES) {
        let own = reviews.iter().filter(|(position, ..)| *position == history[last].position);
        let decided = own.rev().map(|&(_, review, at)| (Some(review), at));
        for (decision, at) in Vec::from_iter(decided.chain([(None, history[last].received_at)])) {
            history[last].review = decision;
            if at < end && review(&history) == Review::Verified {
                let features = reconcile(&history, forms, &counties).map(|then| then.features);
                let own = features.into_iter().flatten().find(|own| own.collection == collection);
                found.extend(own.map(|feature| (at, feature.rating.status)));
            }
        }
        history.pop();
    }
    Ok(found)
}
