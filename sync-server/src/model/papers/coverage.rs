//! The part of an incident that a paper is for.

use std::{fmt, str::FromStr};

use sizeup_shared::{CountyFips, ReportId};

use crate::model::ids::AreaId;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Coverage {
    #[default]
    Incident,
    County(CountyFips),
    Town(String),
    Area(AreaId),
    /// The site that a report is about.
    Site(ReportId),
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Incident => Ok(()),
            Self::County(fips) => write!(f, "county:{fips}"),
            Self::Town(name) => write!(f, "town:{name}"),
            Self::Area(id) => write!(f, "area:{id}"),
            Self::Site(report) => write!(f, "site:{report}"),
        }
    }
}

impl FromStr for Coverage {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = match text.split_once(':') {
            None if text.is_empty() => Some(Self::Incident),
            Some(("county", fips)) => fips.parse().ok().map(Self::County),
            Some(("town", name)) if !name.trim().is_empty() => Some(Self::Town(name.to_owned())),
            Some(("area", id)) => id.parse().ok().map(Self::Area),
            Some(("site", report)) => report.parse().ok().map(Self::Site),
            _ => None,
        };
        read.ok_or("A paper is for the whole incident, or for one county, town, area or site.")
    }
}
