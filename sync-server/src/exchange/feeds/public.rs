//! The feed that needs no token: each county's verified sites by level, and nothing else.

use serde_json::{Value, json};
use sizeup_shared::eei::DamageLevel;

use super::{export::csv_line, geojson};
use crate::{
    model::{
        error::{Error, Result},
        summary::Summary,
    },
    store::Db,
};

/// Gives the media type and the body. Loss is left out: with one report, it would be one home's.
pub(crate) fn counties(db: &mut Db, slug: &str, file: &str) -> Result<(&'static str, String)> {
    let missing = || Error::NotFound("There is no such public feed.".into());
    let incident = db.incident(&slug.parse().map_err(|_| missing())?)?.ok_or_else(missing)?;
    if !db.settings(incident.key)?.public_totals {
        return Err(missing());
    }
    let tallies = db.public_tallies(incident.key)?;
    let known = db.counties(incident.key)?;
    let names = ["county_fips", "county", "state", "exercise"]
        .into_iter()
        .chain(DamageLevel::ALL.iter().map(|level| level.as_str()));
    let summary = Summary::of(&tallies, &known, incident.info.exercise);
    let rows = summary.counties.iter().map(|county| {
        let about = [
            json!(county.fips),
            json!(county.county),
            json!(county.state),
            json!(incident.info.exercise),
        ];
        (
            &county.fips,
            about
                .into_iter()
                .chain(county.totals.damage.values().map(|sites| json!(sites)))
                .collect::<Vec<_>>(),
        )
    });
    match file {
        "counties.csv" => {
            let header = csv_line(&names.map(Value::from).collect::<Vec<_>>());
            Ok((
                "text/csv; charset=utf-8",
                rows.fold(format!("\u{feff}{header}"), |text, (_, row)| text + &csv_line(&row)),
            ))
        }
        "counties.geojson" => {
            let features = rows.map(|(fips, row)| {
                let outline = known.get(fips).map_or("null".to_owned(), |county| county.geojson());
                format!(
                    r#"{{"type":"Feature","id":"{fips}","geometry":{outline},"properties":{}}}"#,
                    Value::from_iter(names.clone().zip(row))
                )
            });
            Ok((
                geojson::MEDIA_TYPE,
                geojson::opening("counties", &incident.info)
                    + &features.collect::<Vec<_>>().join(",")
                    + geojson::CLOSING,
            ))
        }
        _ => Err(missing()),
    }
}
