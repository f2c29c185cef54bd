//! What an incident's maps show beside its sites: a basemap, online tiles and overlays.

use askama::Template;
use axum::extract::State;

use crate::{
    exchange::basemap_cut::Cut,
    formats::{display, typed},
    model::{
        access::Action,
        error::{Error, Result},
    },
    operations::{
        basemap, incidents,
        overlays::{self, Described},
    },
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
    overlays: Vec<Described>,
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
            let overlays = overlays::list(db, context.key())?;
            Ok(MapsPage { context, has_area, overlays, online_host, raster_host })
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

pub(super) async fn add_overlay(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let upload = fields.file()?;
            let stem = upload.name.rsplit_once('.').map_or(upload.name.as_str(), |(stem, _)| stem);
            let name =
                fields.optional("name", "The name", typed::label)?.or(typed::label(stem).ok());
            let name = name.ok_or_else(|| Error::Invalid("Give the overlay a name.".into()))?;
            overlays::add(server, acting.key(), &name, &upload.bytes()?, acting.who())
                .map(Done::said)
        })
        .await
}

pub(super) async fn remove_overlay(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let name = fields.text("name");
            overlays::remove(db, acting.key(), name, Some(fields.text("hash")), acting.who())?;
            Ok(Done::said(format!("{name} is removed.")))
        })
        .await
}
