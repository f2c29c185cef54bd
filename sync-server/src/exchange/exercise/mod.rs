//! Exercises: a script that only controllers see, whose events reach teams as assignments.

pub(crate) mod demo;
mod msel;
mod town;

use jiff::Timestamp;

use crate::{
    formats::display,
    model::{
        access::Caller,
        assignment::Order,
        error::{Error, Result},
        exercise::{Event, Inject, may_control},
        ids::IncidentKey,
        incident::Incident,
    },
    operations::{assignments, server::Server, settings},
    store::Db,
};

fn check(incident: &Incident) -> Result<IncidentKey> {
    let refusal = || {
        Error::Invalid(format!(
            "{} is a real incident. Only an exercise has a script.",
            incident.info.slug
        ))
    };
    incident.info.exercise.then_some(incident.key).ok_or_else(refusal)
}

pub(crate) fn appoint(
    db: &mut Db,
    incident: &Incident,
    account: &str,
    controls: bool,
    who: &str,
) -> Result<()> {
    let key = check(incident)?;
    let actor = db
        .account(account)?
        .ok_or_else(|| Error::NotFound(format!("no account is named {account}")))?;
    if controls {
        db.add_member(actor.id, key)?;
    }
    settings::change(
        db,
        key,
        who,
        if controls { "controller.add" } else { "controller.remove" },
        |settings| {
            settings.controllers.retain(|id| *id != actor.id);
            settings.controllers.extend(controls.then_some(actor.id));
            Ok(actor.name)
        },
    )
}

/// Replaces the events that are still to come. Gives what to tell the controller.
pub(crate) fn import(db: &mut Db, incident: &Incident, bytes: &[u8], who: &str) -> Result<String> {
    let key = check(incident)?;
    let released = db.injects(key)?.into_iter().filter(|inject| inject.released_at.is_some());
    let events = msel::read(bytes, &Vec::from_iter(released.map(|inject| inject.event)))
        .map_err(|why| Error::Invalid(format!("The script was not imported: {why}")))?;
    db.replace_script(key, &events)?;
    let count = display::counted(events.len() as i64, "event", "events");
    // Players can read the audit log, so nothing of the script goes in it.
    db.audit(Some(key), who, "exercise.import", "")?;
    let teams = db.teams(key)?;
    let mut strangers = Vec::from_iter(
        events
            .iter()
            .flat_map(|event| &event.players)
            .filter(|player| team(&teams, player).is_none())
            .cloned(),
    );
    strangers.sort();
    strangers.dedup();
    Ok(match strangers[..] {
        [] => format!("The script has {count}."),
        _ => format!(
            "The script has {count}. No team is named {} yet, so those events will show only on the EOC's Assignments page.",
            display::list(&strangers)
        ),
    })
}

fn team<'a>(teams: &'a [String], player: &str) -> Option<&'a String> {
    teams.iter().find(|team| team.to_lowercase() == player.to_lowercase())
}

pub(crate) fn run_clock(db: &mut Db, incident: &Incident, runs: bool, who: &str) -> Result<()> {
    settings::change(
        db,
        check(incident)?,
        who,
        if runs { "exercise.start" } else { "exercise.pause" },
        |settings| {
            settings.clock = settings.clock.set_running(runs, Timestamp::now());
            Ok(String::new())
        },
    )?;
    release_due(db, incident.key)
}

pub(crate) fn release(db: &mut Db, incident: IncidentKey, number: &str, who: &str) -> Result<()> {
    let event = db.unreleased_events(incident)?.into_iter().find(|event| event.number == number);
    let event = event
        .ok_or_else(|| Error::NotFound(format!("No event {number} is still to be released.")))?;
    let teams = db.teams(incident)?;
    let mut players = Vec::from_iter(
        event.players.iter().map(|player| Some(team(&teams, player).unwrap_or(player).clone())),
    );
    players.extend(players.is_empty().then_some(None));
    let orders = players.into_iter().map(|team| Order {
        name: Some(event.site.clone().unwrap_or_else(|| format!("Inject {number}"))),
        at: event.at,
        report: None,
        note: Some(format!("EXERCISE: {}", event.synopsis)),
        team,
    });
    let numbers: Vec<_> =
        orders.map(|order| assignments::insert(db, incident, order)).collect::<Result<_>>()?;
    db.set_released(incident, number, &numbers)?;
    Ok(db.audit(Some(incident), who, "exercise.release", number)?)
}

fn due(db: &mut Db, incident: IncidentKey) -> Result<Vec<Event>> {
    let clock = db.settings(incident)?.clock;
    let mut events =
        if clock.running_since.is_some() { db.unreleased_events(incident)? } else { Vec::new() };
    events.retain(|event| {
        event.seconds.is_some_and(|seconds| seconds <= clock.seconds(Timestamp::now()))
    });
    events.sort_by_key(|event| (event.seconds, event.row));
    Ok(events)
}

fn release_due(db: &mut Db, incident: IncidentKey) -> Result<()> {
    due(db, incident)?
        .iter()
        .try_for_each(|event| release(db, incident, &event.number, "exercise clock"))
}

/// Releases what is due in every exercise that is running.
pub(crate) fn tick(server: &Server) -> Result<()> {
    for incident in server
        .store
        .read(Db::incidents)?
        .iter()
        .filter(|incident| incident.info.exercise && !incident.closed)
    {
        if !server.store.read(|db| due(db, incident.key))?.is_empty() {
            server.store.write(|db| release_due(db, incident.key))?;
        }
    }
    Ok(())
}

/// The exercise's events, for a caller who is one of its controllers.
pub(crate) fn script(db: &mut Db, caller: &Caller) -> Result<Vec<Inject>> {
    may_control(&db.settings(caller.incident.key)?, &caller.actor)?;
    Ok(db.injects(caller.incident.key)?)
}
