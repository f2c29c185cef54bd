//! Linking a report to a building.

use crate::{
    model::error::{Error, Result},
    operations::inventory::{
        links::{self, Choice},
        lookup,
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
