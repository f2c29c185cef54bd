//! What an incident still needs before teams go out, and how to mend each.

use std::net::IpAddr;

use jiff::Timestamp;
use reqwest::Url;
use sizeup_shared::Role;

use super::server::Server;
use crate::{
    formats::display::{self, counted, list},
    model::{access::Phone, error::Result, incident::Incident, settings::Settings},
    store::Db,
};

/// A backup, or a phone's last contact, is recent for this long.
const RECENT_DAYS: i64 = 7;
const MOST_PHONES: i64 = 2_000;
const MOST_NAMED: usize = 8;

pub(crate) struct Check {
    pub(crate) title: &'static str,
    pub(crate) is_met: bool,
    pub(crate) found: String,
    /// How to mend it.
    pub(crate) advice: &'static str,
    pub(crate) commands: &'static [&'static str],
    /// Each label with its page, which is below the incident's address unless it starts with a slash.
    pub(crate) pages: &'static [(&'static str, &'static str)],
}

impl Check {
    /// `found` is an error if it is not met.
    fn new(title: &'static str, found: Result<String, String>, advice: &'static str) -> Self {
        let is_met = found.is_ok();
        let (Ok(found) | Err(found)) = found;
        Self { title, is_met, found, advice, commands: &[], pages: &[] }
    }

    fn on(self, pages: &'static [(&'static str, &'static str)]) -> Self {
        Self { pages, ..self }
    }
}

fn is_recent(time: Timestamp) -> bool {
    Timestamp::now().duration_since(time).as_hours() < 24 * RECENT_DAYS
}

fn some_of(mut names: Vec<String>) -> String {
    if names.len() > MOST_NAMED {
        let more = names.split_off(MOST_NAMED).len();
        names.push(format!("{more} more"));
    }
    list(&names)
}

fn https(base: &str) -> Check {
    let is_local = |host: &str| {
        host == "localhost"
            || host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok_and(|own| own.is_loopback())
    };
    let found = match base.starts_with("https:") {
        true if Url::parse(base).is_ok_and(|own| own.host_str().is_some_and(is_local)) => {
            Err(format!("Links lead to {base}, which no phone can reach."))
        }
        true => Ok(format!("Phones reach this server at {base}.")),
        false => Err(format!(
            "Links lead to {base}. A phone gets GPS and works offline only over HTTPS."
        )),
    };
    let advice = "Whoever runs the server must start it again: on a laptop with Wi-Fi by the first command, or on the internet by the second. Make teams' links after that.";
    Check {
        commands: &["sizeup serve --lan", "sizeup serve --domain sizeup.example.org"],
        ..Check::new("HTTPS", found, advice)
    }
}

fn backup(db: &mut Db, incident: &Incident, settings: &Settings) -> Result<Check> {
    let of_server = db.last_done(None, "backup")?.map(|at| (at, "The server was last backed up"));
    let own = db.last_done(Some(incident.key), "incident.archive")?;
    let own = own
        .map(|at| (at, "An archive of this incident, which has no accounts, was last asked for"));
    let found = match of_server.filter(|(at, _)| is_recent(*at)).or(of_server.max(own)) {
        None => Err("None has been made.".to_owned()),
        Some((at, what)) => {
            let said = format!("{what} on {}.", display::time_in(at, &settings.zone()));
            if is_recent(at) { Ok(said) } else { Err(said) }
        }
    };
    let advice = "Each week, an administrator should download this incident's archive to another disk, or back up the whole server with this command.";
    Ok(Check {
        commands: &["sizeup backup FOLDER"],
        ..Check::new("A recent backup", found, advice).on(&[("Settings", "settings")])
    })
}

fn county(db: &mut Db, incident: &Incident, settings: &Settings) -> Result<[Check; 2]> {
    let (counties, people) = (db.counties(incident.key)?, db.populations(incident.key)?);
    let names = |is_named: &dyn Fn(&str) -> bool| {
        Vec::from_iter(
            settings
                .area
                .iter()
                .filter(|own| is_named(own.as_str()))
                .map(|own| counties.name(Some(own))),
        )
    };
    let place = match &settings.zone {
        _ if settings.area.is_empty() => Err("It names no county.".to_owned()),
        None => Err("It has no time zone.".to_owned()),
        Some(zone) => Ok(format!("{}, in the time zone {zone}.", some_of(names(&|_| true)))),
    };
    let population = match names(&|fips| !people.contains_key(fips)) {
        _ if settings.area.is_empty() => Err("It needs a county first.".to_owned()),
        missing if missing.is_empty() => Ok("Each county has one.".to_owned()),
        missing => Err(format!("There is none for {}.", some_of(missing))),
    };
    Ok([
        Check::new("County and time zone", place, "Give them under Area and Time zone.")
            .on(&[("Settings", "settings")]),
        Check::new(
            "Population",
            population,
            "Public Assistance is judged by it. Type it in, or import the census file.",
        )
        .on(&[("Declaration", "declaration")]),
    ])
}

fn maps(db: &mut Db, incident: &Incident, settings: &Settings) -> Result<[Check; 2]> {
    let (stock, edition) = (db.stock_of(incident.key)?, db.inventory_edition(incident.key)?);
    let buildings =
        match stock.buildings {
            0 if db.stock(edition)?.iter().any(|own| own.buildings > 0) => {
                Err("The inventory has none in this incident's counties.".to_owned())
            }
            0 => Err("There are none, so teams must type addresses and no loss can be estimated."
                .to_owned()),
            _ if stock.placed == 0 => Err("None of them has a place on the map.".to_owned()),
            all if stock.valued == 0 => Ok(format!(
                "{}. None has a value, so the loss will be only what teams enter.",
                counted(all, "building", "buildings")
            )),
            all => Ok(format!(
                "{}, of which {} a value.",
                counted(all, "building", "buildings"),
                counted(stock.valued, "has", "have")
            )),
        };
    let streets = match incident.basemap {
        Some(_) => Ok("A basemap is loaded, which phones can keep offline.".to_owned()),
        None if settings.online_tiles => {
            Err("Maps have streets only while there is internet.".to_owned())
        }
        None => Err("Maps have no streets.".to_owned()),
    };
    Ok([
        Check::new("Buildings", buildings, "Import your tax roll or parcels, or fetch them from national sources.").on(&[("Import buildings", "inventory"), ("Get my county", "county")]),
        Check::new("Streets", streets, "Load your county's street file or a PMTiles map, or fetch streets from national sources.").on(&[("Maps", "maps"), ("Get my county", "county")]),
    ])
}

fn standing(db: &mut Db, incident: &Incident, settings: &Settings) -> Result<Check> {
    let (standing, others): (Vec<_>, Vec<_>) =
        db.teams(incident.key)?.into_iter().partition(|own| settings.is_standing(own));
    let found = match (standing.is_empty(), others.is_empty()) {
        (true, _) => {
            Err("There are none, so every phone would need a new QR code for the next incident."
                .to_owned())
        }
        (_, true) => Ok("Every team's phones will get the next incident.".to_owned()),
        _ => Ok(format!(
            "The next incident will reach {}, but not {}.",
            some_of(standing),
            some_of(others)
        )),
    };
    Ok(Check::new("Standing teams", found, "Tick each team that you will call on again.")
        .on(&[("Teams", "teams")]))
}

fn teams(db: &mut Db, incident: &Incident) -> Result<[Check; 2]> {
    let (teams, mut phones) = (db.teams(incident.key)?, db.devices(incident.key, MOST_PHONES)?);
    phones.retain(|own| own.actor.role == Role::Assessor && !own.actor.revoked);
    let has_phone = |team: &String| phones.iter().any(|own| own.actor.team.as_ref() == Some(team));
    let found = match Vec::from_iter(teams.iter().filter(|own| !has_phone(own)).cloned()) {
        _ if teams.is_empty() => Err("There are none.".to_owned()),
        _ if phones.is_empty() => Err(format!("No phone has joined {}.", some_of(teams))),
        empty if empty.is_empty() => Ok(format!(
            "{}, with {}.",
            counted(teams.len() as i64, "team", "teams"),
            counted(phones.len() as i64, "phone", "phones")
        )),
        empty => Ok(format!(
            "{} joined, but none for {}.",
            counted(phones.len() as i64, "phone has", "phones have"),
            some_of(empty)
        )),
    };
    let called = |own: &Phone| {
        format!(
            "{} ({})",
            own.holder.as_ref().unwrap_or(&own.actor.name),
            own.actor.team.as_deref().unwrap_or_default()
        )
    };
    let silent = phones
        .iter()
        .filter(|own| !own.contact.as_ref().is_some_and(|contact| is_recent(contact.at)));
    let heard = match Vec::from_iter(silent.map(called)) {
        _ if phones.is_empty() => Err("None has joined yet.".to_owned()),
        silent if silent.is_empty() => {
            Ok(format!("Each has synced in the last {RECENT_DAYS} days."))
        }
        silent => Err(format!("Not heard from in {RECENT_DAYS} days: {}.", some_of(silent))),
    };
    Ok([
        Check::new("Teams", found, "Make a link for each team, and have its phones scan it. Phones of the incident that this was started from only need to open the app, once their team is ticked as standing.").on(&[("Teams", "teams")]),
        Check::new("Phones", heard, "Have each open the app while it is online. Revoke any that is lost or retired.").on(&[("Teams", "teams")]),
    ])
}

/// `base` is the address that links to the server start with.
pub(crate) fn read(
    server: &Server,
    db: &mut Db,
    incident: &Incident,
    base: &str,
) -> Result<Vec<Check>> {
    let settings = db.settings(incident.key)?;
    let mut all = vec![https(base)];
    all.extend(
        [county(db, incident, &settings)?, maps(db, incident, &settings)?, teams(db, incident)?]
            .into_iter()
            .flatten(),
    );
    all.extend([standing(db, incident, &settings)?, backup(db, incident, &settings)?]);
    if server.mailer.is_some() {
        let found = match db.count_failing_mail()? {
            0 => Ok("No message is failing.".to_owned()),
            failing => {
                Err(format!("{} not been sent.", counted(failing, "message has", "messages have")))
            }
        };
        all.push(
            Check::new("Mail", found, "An administrator can see why, and try again.")
                .on(&[("Incidents and accounts", "/eoc/server#mail-title")]),
        );
    }
    Ok(all)
}
