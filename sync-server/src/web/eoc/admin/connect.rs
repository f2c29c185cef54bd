//! The catalogue of layers, the addresses by which other tools read them, and their tokens.

use askama::Template;
use axum::extract::State;
use jiff::Timestamp;
use sizeup_shared::Role;

use super::Revealed;
use crate::{
    exchange::feeds::{self, COUNTY_STATUS, Collection, export::Format},
    formats::{display, typed},
    model::{
        access::{Actor, ActorKind, NewActor},
        error::Result,
        query::Scope,
    },
    operations::{access, settings},
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

#[derive(Template)]
#[template(path = "admin/connect.html")]
struct ConnectPage {
    context: PageContext,
    /// The server's address.
    base: String,
    /// Those that hold anything first.
    layers: Vec<Layer>,
    tokens: Vec<Actor>,
}

impl ConnectPage {
    fn service(&self) -> String {
        format!(
            "{}/arcgis/t/TOKEN/rest/services/{}/FeatureServer",
            self.base, self.context.incident.info.slug
        )
    }

    /// Each with its steps and its address.
    fn tools(&self) -> [(&str, &str, String); 4] {
        let api = format!("{}/api/v1/incidents/{}", self.base, self.context.incident.info.slug);
        [
            (
                "ArcGIS",
                "Add a layer from a URL. The same address serves Esri's SDKs, and QGIS as an ArcGIS REST Server.",
                self.service(),
            ),
            (
                "QGIS",
                "Add a WFS / OGC API - Features layer, with a new connection. Where a layer has several kinds of shape, add its points, lines and polygons.",
                format!("{api}?token=TOKEN"),
            ),
            (
                "Google Earth",
                "Download this and open it. It refreshes each minute.",
                format!("{api}/export/damage.kml?live=true&token=TOKEN"),
            ),
            (
                "Excel, Power BI",
                "Get Data, From Web, with anonymous access. Refresh fetches it again.",
                format!("{api}/export/damage.xlsx?token=TOKEN"),
            ),
        ]
    }
}

struct Layer {
    collection: Collection,
    owner: String,
    features: i64,
    updated_at: Option<Timestamp>,
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    let base = app.frontend.base.clone();
    context
        .show(&app, |db, context| {
            let holdings = feeds::holdings(db, context.key(), Scope::STAFF, None)?;
            let layers = Collection::all(db, &context.caller())?.into_iter().map(|collection| {
                let own = || holdings.iter().filter(|holding| holding.collection == collection.id);
                let owner =
                    collection.eei.map_or("EOC".to_owned(), |eei| context.settings.duty(eei).owner);
                Layer {
                    owner,
                    features: own().map(|holding| holding.count).sum(),
                    updated_at: own().map(|holding| holding.updated_at).max(),
                    collection,
                }
            });
            let mut layers: Vec<_> = layers.collect();
            layers.sort_by_key(|layer| layer.features == 0 && layer.collection.id != COUNTY_STATUS);
            Ok(ConnectPage {
                tokens: db.members(context.key(), ActorKind::Token)?,
                context,
                base,
                layers,
            })
        })
        .await
}

/// It can only read, and never a private answer.
pub(super) async fn create_token(acting: Acting, fields: Fields) -> Result<Done> {
    acting.write(move |db, acting| {
        let name = fields.required("name", "The name", typed::label)?;
        let label = format!("Token for {name}");
        let new = NewActor { name: Some(name), official_use: !fields.text("official").is_empty(), ..NewActor::new(ActorKind::Token, Role::Partner, None) };
        let secret = access::create_token(db, &acting.caller.incident, &new, acting.who())?.reveal().to_owned();
        Done::showing(&Revealed { label, secret, advice: "It is in the addresses on this page until you leave. It cannot be shown again." })
    })
    .await
}

pub(super) async fn set_public(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let is_public = !fields.text("public").is_empty();
            settings::set_public_totals(db, acting.key(), is_public, acting.who())?;
            Ok(Done::said(if is_public {
                "Anyone can now read the county totals."
            } else {
                "The public feed is off."
            }))
        })
        .await
}
