//! Taking in bundles and radio text.

use askama::Template;
use axum::extract::State;

use crate::{
    exchange::bundles::{self, Arrival},
    formats::display,
    model::{
        audit::AuditEntry,
        error::{Error, Result},
    },
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

#[derive(Template)]
#[template(path = "exchange/bundles.html")]
struct BundlesPage {
    context: PageContext,
    imports: Vec<AuditEntry>,
}

#[derive(Template)]
#[template(path = "exchange/taken.html")]
struct Taken {
    done: String,
    problems: Vec<String>,
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let mut imports = db.latest_audit(context.key(), " stored from ")?;
            imports.retain(|entry| entry.action == "bundle.import");
            Ok(BundlesPage { context, imports })
        })
        .await
}

pub(super) async fn take(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let arrival =
                Arrival { server, incident: Some(&acting.caller.incident), who: acting.who() };
            let mut inputs: Vec<_> =
                fields.files("file").map(|upload| upload.bytes()).collect::<Result<_>>()?;
            inputs.extend(Some(fields.text("text")).filter(|text| !text.is_empty()).map(Vec::from));
            if inputs.is_empty() {
                return Err(Error::Invalid("Choose a file, or paste the radio text.".into()));
            }
            let (done, problems) = bundles::describe(&arrival.take(&inputs)?);
            Done::showing(&Taken { done, problems })
        })
        .await
}
