//! One report: its answers, photos, history, place and site.

use askama::Template;
use axum::extract::{Path, State};
use sizeup_shared::{ReportId, eei::DAMAGE, photo::Format};

use super::{Page, PageContext};
use crate::{
    formats::display,
    model::{
        audit::AuditEntry,
        declaration::PUBLIC_ASSISTANCE,
        error::{Error, Result},
        inventory::Use,
        papers::{PLACARDS, PaperKind},
        reconcile::{Review, Source},
    },
    operations::report_detail::{self, ReportDetail},
    web::App,
};

#[derive(Template)]
#[template(path = "report.html")]
pub(super) struct ReportPage {
    context: PageContext,
    detail: ReportDetail,
}

impl ReportPage {
    /// As it would be typed.
    fn place(&self) -> String {
        self.detail.report.anchor.map(|at| at.to_string()).unwrap_or_default()
    }

    /// The papers that there are for its site, each with its button's label.
    fn papers(&self) -> Vec<(PaperKind, &'static str)> {
        let ReportDetail { report, collections, .. } = &self.detail;
        let all = [
            (DAMAGE, PaperKind::Copies, "Resident's copy"),
            (PUBLIC_ASSISTANCE, PaperKind::SiteSheets, "Site sheet"),
            (PLACARDS, PaperKind::Placards, "Placard"),
        ];
        let has = |id| report.review == Review::Verified && collections.iter().any(|own| own == id);
        all.into_iter().filter(|(id, ..)| has(*id)).map(|(_, kind, label)| (kind, label)).collect()
    }

    fn has_automatic_answers(&self) -> bool {
        self.detail.answers.iter().any(|answer| answer.is_automatic)
    }
}

pub(super) fn id(text: &str) -> Result<ReportId> {
    text.parse().map_err(|_| Error::NotFound("This incident has no such report.".into()))
}

pub(super) async fn page(
    State(app): State<App>,
    context: PageContext,
    Path((_, report)): Path<(String, String)>,
) -> Page {
    context
        .show(&app, move |db, context| {
            Ok(ReportPage {
                detail: report_detail::read(db, &context.caller(), id(&report)?)?,
                context,
            })
        })
        .await
}

/// A correction is left out, since its revision tells more.
fn decision(entry: &AuditEntry) -> Option<String> {
    Some(match entry.action.as_str() {
        "report.review" => format!("Marked {}", entry.detail.rsplit(' ').next()?),
        "assignment.add" => "Assigned to a team".to_owned(),
        "building.link" => format!("Linked to building {}", entry.detail.split_once(' ')?.1),
        "building.unlink" => "Given no building".to_owned(),
        "building.reset" => "Left to find its own building".to_owned(),
        "site.join" => "Joined to another site".to_owned(),
        "site.apart" => "Told apart from another site".to_owned(),
        "site.split" => "Split from its site".to_owned(),
        "site.undo" | "site.reconsider" => "A decision about its site undone".to_owned(),
        _ => return None,
    })
}
