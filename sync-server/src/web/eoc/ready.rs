//! The page that says whether an incident is ready.

use askama::Template;
use axum::extract::State;

use super::{Page, PageContext};
use crate::{
    formats::display,
    operations::readiness::{self, Check},
    web::App,
};

#[derive(Template)]
#[template(path = "ready.html")]
struct ReadyPage {
    context: PageContext,
    checks: Vec<Check>,
}

impl ReadyPage {
    fn missing(&self) -> i64 {
        self.checks.iter().filter(|own| !own.is_met).count() as i64
    }
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    let own = app.clone();
    context
        .show(&app, move |db, context| {
            Ok(ReadyPage {
                checks: readiness::read(own.server(), db, &context.incident, &own.frontend.base)?,
                context,
            })
        })
        .await
}
