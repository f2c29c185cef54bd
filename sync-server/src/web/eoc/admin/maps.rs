//! What an incident's maps are drawn on: its basemap and online tiles.

use askama::Template;
use axum::extract::State;

use crate::{
    exchange::basemap_cut::Cut,
    formats::{display, typed},
    model::{access::Action, error::Result},
    operations::{basemap, incidents},
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
        origin_of,
    },
};

#[derive(Template)]
#[template(path = "admin/maps.html")]
struct MapsPage {
    context: PageContext,
    /// Whether there is an area to cut a basemap to.
    has_area: bool,
    online_host: String,
    /// The host of the tiles that the server's operator has turned on for every incident.
    raster_host: Option<String>,
}

fn host(url: &str) -> String {
    origin_of(url).and_then(|origin| origin.rsplit('/').next()).unwrap_or_default().to_owned()
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    let online_host = host(&app.server().online_tiles.url);
    let raster_host = app.server().tiles.as_ref().map(|tiles| host(&tiles.url));
    context
        .show(&app, |db, context| {
            let has_area = incidents::area(db, context.key())?.is_some();
            Ok(MapsPage { context, has_area, online_host, raster_host })
        })
        .await
}

fn loaded(details: &str) -> Done {
    Done::said(format!("Phones are offered the basemap at their next sync. {details}").trim_end())
}

pub(super) async fn set_basemap(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            if !fields.text("clear").is_empty() {
                server.store.write(|db| basemap::set(db, acting.key(), None, acting.who()))?;
                return Ok(Done::said("The basemap is removed."));
            }
            let options = basemap::Options {
                names: fields.optional("names", "Column of names", typed::label)?,
                credit: fields.optional("credit", "Credit", typed::label)?,
            };
            let file = &fields.file()?.file;
            Ok(loaded(&basemap::load_file(server, acting.key(), file, &options, acting.who())?))
        })
        .await
}

pub(super) async fn cut_basemap(acting: Acting, fields: Fields) -> Result<Done> {
    acting.caller.actor.may(Action::SetTargets)?;
    acting
        .run(move |server, acting| {
            let cut = Cut {
                address: &fields.required("address", "The address", typed::web_address)?,
                bounds: None,
                most_zoom: None,
                allowed: Some(&server.allowed_targets),
            };
            Ok(loaded(&cut.run(server, acting.key(), acting.who())?))
        })
        .await
}

pub(super) async fn set_online(acting: Acting, fields: Fields) -> Result<Done> {
    acting.caller.actor.may(Action::SetTargets)?;
    acting
        .write(move |db, acting| {
            let is_on = fields.parsed("online")?;
            basemap::set_online(db, acting.key(), is_on, acting.who())?;
            // Only a page that is loaded afresh has the security policy that lets them in.
            Ok(Done::said(if is_on { "Online tiles are on." } else { "Online tiles are off." })
                .go(acting.page("maps")))
        })
        .await
}
