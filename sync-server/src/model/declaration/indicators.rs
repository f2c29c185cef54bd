//! The cost for each person at which FEMA considers Public Assistance.

use std::collections::BTreeMap;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::model::{
    error::{Error, Result},
    incident::Incident,
    settings::Settings,
};

/// In cents.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Indicators {
    pub(crate) state: i64,
    pub(crate) county: i64,
    /// For a whole state, however few its people.
    pub(crate) state_minimum: i64,
}

impl Indicators {
    /// Gives an incident's, and a sentence that says where they are from.
    pub(crate) fn of(incident: &Incident, settings: &Settings) -> Result<(Self, String)> {
        match settings.indicators {
            Some(own) => Ok((own, "The indicators were entered for this incident.".to_owned())),
            None => built_in(first_day(incident, settings)),
        }
    }

    /// The fiscal year whose indicators an incident has.
    pub(crate) fn year_of(incident: &Incident, settings: &Settings) -> i16 {
        fiscal_year(first_day(incident, settings))
    }
}

fn first_day(incident: &Incident, settings: &Settings) -> Date {
    settings.zone().to_datetime(settings.start(incident)).date()
}

fn fiscal_year(day: Date) -> i16 {
    day.year() + i16::from(day.month() >= 10)
}

/// Those for an incident that began on `start`, and a sentence that says where they are from.
fn built_in(start: Date) -> Result<(Indicators, String)> {
    let years: BTreeMap<i16, Indicators> =
        serde_saphyr::from_str(include_str!("../../../indicators.yaml"))
            .map_err(Error::internal)?;
    let year = fiscal_year(start);
    let (used, indicators) = years
        .get_key_value(&year)
        .or(years.last_key_value())
        .ok_or_else(|| Error::internal("no indicators"))?;
    let origin = if *used == year {
        format!("The indicators are those of fiscal year {year}.")
    } else {
        format!("Sizeup has no indicators for fiscal year {year}, so it uses those of {used}.")
    };
    Ok((*indicators, origin))
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn the_fiscal_year_turns_on_the_first_of_october() {
        assert_eq!(built_in(date(2025, 9, 30)).unwrap().0.county, 472);
        assert_eq!(built_in(date(2025, 10, 1)).unwrap().0.county, 486);
        assert!(
            built_in(date(2099, 1, 1)).unwrap().1.contains("no indicators for fiscal year 2099")
        );
    }
}
