//! The reports around a draft's place, which may be about the same building.

use rusqlite::params;
use serde::{Deserialize, Serialize};
use sizeup_shared::{ReportId, place::LonLat};

use super::{
    Device, IncidentKey, Result, columns::Text, drafts::Draft, summaries::building_name,
    views::ReportRow,
};

/// The server counts two reports with one address as one building if they are this close.
const SAME_ADDRESS_METRES: f64 = 50.0;
/// About a house's width and a GPS's error.
const NEARBY_METRES: f64 = 25.0;

const MOST_NEARBY: usize = 8;

const METRES_PER_DEGREE: f64 = 110_000.0;

/// A report close to a draft's place.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Neighbour {
    pub(crate) row: ReportRow,
    pub(crate) metres: f64,
    /// Its address, or else its name.
    pub(crate) building: String,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Neighbourhood {
    /// Nearest first.
    pub(crate) revisitable: Vec<Neighbour>,
    /// The keys of the addresses that a report here would share a site with.
    pub(crate) addresses: Vec<String>,
}

impl Device {
    #[cfg_attr(not(feature = "ui"), expect(dead_code, reason = "only the screens ask"))]
    pub(super) fn neighbourhood(&self, draft: ReportId, at: LonLat) -> Result<Neighbourhood> {
        let draft = self.stored_draft(draft)?;
        let reach = SAME_ADDRESS_METRES / METRES_PER_DEGREE;
        let sql = "SELECT lon, lat, address FROM reports WHERE incident = ?1 AND lat BETWEEN ?2 AND ?3 AND +address IS NOT NULL";
        let rows =
            self.all(sql, params![draft.incident, at.lat - reach, at.lat + reach], |row| {
                Ok((LonLat { lon: row.get(0)?, lat: row.get(1)? }, row.get(2)?))
            })?;
        let near = rows.into_iter().filter(|(other, _)| other.metres_to(at) <= SAME_ADDRESS_METRES);
        Ok(Neighbourhood {
            revisitable: self.revisitable(&draft, at)?,
            addresses: near.map(|(_, address)| address).collect(),
        })
    }

    /// The nearest report that may be about the same building, and how many metres away it is.
    pub fn nearby(&self, incident: IncidentKey, at: LonLat) -> Result<Option<(ReportRow, f64)>> {
        Ok(self.all_nearby(incident, at)?.into_iter().next())
    }

    /// The reports that a draft at this place could replace, nearest first. The server replaces a
    /// report only in a collection that both feed, so a shelter's report is no revisit of a house.
    fn revisitable(&self, draft: &Draft, at: LonLat) -> Result<Vec<Neighbour>> {
        let own = self.form(draft.incident, &draft.form_version)?;
        let feeds = |collection: &String| {
            own.definition().feeds.iter().any(|feed| feed.collection == *collection)
        };
        let mut found = Vec::new();
        for (row, metres) in self.all_nearby(draft.incident, at)? {
            let Some(filling) = self.current(draft.incident, row.id)?.filling else { continue };
            let form = filling.form();
            if form.id() == own.id()
                || form.definition().feeds.iter().any(|feed| feeds(&feed.collection))
            {
                found.push(Neighbour { row, metres, building: building_name(&filling) });
            }
        }
        Ok(found)
    }

    fn all_nearby(&self, incident: IncidentKey, at: LonLat) -> Result<Vec<(ReportRow, f64)>> {
        let reach = NEARBY_METRES / METRES_PER_DEGREE;
        let pins = self.pins_between(incident, at.lat - reach, at.lat + reach)?.into_iter();
        let mut near = Vec::from_iter(pins.map(|pin| (pin.id, pin.at.metres_to(at))));
        near.retain(|(_, metres)| *metres <= NEARBY_METRES);
        near.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut found = Vec::new();
        for (id, metres) in near.into_iter().take(MOST_NEARBY) {
            let rows = self.rows(incident, "id = ?2", params![incident, Text(id)])?;
            found.extend(rows.into_iter().map(|row| (row, metres)));
        }
        Ok(found)
    }
}
