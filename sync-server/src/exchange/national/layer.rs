//! An ArcGIS layer, page by page, as a file with one GeoJSON feature on each line.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Seek, SeekFrom, Write},
};

use ipnet::IpNet;
use reqwest::Url;
use serde_json::{Map, Value, json};
use tempfile::NamedTempFile;

use super::http::{Http, STOPPED};
use crate::{
    formats::shapes,
    model::error::{Error, Result},
};

/// A page is held in memory, however many features its server would give.
const MOST_PER_PAGE: u64 = 2_000;
/// Ids travel in the address, whose length servers limit.
const IDS_PER_PAGE: u64 = 150;
/// The parameters of a query's address that still hold. The others would upset the paging.
const KEPT: [&str; 8] =
    ["where", "outFields", "geometry", "geometryType", "inSR", "spatialRel", "time", "token"];

/// For an address that the server's operator has given. Any address but a layer's is taken as a
/// file's. `progress` is told how many features, or lines of a file, have come so far.
pub(crate) fn download(address: &Url, progress: &mut dyn FnMut(u64)) -> Result<NamedTempFile> {
    download_within(address, None, progress)
}

/// The same for an address that was typed on a page, which may be private only if it is `allowed`.
pub(crate) fn download_within(
    address: &Url,
    allowed: Option<&[IpNet]>,
    progress: &mut dyn FnMut(u64),
) -> Result<NamedTempFile> {
    let mut file = NamedTempFile::new().map_err(Error::internal)?;
    let mut http = Http::new(allowed);
    let mut told = |count| {
        progress(count);
        true
    };
    let saved = match is_layer(address) {
        true => save(&mut http, address, file.as_file_mut(), &mut |count, _| told(count)),
        false => http.save(address, file.as_file_mut(), &mut |lines, _| told(lines)),
    };
    saved.map_err(|why| Error::Invalid(format!("Cannot fetch {}: {why}", shown(address))))?;
    Ok(file)
}

/// An address with no token or password.
pub(crate) fn shown(address: &Url) -> String {
    format!("{}{}", address.origin().ascii_serialization(), address.path())
}

pub(super) fn is_layer(address: &Url) -> bool {
    split(address).is_some()
}

/// The path of a service, and the number of its layer if the address has one.
fn split(address: &Url) -> Option<(&str, Option<u64>)> {
    let path = address.path().trim_end_matches('/');
    let path = path.strip_suffix("/query").unwrap_or(path);
    let numbered = path.rsplit_once('/').and_then(|(rest, last)| Some((rest, last.parse().ok()?)));
    let (service, number) = numbered.map_or((path, None), |(rest, number)| (rest, Some(number)));
    let kind = service.rsplit('/').next()?.to_lowercase();
    matches!(kind.as_str(), "featureserver" | "mapserver").then_some((service, number))
}

/// Goes on after the features that `file` holds. `progress` is told how many there are now, and
/// how many there will be if that is known, and returns false to stop.
pub(super) fn save(
    http: &mut Http<'_>,
    address: &Url,
    file: &mut File,
    progress: &mut dyn FnMut(u64, Option<u64>) -> bool,
) -> Result<(), String> {
    let layer = Layer::describe(http, address)?;
    let can_page = layer.description["advancedQueryCapabilities"]["supportsPagination"] == true;
    let ids = if can_page { None } else { layer.ids(http) };
    let count = match ids {
        Some(ids) => layer.save_by_ids(http, &ids, file, progress)?,
        None => layer.save_by_offset(http, file, progress)?,
    };
    if count == 0 { Err("it has no features".to_owned()) } else { Ok(()) }
}

struct Layer {
    /// Of its query, with the parameters that choose its features.
    query: Url,
    description: Value,
}

impl Layer {
    fn describe(http: &mut Http<'_>, address: &Url) -> Result<Self, String> {
        let (service, number) = split(address).ok_or("it is not an ArcGIS layer's address")?;
        let at = |path: &str, kept: &[&str]| {
            let mut own = address.clone();
            own.set_path(path);
            let pairs = address.query_pairs();
            let pairs = pairs.filter(|(name, value)| kept.contains(&&**name) && !value.is_empty());
            own.query_pairs_mut().clear().extend_pairs(pairs).append_pair("f", "json");
            own
        };
        let number = match number {
            Some(number) => number,
            None => only_layer(&http.arcgis(&at(service, &["token"]))?)?,
        };
        let description = http.arcgis(&at(&format!("{service}/{number}"), &["token"]))?;
        let mut query = at(&format!("{service}/{number}/query"), &KEPT);
        for (name, value) in [("where", "1=1"), ("outFields", "*")] {
            if query.query_pairs().all(|(own, _)| own != name) {
                query.query_pairs_mut().append_pair(name, value);
            }
        }
        Ok(Self { query, description })
    }

    fn ask(&self, http: &mut Http<'_>, more: &[(&str, &str)]) -> Result<Value, String> {
        let mut address = self.query.clone();
        address.query_pairs_mut().extend_pairs(more);
        http.arcgis(&address)
    }

    fn page(&self, http: &mut Http<'_>, which: &[(&str, &str)]) -> Result<Value, String> {
        self.ask(http, &[which, &[("returnGeometry", "true"), ("outSR", "4326")]].concat())
    }

    fn page_size(&self) -> u64 {
        self.description["maxRecordCount"].as_u64().unwrap_or(1_000).clamp(1, MOST_PER_PAGE)
    }

    fn id_field(&self) -> Option<&str> {
        let mut fields = self.description["fields"].as_array().into_iter().flatten();
        let typed = fields.find(|field| field["type"] == "esriFieldTypeOID");
        self.description["objectIdField"].as_str().or(typed.and_then(|own| own["name"].as_str()))
    }

    /// A server gives all of these at once, however few features it gives.
    fn ids(&self, http: &mut Http<'_>) -> Option<Vec<i64>> {
        let mut reply = self.ask(http, &[("returnIdsOnly", "true")]).ok()?;
        let ids: Option<Vec<i64>> =
            serde_json::from_value(reply.get_mut("objectIds")?.take()).ok()?;
        let mut ids = ids.unwrap_or_default();
        ids.sort_unstable();
        Some(ids)
    }

    fn save_by_ids(
        &self,
        http: &mut Http<'_>,
        ids: &[i64],
        file: &mut File,
        progress: &mut dyn FnMut(u64, Option<u64>) -> bool,
    ) -> Result<u64, String> {
        // A count of lines does not say which ids are left, so this starts again.
        file.set_len(0).and_then(|()| file.rewind()).map_err(unwritable)?;
        let mut count = 0;
        for some in ids.chunks(self.page_size().min(IDS_PER_PAGE) as usize) {
            let listed = Vec::from_iter(some.iter().map(i64::to_string)).join(",");
            let page = self.page(http, &[("objectIds", &listed)])?;
            let is_cut = page["exceededTransferLimit"] == true;
            let length = self.append(page, file)?;
            if is_cut && length < some.len() as u64 {
                return Err(format!("it gave {length} of the {} features asked for", some.len()));
            }
            count += length;
            if !progress(count, Some(ids.len() as u64)) {
                return Err(STOPPED.to_owned());
            }
        }
        Ok(count)
    }

    fn save_by_offset(
        &self,
        http: &mut Http<'_>,
        file: &mut File,
        progress: &mut dyn FnMut(u64, Option<u64>) -> bool,
    ) -> Result<u64, String> {
        let mut count = keep_whole_lines(file).map_err(unwritable)?;
        let counted = self.ask(http, &[("returnCountOnly", "true")]);
        let total = counted.ok().and_then(|reply| reply["count"].as_u64());
        let size = self.page_size().to_string();
        let can_order = self.description["advancedQueryCapabilities"]["supportsOrderBy"] != false;
        let mut previous = Value::Null;
        loop {
            let offset = count.to_string();
            let mut which = vec![("resultOffset", &*offset), ("resultRecordCount", &*size)];
            // Pages that are in no order may overlap.
            which.extend(self.id_field().filter(|_| can_order).map(|id| ("orderByFields", id)));
            let page = self.page(http, &which)?;
            let features = page["features"].clone();
            if features == previous && !features[0].is_null() {
                return Err("it gives its first page whichever is asked for".to_owned());
            }
            previous = features;
            let is_cut = page["exceededTransferLimit"].as_bool();
            let length = self.append(page, file)?;
            count += length;
            if !progress(count, total) {
                return Err(STOPPED.to_owned());
            }
            let is_short = total.is_some_and(|total| count < total);
            if length == 0 && (is_short || is_cut == Some(true)) {
                return Err(format!("it stopped after {count} features, and has more"));
            }
            let may_have_more = total.is_none() && length >= self.page_size();
            if !is_short && !is_cut.unwrap_or(may_have_more) {
                return Ok(count);
            }
        }
    }

    /// Says how many features the page had.
    fn append(&self, mut page: Value, file: &mut File) -> Result<u64, String> {
        let members = page.as_object_mut().filter(|own| own.contains_key("features"));
        let members = members.ok_or("its answer has no features")?;
        members.entry("spatialReference").or_insert(json!({"wkid": 4326}));
        // Only the layer's own list of fields has the names of coded values.
        if self.description["fields"].is_array() {
            members.remove("fields");
        }
        let shapes::Layer { table, geometries, .. } = shapes::esri_layer(&page, &self.description)?;
        let (mut lines, count) = (String::new(), table.rows.len());
        for (row, geometry) in table.rows.into_iter().zip(geometries) {
            let cells = table.columns.iter().cloned().zip(row).filter(|(_, cell)| !cell.is_empty());
            let properties = Map::from_iter(cells.map(|(name, cell)| (name, cell.into())));
            let geometry = geometry.ok().flatten();
            lines += &json!({"type": "Feature", "properties": properties, "geometry": geometry})
                .to_string();
            lines.push('\n');
        }
        file.write_all(lines.as_bytes()).map_err(unwritable)?;
        Ok(count as u64)
    }
}

fn only_layer(service: &Value) -> Result<u64, String> {
    let layers = ["layers", "tables"].into_iter().filter_map(|kind| service[kind].as_array());
    let layers =
        layers.flatten().filter_map(|own| Some((own["id"].as_u64()?, own["name"].as_str()?)));
    match Vec::from_iter(layers).as_slice() {
        [] => Err("it has no layer".to_owned()),
        [(id, _)] => Ok(*id),
        several => {
            let listed = several.iter().map(|(id, name)| format!("/{id} for {name}"));
            Err(format!("it has several layers; add {}", Vec::from_iter(listed).join(", or ")))
        }
    }
}

/// Cuts off a line that a crash has left half written, and counts the others.
fn keep_whole_lines(file: &mut File) -> io::Result<u64> {
    file.rewind()?;
    let (mut reader, mut line) = (BufReader::new(&*file), Vec::new());
    let (mut count, mut length) = (0, 0);
    while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
        count += 1;
        length += line.len() as u64;
        line.clear();
    }
    file.set_len(length)?;
    file.seek(SeekFrom::Start(length)).map(|_| count)
}

fn unwritable(why: io::Error) -> String {
    format!("it cannot be written to disk ({why})")
}
