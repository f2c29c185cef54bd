//! Fills in the pages of single sites: their answers, maps and QR codes.

use sizeup_shared::ReportId;

use crate::{
    formats::qr,
    model::{
        error::{Error, Result},
        ids::IncidentKey,
        inventory::Building,
        papers::{PaperData, PaperKind, Sheet, Site, Sketch},
        reconcile::State,
    },
    operations::{basemap_reader::BasemapReader, inventory::lookup, report_detail, server::Server},
    store::Db,
};

const MOST_OF_A_SITE: i64 = 100;

/// The open answers of the report that stands for a site.
fn answers(db: &mut Db, incident: IncidentKey, site: &Site) -> Result<Vec<(String, String)>> {
    let (mut history, forms) = (db.history(incident, site.report)?, db.forms(incident)?);
    history.retain(|entry| entry.fault(&forms).is_none());
    let all = State::latest(&history, &forms).map(|state| report_detail::answers(&state));
    let open = all.into_iter().flatten().filter(|own| !own.private && !own.is_automatic);
    Ok(open.map(|own| (own.label, own.text)).collect())
}

/// `base` is the server's address, for placards.
pub(crate) fn sheets(
    server: &Server,
    data: &PaperData,
    kind: PaperKind,
    sites: &[&Site],
    base: &str,
) -> Result<Vec<Sheet>> {
    let (key, slug) = (data.incident.key, &data.incident.info.slug);
    let basemap = data.incident.basemap.as_ref().filter(|_| kind == PaperKind::SiteSheets);
    let basemap = basemap.and_then(|own| BasemapReader::open(server, own));
    let each = sites.iter().map(|site| {
        let mut sheet = data.sheet(kind, site);
        if let Some((_, code)) = &mut sheet.placard {
            let link = format!("{base}/eoc/incidents/{slug}/posted/{}", site.report);
            *code = qr::svg(&link).map_err(Error::internal)?;
            return Ok(sheet);
        }
        sheet.answers = server.store.read(|db| answers(db, key, site))?;
        if let Some(at) = site.at.filter(|_| kind == PaperKind::SiteSheets) {
            let view = Sketch::view_around(at);
            let buildings = server.store.read(|db| {
                let edition = db.inventory_edition(key)?;
                db.buildings_within(edition, view)
            })?;
            let outlines = basemap.as_ref().map(|own| own.outlines(view)).unwrap_or_default();
            let credit =
                basemap.as_ref().filter(|_| !outlines.is_empty()).map(|own| own.credit.clone());
            let county = site.county.as_ref().and_then(|fips| data.counties.get(fips));
            sheet.sketch = Sketch::of_streets(at, &outlines, &buildings)
                .map(|own| Sketch { credit: credit.unwrap_or_default(), ..own })
                .or_else(|| Sketch::of_county(at, county?));
        }
        Ok(sheet)
    });
    each.collect()
}

/// The id of the building that a placard was posted on: its site's, or else that of its address.
pub(crate) fn building_of(
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
) -> Result<Option<String>> {
    let report = report_detail::stored(db, incident, report)?;
    let edition = db.inventory_edition(incident)?;
    let others =
        db.site_reports(report.number, MOST_OF_A_SITE)?.into_iter().filter_map(|(own, _)| own.link);
    for link in report.link.clone().into_iter().chain(others) {
        if db.building(edition, &link.building)?.is_some() {
            return Ok(Some(link.building));
        }
    }
    let Some(spelling) = report.address() else { return Ok(None) };
    let described = Building { spelling: Some(spelling), at: report.anchor, ..Default::default() };
    let mut found = lookup::with_address_of(db, edition, &described)?;
    found.retain(|own| own.is_by_address(&described));
    Ok(found.pop().filter(|_| found.is_empty()).map(|own| own.id))
}
