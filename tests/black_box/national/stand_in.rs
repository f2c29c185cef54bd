//! Servers on loopback that answer as ArcGIS, the NSI and the Census Bureau's file server do.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    sync::{Arc, Mutex},
    thread,
};

use reqwest::Url;
use serde_json::{Value, json};

pub(super) const LAYER: &str = "/arcgis/rest/services/USA_Structures_View/FeatureServer/0";

#[derive(Clone)]
pub(super) struct Asked {
    pub(super) path: String,
    query: HashMap<String, String>,
}

impl Asked {
    pub(super) fn get(&self, name: &str) -> &str {
        self.query.get(name).map_or("", String::as_str)
    }
}

/// The bytes of a whole HTTP response.
pub(super) fn reply(status: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    let length = body.as_ref().len();
    let head =
        format!("HTTP/1.1 {status}\r\nconnection: close\r\ncontent-length: {length}\r\n\r\n");
    [head.as_bytes(), body.as_ref()].concat()
}

pub(super) fn ok(body: &Value) -> Vec<u8> {
    reply("200 OK", body.to_string())
}

/// ArcGIS sends these with the status 200.
pub(super) fn arcgis_error(code: u16, message: &str) -> Vec<u8> {
    ok(&json!({"error": {"code": code, "message": message, "details": []}}))
}

pub(super) struct StandIn {
    pub(super) url: String,
    asked: Arc<Mutex<Vec<Asked>>>,
}

impl StandIn {
    pub(super) fn new(answer: impl Fn(&Asked) -> Vec<u8> + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (asked, answer) = (Arc::new(Mutex::new(Vec::new())), Arc::new(answer));
        let (log, base) = (asked.clone(), Url::parse(&url).unwrap());
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
                let Some(target) = head.first().and_then(|line| line.split(' ').nth(1)) else {
                    continue;
                };
                let address = base.join(target).unwrap();
                let query = address.query_pairs().into_owned().collect();
                let (own, answer) =
                    (Asked { path: address.path().to_owned(), query }, answer.clone());
                log.lock().unwrap().push(own.clone());
                thread::spawn(move || stream.write_all(&answer(&own)));
            }
        });
        Self { url, asked }
    }

    /// Every request since the last call.
    pub(super) fn take(&self) -> Vec<Asked> {
        std::mem::take(&mut self.asked.lock().unwrap())
    }
}

/// The offsets of the pages that were asked for.
pub(super) fn offsets(asked: &[Asked]) -> Vec<usize> {
    asked.iter().filter_map(|own| own.get("resultOffset").parse().ok()).collect()
}

/// The south-west corner of a house in Memphis, which is 0.0002 degrees each way.
fn house(index: usize) -> [f64; 2] {
    [-90.0 + 0.001 * index as f64, 35.1]
}

/// A layer of footprints, with the fields of USA Structures.
#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub(super) count: usize,
    pub(super) per_page: usize,
    pub(super) can_page: bool,
}

impl Layer {
    pub(super) fn answer(self, asked: &Asked) -> Vec<u8> {
        let texts = ["OCC_CLS", "PRIM_OCC", "PROP_ADDR", "PROP_CITY", "FIPS"];
        let fields = [("OBJECTID", "OID"), ("BUILD_ID", "Integer"), ("SQFEET", "Single")];
        let fields = fields.into_iter().chain(texts.map(|name| (name, "String")));
        let fields = Value::from_iter(fields.map(
            |(name, kind)| json!({"name": name, "alias": name, "type": format!("esriFieldType{kind}")}),
        ));
        if asked.get("f") != "json" {
            return reply("200 OK", "<html>ArcGIS REST Services Directory</html>");
        }
        if asked.path == LAYER {
            return ok(&json!({
                "id": 0, "type": "Feature Layer", "geometryType": "esriGeometryPolygon",
                "objectIdField": "OBJECTID", "fields": fields, "maxRecordCount": self.per_page,
                "extent": {"spatialReference": {"wkid": 102_100, "latestWkid": 3857}},
                "advancedQueryCapabilities": {"supportsPagination": self.can_page, "supportsOrderBy": true},
            }));
        }
        let mut ids = match asked.get("where") {
            "1=1" | "FIPS='47157'" => Vec::from_iter(1..=self.count),
            "" => return arcgis_error(400, "Invalid query parameters."),
            _ => Vec::new(),
        };
        if asked.get("returnCountOnly") == "true" {
            return ok(&json!({"count": ids.len()}));
        }
        if asked.get("returnIdsOnly") == "true" {
            return ok(&json!({"objectIdFieldName": "OBJECTID", "objectIds": ids}));
        }
        if !self.can_page && !asked.get("resultOffset").is_empty() {
            return arcgis_error(400, "Pagination is not supported.");
        }
        let listed = asked.get("objectIds");
        ids.retain(|id| listed.is_empty() || listed.split(',').any(|own| own == id.to_string()));
        let rest = ids.get(asked.get("resultOffset").parse().unwrap_or(0)..).unwrap_or_default();
        assert_eq!(asked.get("outSR"), "4326");
        let features = rest.iter().take(self.per_page).map(|&id| {
            let [west, south] = house(id);
            let [east, north] = [west + 0.0002, south + 0.0002];
            json!({
                "attributes": {
                    "OBJECTID": id, "BUILD_ID": 7_000 + id, "OCC_CLS": "Residential", "SQFEET": 1850.5,
                    "PRIM_OCC": "Single Family Dwelling", "PROP_ADDR": format!("{id} ELM STREET"),
                    "PROP_CITY": "MEMPHIS", "FIPS": "47157",
                },
                "geometry": {"rings": [[[west, south], [west, north], [east, north], [east, south], [west, south]]]},
            })
        });
        let mut page = json!({
            "objectIdFieldName": "OBJECTID", "geometryType": "esriGeometryPolygon", "fields": fields,
            "spatialReference": {"wkid": 4326, "latestWkid": 4326}, "features": Value::from_iter(features),
        });
        // The last page leaves this out.
        if rest.len() > self.per_page {
            page["exceededTransferLimit"] = true.into();
        }
        ok(&page)
    }
}

/// The NSI's stream of features, a point inside each of the layer's first houses.
pub(super) fn nsi(count: usize) -> Vec<u8> {
    let lines = (1..=count).map(|index| {
        let [x, y] = house(index).map(|at| at + 0.0001);
        let feature = json!({
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [x, y]},
            "properties": {
                "fd_id": 500_000 + index, "occtype": "RES1-1SNB", "st_damcat": "RES", "firmzone": "AE",
                "val_struct": 100_000 * index, "val_cont": 50_000, "cbfips": "471570042001000", "x": x, "y": y,
            },
        });
        format!("{feature}\n")
    });
    reply("200 OK", String::from_iter(lines))
}

/// A zipped Shapefile of one road, with the columns and the datum of TIGER/Line.
pub(super) fn roads(county: &str, [lon, lat]: [f64; 2]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let [source, zip] = ["roads.geojson", &format!("tl_2024_{county}_roads.shp.zip")]
        .map(|name| folder.path().join(name));
    let road = json!({
        "type": "Feature",
        "properties": {"LINEARID": "110", "FULLNAME": "Elm St", "RTTYP": "M", "MTFCC": "S1400"},
        "geometry": {"type": "LineString", "coordinates": [[lon, lat], [lon + 0.02, lat]]},
    });
    std::fs::write(&source, road.to_string()).unwrap();
    let mut command = std::process::Command::new("ogr2ogr");
    crate::harness::output_of(
        command.args(["-f", "ESRI Shapefile", "-a_srs", "EPSG:4269"]).arg(&zip).arg(source),
    );
    reply("200 OK", std::fs::read(zip).unwrap())
}
