//! Get my county: buildings, values and streets from the national sources.

use askama::Template;
use axum::extract::State;

use crate::{
    exchange::national::{county, sources::Addresses},
    formats::display,
    model::{
        access::Refusal,
        counties,
        error::Result,
        fetch::{Fetch, FetchStage, NationalSource},
    },
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

#[derive(Template)]
#[template(path = "admin/county.html")]
struct CountyPage {
    context: PageContext,
    /// Or why the operator's file cannot be used.
    addresses: Result<Addresses>,
    fetches: Vec<Fetch>,
}

impl CountyPage {
    fn by_county(&self) -> impl Iterator<Item = &[Fetch]> {
        self.fetches.chunk_by(|a, b| a.county == b.county)
    }

    /// The incident's own counties come first.
    fn names(&self) -> Vec<String> {
        let (all, area) = (counties::built_in(), &self.context.settings.area);
        let others = all.iter().map(|county| &county.fips).filter(|fips| !area.contains(fips));
        area.iter().chain(others).map(|fips| all.name(Some(fips))).collect()
    }

    fn first_name(&self) -> String {
        let first = self.context.settings.area.first();
        first.map(|fips| counties::built_in().name(Some(fips))).unwrap_or_default()
    }
}

fn can_stop(fetches: &[Fetch]) -> bool {
    fetches.iter().any(|fetch| matches!(fetch.stage, FetchStage::Waiting | FetchStage::Fetching))
}

fn can_resume(fetches: &[Fetch]) -> bool {
    fetches.iter().any(|fetch| fetch.stage.is_unfinished())
}

fn may_replace(fetches: &[Fetch]) -> bool {
    fetches.iter().any(|fetch| fetch.incident.is_some() && fetch.may_replace)
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    let data = app.server().storage.data.clone();
    context
        .show(&app, move |db, context| {
            let mut fetches = db.fetches()?;
            fetches.retain(|fetch| fetch.incident.is_none_or(|own| own == context.key()));
            Ok(CountyPage { context, addresses: Addresses::read(&data), fetches })
        })
        .await
}

/// `do` is `stop`, or else the county is asked for.
pub(super) async fn act(acting: Acting, fields: Fields) -> Result<Done> {
    if !acting.caller.actor.runs_server() {
        return Err(Refusal::Forbidden("Only an administrator may fetch a county.").into());
    }
    acting
        .run(move |server, acting| {
            let county =
                county::named(&fields.required("county", "The county", str::parse::<String>)?)?;
            let name = counties::built_in().name(Some(&county));
            if fields.text("do") == "stop" {
                server.store.write(|db| county::stop(db, &county, acting.key(), acting.who()))?;
                return Ok(Done::said(format!("Downloads for {name} are stopped.")));
            }
            let addresses = Addresses::read(&server.storage.data)?;
            let request = county::Request {
                county,
                incident: Some(acting.key()),
                may_replace: !fields.text("replace").is_empty(),
                who: acting.who(),
            };
            server.store.write(|db| county::request(db, &addresses, &request))?;
            Ok(Done::said(format!("Getting {name}. It goes on if you leave this page.")))
        })
        .await
}
