//! Linking a report to a building, and adding or removing one by hand.

use std::convert::Infallible;

use crate::{
    formats::{display, typed},
    model::{
        error::{Error, Result},
        inventory::Building,
    },
    operations::{
        incidents,
        inventory::{
            self,
            links::{self, Choice},
            lookup,
        },
    },
    web::eoc::{Acting, Done, Fields, report},
};

/// `building` is an id, or with `do=find` anything that finds one building.
pub(super) async fn choose(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let (key, text) = (acting.key(), fields.text("building"));
            let (choice, said) = match fields.text("do") {
                "link" => (Choice::Building(text.to_owned()), "The report is linked."),
                "find" => (Choice::Building(lookup::only(db, key, text)?), "The report is linked."),
                "unlink" => (Choice::NoBuilding, "The report now has no building."),
                "reset" => {
                    (Choice::Automatic, "The report's own address or building decides again.")
                }
                _ => return Err(Error::Invalid("Choose link, unlink or reset.".into())),
            };
            let (id, seen) = (report::id(fields.text("report"))?, fields.all("linked").next());
            let (action, building) = match links::choose(db, key, id, &choice, seen, acting.who())?
            {
                Choice::Building(building) => ("link", building),
                Choice::NoBuilding => ("unlink", String::new()),
                Choice::Automatic => ("reset", String::new()),
            };
            let now =
                db.derived(key, id)?.and_then(|own| own.report.link).map(|link| link.building);
            let undo = vec![
                ("do", action.to_owned()),
                ("report", id.to_string()),
                ("building", building),
                ("linked", now.unwrap_or_default()),
            ];
            Ok(Done::said(said).undone_by(acting.page("inventory/link"), undo))
        })
        .await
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
            let area = server.store.read(|db| incidents::area(db, acting.key()))?;
            let text = |name, label| {
                fields.optional(name, label, |own| Ok::<_, Infallible>(format!("{own:.200}")))
            };
            let cents = fields.optional("value", "The value", typed::cents)?;
            let building = Building {
                address: text("address", "The address")?,
                unit: text("unit", "The unit")?,
                at: Some(
                    fields.required("place", "The place", |own| typed::place_near(own, area))?,
                ),
                usage: fields.optional("use", "The use", str::parse)?,
                value: cents.filter(|cents| *cents > 0).map(|cents| cents as f64 / 100.0),
                ..Building::default()
            };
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
