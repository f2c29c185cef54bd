//! How near a federal declaration is: the page, the workbook and each area's packet.

use askama::Template;
use axum::extract::{Path, State};
use jiff::Timestamp;
use sizeup_shared::PhotoId;

use super::{Acting, Done, Fields, Page, PageContext, download};
use crate::{
    exchange::declaration_workbook,
    formats::{display, typed},
    model::{
        clash::Saved,
        declaration::{Area, DWELLINGS, Declaration, Indicators, TENURES, read_populations},
        error::{Error, Result},
        inventory::Shares,
        reconcile::Report,
    },
    operations::declaration,
    web::{App, Query},
};

/// The sites with photos on one page of a packet.
const EXHIBITS: i64 = 200;

#[derive(Template)]
#[template(path = "declaration.html")]
struct DeclarationPage {
    context: PageContext,
    declaration: Declaration,
}

fn saved_population(people: &Option<i64>) -> Saved {
    Saved::whole().with("people", "Population", people.map(display::count).unwrap_or_default())
}

fn saved_indicators(indicators: &Indicators) -> Saved {
    Saved::default()
        .with("state", "State", display::exact_money(indicators.state))
        .with("county", "County", display::exact_money(indicators.county))
        .with("minimum", "State minimum", display::money(indicators.state_minimum))
}

/// Each with its field's name and its label.
fn each_share(shares: &Shares) -> [(&'static str, &'static str, f64); 4] {
    [
        ("destroyed", "Destroyed", shares.destroyed),
        ("major", "Major", shares.major),
        ("minor", "Minor", shares.minor),
        ("affected", "Affected", shares.affected),
    ]
}

fn saved_shares(shares: &Shares) -> Saved {
    let each = each_share(shares).into_iter();
    each.fold(Saved::default(), |saved, (name, label, own)| {
        saved.with(name, label, own.to_string())
    })
}

/// The overview, with the counted sites of one collection in an area.
fn sites_of(context: &PageContext, area: &Area, collection: &str) -> String {
    let place = if area.is_state() { "state" } else { "county" };
    format!("{}&{place}={}&collection={collection}&counted=yes", context.overview(), area.fips)
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            Ok(DeclarationPage { declaration: declaration::read(db, &context.incident)?, context })
        })
        .await
}

pub(super) async fn workbook(State(app): State<App>, context: PageContext) -> Page {
    let name = format!("{}-declaration.xlsx", context.incident.info.slug);
    let bytes = app.read(move |db| {
        let (info, now) =
            (&context.incident.info, display::time_in(Timestamp::now(), &context.settings.zone()));
        let title =
            format!("{}{}, as of {now}", if info.exercise { "EXERCISE - " } else { "" }, info.name);
        declaration_workbook::write(&declaration::read(db, &context.incident)?, &title)
            .map_err(Error::internal)
    });
    Ok(download(
        &name,
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        bytes.await?,
    ))
}

#[derive(Template)]
#[template(path = "packet.html")]
struct Packet {
    context: PageContext,
    declaration: Declaration,
    index: usize,
    now: Timestamp,
    exhibits: Vec<(Report, Vec<PhotoId>)>,
    skip: i64,
    has_more: bool,
}

pub(super) async fn packet(
    State(app): State<App>,
    context: PageContext,
    Path((_, fips)): Path<(String, String)>,
    Query(choice): Query<super::review::Choice>,
) -> Page {
    context
        .show(&app, move |db, context| {
            let (declaration, skip) =
                (declaration::read(db, &context.incident)?, i64::from(choice.skip));
            let index = declaration.areas.iter().position(|area| area.fips == fips);
            let index = index.ok_or_else(|| {
                Error::NotFound("Nothing has been reported in that county or state.".into())
            })?;
            let mut exhibits = db.exhibits(context.key(), &fips, skip, EXHIBITS + 1)?;
            let has_more = exhibits.len() as i64 > EXHIBITS;
            exhibits.truncate(EXHIBITS as usize);
            Ok(Packet {
                context,
                declaration,
                index,
                now: Timestamp::now(),
                exhibits,
                skip,
                has_more,
            })
        })
        .await
}

/// From a file, or one that is typed.
pub(super) async fn set_populations(acting: Acting, mut fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let populations = match fields.text("fips") {
                "" => read_populations(&fields.file()?.bytes()?)?,
                fips if matches!(fips.len(), 2 | 5) && fips.bytes().all(|b| b.is_ascii_digit()) => {
                    let people = |text: &str| {
                        typed::whole_number(text)
                            .ok()
                            .filter(|people| *people > 0)
                            .ok_or("give a number of people, such as 12,500")
                    };
                    [(fips.to_owned(), fields.required("people", "Population", people)?)].into()
                }
                _ => return Err(Error::Invalid("That is no county or state.".into())),
            };
            server
                .store
                .write(|db| {
                    let fips = fields.text("fips").to_owned();
                    let saved =
                        saved_population(&db.populations(acting.key())?.get(&fips).copied());
                    fields.check_against(&saved, || {
                        Ok(db.last_to(acting.key(), "population.set", "")?)
                    })?;
                    declaration::set_populations(
                        db,
                        acting.key(),
                        &populations,
                        &fips,
                        acting.who(),
                    )
                })
                .map(Done::said)
        })
        .await
}

/// With `clear`, goes back to those built in.
pub(super) async fn set_indicators(acting: Acting, mut fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let (standing, _) =
                Indicators::of(&acting.caller.incident, &db.settings(acting.key())?)?;
            if !fields.text("clear").is_empty() {
                ["state", "county", "minimum"]
                    .into_iter()
                    .for_each(|name| fields.set(name, "The built-in one"));
            }
            fields.check_against(&saved_indicators(&standing), || {
                Ok(db.last_to(acting.key(), "indicators.set", "")?)
            })?;
            let cents = |name, label| fields.required(name, label, typed::cents);
            let own = match fields.text("clear") {
                "" => Some(Indicators {
                    state: cents("state", "State")?,
                    county: cents("county", "County")?,
                    state_minimum: cents("minimum", "State minimum")?,
                }),
                _ => None,
            };
            declaration::set_indicators(db, acting.key(), own, acting.who())?;
            Ok(Done::said("The indicators are saved.").go(acting.page("declaration")))
        })
        .await
}

pub(super) async fn set_shares(acting: Acting, mut fields: Fields) -> Result<Done> {
    acting
        .write_and_sweep(move |db, acting| {
            fields.check_against(&saved_shares(&db.settings(acting.key())?.shares), || {
                Ok(db.last_to(acting.key(), "shares.set", "")?)
            })?;
            let [destroyed, major, minor, affected] = each_share(&Shares::default())
                .map(|(name, label, _)| fields.required(name, label, typed::percent));
            let shares =
                Shares { destroyed: destroyed?, major: major?, minor: minor?, affected: affected? };
            declaration::set_shares(db, acting.key(), shares, acting.who())?;
            Ok(Done::said("The shares are saved, and the loss is estimated again.")
                .go(acting.page("declaration")))
        })
        .await
}
