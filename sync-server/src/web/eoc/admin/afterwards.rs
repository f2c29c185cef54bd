//! When an incident is over: its archive, opening one, and its purge.

use axum::extract::State;

use super::server::{Admin, check};
use crate::{
    exchange::{
        archive::{self, Archive},
        feeds::export::Format,
    },
    model::error::Result,
    operations::purge::{self, Photos},
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext, download},
    },
};

pub(super) async fn archive(State(app): State<App>, context: PageContext) -> Page {
    check(&context.staff.actor)?;
    let name = format!("{}-archive.zip", context.incident.info.slug);
    let body = app
        .stream(move |server| Archive::start(server, &context.incident, &context.staff.actor.name));
    Ok(download(&name, Format::Zip.media_type(), body.await?))
}

pub(super) async fn open(
    State(app): State<App>,
    Admin(admin): Admin,
    fields: Fields,
) -> Result<Done> {
    app.run(move |server| {
        let slug = fields.optional("slug", "Short name", str::parse)?;
        let (incident, said) = archive::open(server, &fields.file()?.file, slug, &admin.name)?;
        Ok(Done::said(said).go(format!("/eoc/?incident={}", incident.info.slug)))
    })
    .await
}

pub(super) async fn purge(acting: Acting, fields: Fields) -> Result<Done> {
    check(&acting.caller.actor)?;
    acting
        .run(move |server, acting| {
            let photos = if fields.text("photos") == "all" { Photos::All } else { Photos::Private };
            let said =
                purge::purge(server, acting.key(), fields.text("confirm"), photos, acting.who())?;
            Ok(Done::said(said).go(acting.page("settings")))
        })
        .await
}
