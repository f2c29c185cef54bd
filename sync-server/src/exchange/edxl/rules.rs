//! Changing which roles get which news.

use crate::{
    model::{
        edxl::{Routing, Rule},
        error::Result,
        ids::IncidentKey,
    },
    operations::settings,
    store::Db,
};

/// Adds a rule, or takes that same rule away.
pub(crate) fn set_rule(
    db: &mut Db,
    incident: IncidentKey,
    rule: Rule,
    stands: bool,
    who: &str,
) -> Result<()> {
    let detail = format!("{} a rule for {}", if stands { "added" } else { "removed" }, rule.role);
    change(db, incident, detail, who, |routing| routing.set_rule(rule, stands))
}

/// Sets the sender, the roles and the agency's terms. The rules stay as they are.
pub(crate) fn set_lists(
    db: &mut Db,
    incident: IncidentKey,
    lists: Routing,
    who: &str,
) -> Result<()> {
    change(db, incident, "value lists".to_owned(), who, |routing| routing.set_lists(lists))
}

fn change(
    db: &mut Db,
    incident: IncidentKey,
    detail: String,
    who: &str,
    edit: impl FnOnce(&mut Routing) -> Result<()>,
) -> Result<()> {
    settings::change(db, incident, who, "edxl.routing", |settings| {
        let mut routing = Routing::of(settings);
        edit(&mut routing)?;
        settings.routing = Some(routing);
        Ok(detail)
    })
}
