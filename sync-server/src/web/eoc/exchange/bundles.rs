//! Taking in bundles and radio text.

use askama::Template;
use axum::extract::State;

use crate::{
    exchange::bundles::{self, Arrival},
    formats::display as format,
    model::{
        audit::AuditEntry,
        error::{Error, Result},
    },
    web::{
        App,
        eoc::{Acting, Desk, Done, Fields, Page},
    },
};

#[derive(Template)]
#[template(path = "exchange/bundles.html")]
struct BundlesPage {
    desk: Desk,
    imports: Vec<AuditEntry>,
}

#[derive(Template)]
#[template(path = "exchange/taken.html")]
struct Taken {
    done: String,
    problems: Vec<String>,
}

pub(super) async fn page(State(app): State<App>, desk: Desk) -> Page {
    desk.show(&app, |db, desk| {
        let mut imports = db.latest_audit(desk.key(), " stored from ")?;
        imports.retain(|entry| entry.action == "bundle.import");
        Ok(BundlesPage { desk, imports })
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
