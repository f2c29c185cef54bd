//! Starting an incident from an earlier one: all that was set up there, and none of its reports.

use sizeup_shared::Role;

use super::{forms, settings};
use crate::{
    model::{
        areas::Area, declaration::Indicators, error::Result, ids::IncidentKey, incident::Incident,
        settings::Settings,
    },
    store::Db,
};

/// A built-in form that nobody changed stays this release's.
fn copy_forms(db: &mut Db, from: IncidentKey, to: IncidentKey, who: &str) -> Result<()> {
    let (outdated, offers) = (forms::outdated(db, from)?, db.offers(from)?);
    for (_, form) in db.forms(from)?.current() {
        if !outdated.iter().any(|own| own.id() == form.id()) {
            forms::publish(db, to, form, who)?;
        }
        let offered = offers.iter().filter(|own| own.form == *form.id() && own.stands);
        db.set_offers(to, form.id(), &Vec::<Role>::from_iter(offered.map(|own| own.role)))?;
    }
    Ok(())
}

fn copy_areas(db: &mut Db, from: IncidentKey, to: IncidentKey) -> Result<()> {
    let areas = db.areas(from)?;
    let mut all = Vec::from_iter(areas.iter());
    all.sort_by_key(|area| (area.layer, area.id));
    for Area { name, team, layer, outline, streets, .. } in all {
        let (name, team, outline, streets) =
            (name.clone(), team.clone(), outline.clone(), streets.clone());
        let id = db.next_area_id()?;
        db.insert_area(to, &Area { id, name, team, layer: *layer, outline, streets })?;
    }
    Ok(())
}

/// `to` is new. It keeps any time zone and counties of its own. Call this before its hazard is set.
pub(crate) fn start_from(db: &mut Db, from: &Incident, to: IncidentKey, who: &str) -> Result<()> {
    copy_forms(db, from.key, to, who)?;
    copy_areas(db, from.key, to)?;
    db.copy_surroundings(from.key, to)?;
    let cursor = db.news_cursor()?;
    for own in db.subscriptions()?.into_iter().filter(|own| own.incident == from.key) {
        db.insert_subscription(to, own.account, &own.terms, cursor)?;
    }
    let (old, teams) = (db.settings(from.key)?, db.teams(from.key)?);
    let (year, new) = (Indicators::year_of(from, &old), db.incident_of(to)?);
    settings::change(db, to, who, "incident.start-from", |own| {
        *own = Settings {
            zone: own.zone.take().or(old.zone.clone()),
            starts_at: own.starts_at,
            area: if own.area.is_empty() { old.area.clone() } else { own.area.clone() },
            teams: teams.into_iter().map(|team| (team.clone(), old.is_standing(&team))).collect(),
            follows: old.follows.into_iter().chain([from.key]).collect(),
            plan: old.plan,
            online_tiles: old.online_tiles,
            routing: old.routing,
            shares: old.shares,
            thresholds: old.thresholds,
            flood_overlays: old.flood_overlays,
            sitrep_recipients: old.sitrep_recipients,
            ..Settings::default()
        };
        own.indicators = old.indicators.filter(|_| Indicators::year_of(&new, own) == year);
        Ok(from.info.slug.to_string())
    })
}

/// A standing team's phones are let into each incident that is, or already was, started from this one.
pub(crate) fn set_standing(
    db: &mut Db,
    incident: IncidentKey,
    team: &str,
    is_standing: bool,
    who: &str,
) -> Result<()> {
    for own in db.incidents()? {
        if own.key == incident || (!own.closed && db.settings(own.key)?.follows.contains(&incident))
        {
            settings::change(db, own.key, who, "team.standing", |settings| {
                settings.teams.insert(team.to_owned(), is_standing);
                Ok(format!("{team}: {is_standing}"))
            })?;
        }
    }
    Ok(())
}
