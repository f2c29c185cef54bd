//! The exercise that the demo opens on: a tornado in a town that is made up, street by street.

mod layout;
mod roll;
mod survey;

use std::{
    io::{Cursor, Write},
    sync::Arc,
};

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::{Role, Slug, place::Geometry, wire::IncidentInfo};

use crate::{
    exchange::inventory,
    formats::tiles,
    model::{
        access::OPERATOR,
        counties,
        error::{Error, Result, StoreError},
        hazard::Hazard,
        incident::Incident,
        inventory::Stock,
        query::Filter,
    },
    operations::{basemap, forms, incidents, overlays, server::Server, settings},
    store::Db,
};

const SLUG: &str = "tornado";
/// How long ago it struck, when the demo is first started.
const HOURS: i64 = 9;
/// Its county's population, which is made up too.
const PEOPLE: i64 = 90_000;

fn slug() -> Result<Slug> {
    SLUG.parse().map_err(Error::internal)
}

fn find(db: &mut Db) -> Result<Option<Incident>> {
    let is_own = |incident: &Incident| incident.info.exercise;
    let found = db.incident(&slug()?)?.filter(is_own);
    let Some(incident) = found else { return Ok(None) };
    Ok(db.last_to(incident.key, "demo.town", "")?.map(|_| incident))
}

/// Makes the exercise unless it exists. All incidents share the inventory, so there is no town on a
/// server that has a real incident or buildings of its own.
pub(super) fn prepare(db: &mut Db) -> Result<Option<Incident>> {
    if let Some(incident) = find(db)? {
        return Ok(Some(incident));
    }
    let (slug, edition) = (slug()?, db.latest_edition()?);
    let is_in_the_way = |own: &Incident| !own.info.exercise || own.info.slug == slug;
    if db.incidents()?.iter().any(is_in_the_way) || Stock::sum(&db.stock(edition)?).buildings > 0 {
        return Ok(None);
    }
    let name = format!("{} tornado (made up)", layout::NAME);
    let incident = incidents::create(db, &IncidentInfo { slug, name, exercise: true }, OPERATOR)?;
    let centre = Geometry::Point(layout::position([0.0, 0.0])).anchor();
    settings::change(db, incident.key, OPERATOR, "demo.town", |settings| {
        settings.zone = Some("America/Chicago".to_owned());
        settings.starts_at = Some(Timestamp::now() - SignedDuration::from_hours(HOURS));
        settings.area.extend(centre.and_then(|at| Some(counties::built_in().at(at)?.fips.clone())));
        Ok(String::new())
    })?;
    incidents::set_hazard(db, incident.key, Some(Hazard::Wind), OPERATOR)?;
    for county in db.settings(incident.key)?.area {
        db.set_population(incident.key, county.as_str(), PEOPLE)?;
    }
    for form in ["shelter", "hospital", "electricity", "road"] {
        let form = form.parse().map_err(Error::internal)?;
        forms::offer(db, incident.key, &form, &[Role::Assessor], OPERATOR)?;
    }
    super::import(db, &incident, include_bytes!("../../../../demo/tornado.csv"), OPERATOR)?;
    super::run_clock(db, &incident, true, OPERATOR)?;
    Ok(Some(incident))
}

/// Returns once the town and its first reports are in. More reports follow while the server runs.
pub(super) fn populate(server: &Arc<Server>) -> Result<()> {
    let Some(incident) = server.store.read(find)?.filter(|own| !own.closed) else { return Ok(()) };
    let count = |db: &mut Db| db.count_reports(incident.key, &Filter::default(), i64::MAX);
    let (filed, _) = server.store.read(count)?;
    if filed == 0 {
        build(server, &incident)?;
    }
    survey::start(server, incident, filed as usize)
}

/// Loads the town's files as a county would load its own.
fn build(server: &Server, incident: &Incident) -> Result<()> {
    let lines = roll::buildings().into_iter().map(|building| format!("{}\n", building.feature()));
    let mut file = tempfile::NamedTempFile::new().map_err(StoreError::from)?;
    file.write_all(String::from_iter(lines).as_bytes()).map_err(StoreError::from)?;
    let name = format!("{} tax roll (made up)", layout::NAME);
    inventory::import(server, file.path(), &name, &Default::default(), OPERATOR, &mut |_| ())?;

    let map = tiles::archive(&layout::basemap(), "A made-up town").map_err(Error::internal)?;
    basemap::load_file(server, incident.key, Cursor::new(map), &Default::default(), OPERATOR)?;
    let path = layout::path().to_string();
    overlays::add(server, incident.key, "Tornado path", path.as_bytes(), OPERATOR).map(drop)
}
