//! Adding, correcting and removing one building.

use std::convert::Infallible;

use crate::{
    formats::{display, typed},
    model::{
        clash::Saved,
        error::{Error, Result},
        inventory::Building,
    },
    operations::{
        incidents,
        inventory::{
            self,
            links::{self, Choice},
        },
        server::Server,
    },
    web::eoc::{Acting, Done, Fields, report},
};

/// What the fields of a correction start with.
pub(super) fn saved(building: &Building) -> Saved {
    let dollars = building.value.map(|own| format!("{own:.2}").replace(".00", ""));
    Saved::default()
        .with("address", "Address", building.address.as_deref().unwrap_or_default())
        .with("unit", "Unit", building.unit.as_deref().unwrap_or_default())
        .with("place", "Place", building.at.map(|at| at.to_string()).unwrap_or_default())
        .with("use", "Use", building.usage.map_or("", |own| own.as_str()))
        .with("value", "Value", dollars.unwrap_or_default())
}

/// A place or a value that was left alone keeps the digits that its field does not show.
fn typed_over(
    server: &Server,
    acting: &Acting,
    fields: &Fields,
    before: &Building,
) -> Result<Building> {
    let (saved, mut after) = (saved(before), before.clone());
    let is_changed = |name| fields.text(name) != saved.value(name);
    let text = |name, label| {
        fields.optional(name, label, |own| Ok::<_, Infallible>(format!("{own:.300}")))
    };
    after.address = text("address", "The address")?;
    after.unit = text("unit", "The unit")?;
    after.usage = fields.optional("use", "The use", str::parse)?;
    if is_changed("place") {
        let area = server.store.read(|db| incidents::area(db, acting.key()))?;
        after.at = Some(fields.required("place", "The place", |own| typed::place_near(own, area))?);
    }
    if is_changed("value") {
        let cents = fields.optional("value", "The value", typed::cents)?;
        after.value = cents.filter(|cents| *cents > 0).map(|cents| cents as f64 / 100.0);
    }
    Ok(after)
}

fn check_open(acting: &Acting) -> Result<()> {
    let why =
        "A closed incident keeps the buildings that it had. Open it again, or do this in another.";
    if acting.caller.incident.closed { Err(Error::Invalid(why.into())) } else { Ok(()) }
}

pub(super) async fn remove(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            check_open(acting)?;
            inventory::remove(server, fields.text("building"), acting.who())?;
            Ok(Done::said("The building is removed.").go(acting.page("areas")))
        })
        .await
}

/// With a `report`, links that to it.
pub(super) async fn add(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            check_open(acting)?;
            let building = typed_over(server, acting, &fields, &Building::default())?;
            if building.at.is_none() {
                return Err(Error::Invalid("The place is needed.".into()));
            }
            let report = fields.optional("report", "The report", report::id)?;
            let id = inventory::add(server, building, acting.who())?;
            let Some(report) = report else {
                let page = acting.page(format!("buildings/{}", display::path_part(&id)));
                return Ok(Done::said("The building is added.").go(page));
            };
            let choice = Choice::Building(id);
            server
                .store
                .write(|db| links::choose(db, acting.key(), report, &choice, None, acting.who()))?;
            Ok(Done::said("The building is added, and the report is linked to it."))
        })
        .await
}

pub(super) async fn correct(acting: Acting, mut fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            check_open(acting)?;
            let id = fields.text("building").to_owned();
            inventory::correct(server, &id, acting.who(), |before| {
                fields.check_against(&saved(before), || Ok(None))?;
                typed_over(server, acting, &fields, before)
            })?;
            let page = acting.page(format!("buildings/{}", display::path_part(&id)));
            Ok(Done::said("The building is corrected.").go(page))
        })
        .await
}
