//! How near a federal declaration is, and the populations and indicators that it rests on.

use std::collections::BTreeMap;

use sizeup_shared::eei::DAMAGE;

use super::{duplicates, settings};
use crate::{
    formats::display,
    log::sweep,
    model::{
        declaration::{Declaration, Duplicates, Indicators, PUBLIC_ASSISTANCE, Stake, Sums},
        error::Result,
        ids::IncidentKey,
        incident::Incident,
        inventory::Shares,
        query::{Filter, Scope},
        sweep::Cause,
    },
    store::Db,
};

/// Works out the declaration's tables from verified sites only.
pub(crate) fn read(db: &mut Db, incident: &Incident) -> Result<Declaration> {
    let settings = db.settings(incident.key)?;
    let mut sums = Sums::new(&settings);
    for (county, figure) in db.declaration_figures(incident.key)? {
        sums.add(county.as_ref(), figure);
    }
    let damage = Filter { collection: Some(DAMAGE.to_owned()), ..Filter::default() };
    for tally in db.tallies(incident.key, Scope::STAFF, &damage)? {
        if let Some(county) = tally.county.as_ref().filter(|_| tally.rating.damage.is_some()) {
            sums.add_loss(county, tally.loss());
        }
    }
    let mut overlap =
        |collection| duplicates::overlap(db, incident.key, collection, |site| Ok(Stake::of(&site)));
    let duplicates = Duplicates { damage: overlap(DAMAGE)?, costs: overlap(PUBLIC_ASSISTANCE)? };
    let counties = db.counties(incident.key)?;
    let populations = db.populations(incident.key)?;
    let waiting = db.count_waiting(incident.key)?;
    Declaration::new(sums, incident, &settings, &counties, &populations, waiting, &duplicates)
}

/// Saves populations by FIPS code, and gives a sentence that says so. `typed_for` is the code of
/// one that was typed, and is empty for a file's.
pub(crate) fn set_populations(
    db: &mut Db,
    incident: IncidentKey,
    populations: &BTreeMap<String, i64>,
    typed_for: &str,
    who: &str,
) -> Result<String> {
    populations.iter().try_for_each(|(fips, people)| db.set_population(incident, fips, *people))?;
    let said = format!(
        "Population saved for {}.",
        display::counted(populations.len() as i64, "area", "areas")
    );
    db.audit(Some(incident), who, "population.set", &format!("{typed_for} {said}"))?;
    Ok(said)
}

/// With `None`, goes back to the built-in indicators.
pub(crate) fn set_indicators(
    db: &mut Db,
    incident: IncidentKey,
    own: Option<Indicators>,
    who: &str,
) -> Result<()> {
    settings::change(db, incident, who, "indicators.set", |settings| {
        settings.indicators = own;
        Ok(own.map_or("built in".to_owned(), |own| {
            [own.state, own.county, own.state_minimum].map(display::money).join(", ")
        }))
    })
}

/// Sets the shares of value that are taken as lost. A sweep then estimates every site again.
pub(crate) fn set_shares(
    db: &mut Db,
    incident: IncidentKey,
    shares: Shares,
    who: &str,
) -> Result<()> {
    settings::change(db, incident, who, "shares.set", |settings| {
        settings.shares = shares;
        Ok(shares.describe())
    })?;
    sweep::start(db, incident, Cause::Inventory, None).map(drop)
}
