//! Every route of the API. A test holds this table and `openapi.yaml` to the same routes.

use std::sync::LazyLock;

use axum::{
    Json, Router,
    routing::{MethodRouter, get, patch, post, put},
};
use serde_json::Value;

use super::{exchange, exports, ogc, packs, photos, sync as api, tiles};
use crate::{
    model::error::{Error, Result},
    store::Lane,
    web::{App, metrics},
};

macro_rules! table {
    ($($lane:ident { $($method:ident $path:literal => $handler:path,)+ })+) => {
        vec![$($(
            (Lane::$lane, stringify!($method), $path.replace('~', "/api/v1/incidents/{slug}"), $method($handler))
        ),+),+]
    };
}

fn table() -> Vec<(Lane, &'static str, String, MethodRouter<App>)> {
    table! {
        Phones {
            get "/healthz" => api::health,
            get "/metrics" => metrics::page,
            get "/api/v1/openapi.json" => document,
            post "/api/v1/join" => api::join,
            get "~/forms" => api::forms,
            post "~/sync" => api::sync,
            get "~/addresses" => super::addresses::matching,
            get "~/changes" => api::changes,
            get "~/reports/{report}" => api::report,
            post "~/bundles" => exchange::bundles,
            post "~/hub" => exchange::hub,
            post "~/edxl" => exchange::take_message,
            get "~/basemaps/{basemap}/{part}" => api::basemap_part,
            get "~/pack" => packs::manifest,
            get "~/pack/{chunk}" => packs::chunk,
            get "~/visits" => packs::visits,
            put "~/photos/{photo}" => photos::put,
            patch "~/photos/{photo}" => photos::append,
            get "~/photos/{photo}" => photos::full,
            get "~/photos/{photo}/thumbnail" => photos::thumbnail,
        }
        Staff {
            get "~/audit" => api::audit,
        }
        Feeds {
            get "~/summary" => exports::summary,
            get "~/progress" => exports::progress,
            get "~/export/{file}" => exports::export,
            get "~/public/{file}" => exports::public,
            get "~/tiles/{z}/{x}/{y}" => tiles::tile,
            get "~" => ogc::landing,
            get "~/conformance" => ogc::conformance,
            get "~/api" => ogc::openapi,
            get "~/collections" => ogc::collections,
            get "~/collections/{collection}" => ogc::collection,
            get "~/collections/{collection}/schema" => ogc::schema,
            get "~/collections/{collection}/items" => ogc::items,
            get "~/collections/{collection}/items/{feature}" => ogc::item,
            get "~/edxl/messages/{number}" => exchange::message,
            get "~/edxl/roles/{role}" => exchange::role,
            get "~/edxl/have.xml" => exchange::hospitals,
            get "~/edxl/cap.atom" => exchange::evacuations,
        }
    }
}

pub(crate) fn api(app: &App) -> Router<App> {
    // Some clients put a slash after the landing page's address.
    let slashed = (Lane::Feeds, "get", "/api/v1/incidents/{slug}/".to_owned(), get(ogc::landing));
    table().into_iter().chain([slashed]).fold(Router::new(), |router, (lane, _, path, handler)| {
        router.route(&path, handler.with_state(app.in_lane(lane)))
    })
}

static DOCUMENT: LazyLock<Result<Value, String>> = LazyLock::new(|| {
    serde_saphyr::from_str(include_str!("../../../openapi.yaml")).map_err(|why| why.to_string())
});

async fn document() -> Result<Json<&'static Value>> {
    DOCUMENT.as_ref().map(Json).map_err(Error::internal)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_openapi_document_has_exactly_the_routes_that_are_served() {
        let mut documented = BTreeSet::new();
        for (path, item) in DOCUMENT.as_ref().unwrap()["paths"].as_object().unwrap() {
            let methods = item.as_object().unwrap().keys().filter(|key| *key != "parameters");
            documented.extend(methods.map(|method| format!("{method} {path}")));
        }
        assert_eq!(
            documented,
            table().iter().map(|(_, method, path, _)| format!("{method} {path}")).collect()
        );
    }
}
