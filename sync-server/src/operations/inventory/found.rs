//! Adds the buildings that teams have found to be "not on the list".

use jiff::Timestamp;

use super::{Change, by_hand::locate};
use crate::{
    formats::display::counted,
    model::{
        error::Result,
        ids::Edition,
        inventory::{Building, RollKind, Use, keys},
        reconcile::Reconciled,
    },
    operations::server::Server,
    store::Db,
};

const MOST_AT_ONCE: usize = 100;

fn building_of(Reconciled { report, features, .. }: &Reconciled) -> Option<Building> {
    let damage = features.iter().find(|own| own.valuation.is_some());
    let [open, _] = damage.map(|own| own.given()).unwrap_or_default();
    let text = |name: &str| Some(format!("{:.200}", open.get(name)?.as_str()?.trim()));
    Some(Building {
        id: report.link.as_ref()?.building.clone(),
        at: Some(report.anchor?),
        address: text("address"),
        unit: text("unit"),
        usage: text("dwelling").and_then(|word| word.parse().ok()).filter(|own| *own != Use::Other),
        ..Building::default()
    })
}

/// Of two that were found at one address, the second waits, and is then linked to the first.
fn waiting(db: &mut Db) -> Result<Vec<Building>> {
    let mut found = Vec::<Building>::new();
    let edition = db.latest_edition()?;
    if edition == Edition::NONE {
        return Ok(found);
    }
    for (incident, report) in db.reports_of_new_buildings()? {
        let Some(mut new) = db.derived(incident, report)?.as_ref().and_then(building_of) else {
            continue;
        };
        locate(db, edition, &mut new)?;
        // One that staff have removed does not come back, under this id or another phone's for it.
        let address = new.spelling.as_ref().map(keys::of_address);
        let past = db.buildings_ever_keyed(&Vec::from_iter(
            address.into_iter().chain([keys::of_id(&new.id)]),
        ))?;
        let is_it =
            |own: &Building| own.id == new.id || (own.is_from_no_file() && own.is_by_address(&new));
        if found.len() < MOST_AT_ONCE && !found.iter().chain(&past).any(is_it) {
            found.push(new);
        }
    }
    Ok(found)
}

/// Only verified reports from teams and staff add any, and none from an exercise.
pub(crate) fn add_found(server: &Server) -> Result<()> {
    let is_busy =
        server.store.read(Db::unfinished_rolls)?.iter().any(|roll| roll.is_live(Timestamp::now()));
    if is_busy || server.store.read(waiting)?.is_empty() {
        return Ok(());
    }
    let said = Change::run(
        server,
        RollKind::ByHand,
        "Buildings that teams found",
        "Teams",
        None,
        |change| {
            // Another server may have added them meanwhile.
            let mut found = server.store.read(waiting)?;
            found.iter_mut().for_each(|building| building.number = change.next_number());
            change.add(&found)?;
            Ok(vec![format!("Added {}.", counted(found.len() as i64, "building", "buildings"))])
        },
    );
    said.map(drop)
}
