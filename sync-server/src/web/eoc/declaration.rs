//! How near a federal declaration is: the page, the workbook and each area's packet.

use askama::Template;
use axum::extract::{Path, State};
use jiff::Timestamp;
use sizeup_shared::PhotoId;

use super::{Acting, Desk, Done, Fields, Page, download};
use crate::{
    formats::{format, typed},
    model::{
        declaration::{self, DWELLINGS, Declaration, Indicators, TENURES},
        error::{Error, Result},
        reconcile::Report,
    },
    web::{App, Query},
};

/// The sites with photos on one page of a packet.
const EXHIBITS: i64 = 200;

#[derive(Template)]
#[template(path = "declaration.html")]
struct DeclarationPage {
    desk: Desk,
    declaration: Declaration,
}

pub(super) async fn page(State(app): State<App>, desk: Desk) -> Page {
    desk.show(&app, |_, db, desk| {
        Ok(DeclarationPage { declaration: Declaration::read(db, &desk.incident)?, desk })
    })
    .await
}

pub(super) async fn workbook(State(app): State<App>, desk: Desk) -> Page {
    let name = format!("{}-declaration.xlsx", desk.incident.info.slug);
    let bytes = app.read(move |_, db| {
        let (info, now) =
            (&desk.incident.info, format::time_in(Timestamp::now(), &desk.settings.zone()));
        let title =
            format!("{}{}, as of {now}", if info.exercise { "EXERCISE - " } else { "" }, info.name);
        crate::exchange::declaration::workbook(&Declaration::read(db, &desk.incident)?, &title)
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
    desk: Desk,
    declaration: Declaration,
    index: usize,
    now: Timestamp,
    exhibits: Vec<(Report, Vec<PhotoId>)>,
    skip: i64,
    has_more: bool,
}

pub(super) async fn packet(
    State(app): State<App>,
    desk: Desk,
    Path((_, fips)): Path<(String, String)>,
    Query(choice): Query<super::review::Choice>,
) -> Page {
    desk.show(&app, move |_, db, desk| {
        let (declaration, skip) = (Declaration::read(db, &desk.incident)?, i64::from(choice.skip));
        let index = declaration.areas.iter().position(|area| area.fips == fips);
        let index = index.ok_or_else(|| {
            Error::NotFound("Nothing has been reported in that county or state.".into())
        })?;
        let mut exhibits = db.exhibits(desk.key(), &fips, skip, EXHIBITS + 1)?;
        let has_more = exhibits.len() as i64 > EXHIBITS;
        exhibits.truncate(EXHIBITS as usize);
        Ok(Packet { desk, declaration, index, now: Timestamp::now(), exhibits, skip, has_more })
    })
    .await
}

/// From a file, or one that is typed.
pub(super) async fn set_populations(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let populations = match fields.text("fips") {
                "" => declaration::read_populations(&fields.file()?.bytes()?)?,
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
            let said = format!(
                "Population saved for {}.",
                format::counted(populations.len() as i64, "area", "areas")
            );
            server.store.write(|db| {
                populations.iter().try_for_each(|(fips, people)| {
                    db.set_population(acting.key(), fips, *people)
                })?;
                db.audit(
                    Some(acting.key()),
                    acting.who(),
                    "population.set",
                    &format!("{} {}", fields.text("fips"), said),
                )
            })?;
            Ok(Done::said(said))
        })
        .await
}

/// With `clear`, goes back to those built in.
pub(super) async fn set_indicators(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |_, db, acting| {
            let cents = |name, label| fields.required(name, label, typed::cents);
            let own = match fields.text("clear") {
                "" => Some(Indicators {
                    state: cents("state", "State")?,
                    county: cents("county", "County")?,
                    state_minimum: cents("minimum", "State minimum")?,
                }),
                _ => None,
            };
            crate::operations::settings::change(
                db,
                acting.key(),
                acting.who(),
                "indicators.set",
                |settings| {
                    settings.indicators = own;
                    Ok(own.map_or("built in".to_owned(), |own| {
                        [own.state, own.county, own.state_minimum].map(format::money).join(", ")
                    }))
                },
            )?;
            Ok(Done::said("The indicators are saved.").go(acting.page("declaration")))
        })
        .await
}
