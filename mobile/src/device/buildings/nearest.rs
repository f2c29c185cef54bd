//! Finding the buildings around a place, at a cost that does not grow with the pack.

use rusqlite::{Row, params};
use sizeup_shared::{
    address::Address,
    place::{Bounds, LonLat},
    wire::pack::PackedBuilding,
};

use super::{BuildingRow, views::full_address};
use crate::device::{Device, IncidentKey, Result, columns::json, error::NO_BUILDING};

const STRIPS_PER_DEGREE: f64 = 1_000.0;
/// The search starts about 55 m each way, and doubles.
const FIRST_REACH_DEGREES: f64 = 0.0005;
/// Neighbours' buildings lie at most this far outside the box of the team's own.
const MARGIN_DEGREES: f64 = 0.005;
/// The next building along a street is looked for among this many.
const NEXT_AMONG: usize = 60;
/// A building farther than this is a drive away, and is not opened unasked.
const NEXT_METRES: f64 = 500.0;

const SELECT: &str = "SELECT id, lon, lat, own, facts, done FROM buildings";

pub(super) fn strip(lat: f64) -> i64 {
    (lat * STRIPS_PER_DEGREE).floor() as i64
}

/// The building, and whether it has been assessed.
fn building(row: &Row<'_>) -> rusqlite::Result<(PackedBuilding, bool)> {
    let mut building = PackedBuilding::default();
    building.id = row.get(0)?;
    building.lon = row.get(1)?;
    building.lat = row.get(2)?;
    building.own = row.get(3)?;
    building.facts = json(row, 4)?;
    Ok((building, row.get(5)?))
}

/// Its street, and whether its house number is odd.
fn side_of(address: Option<&str>) -> Option<(String, bool)> {
    let address = Address::read(address?, "");
    let last = address.number.split(' ').next()?.bytes().rfind(u8::is_ascii_digit)?;
    Some((address.street(), last % 2 == 1))
}

impl Device {
    pub(super) fn packed(&self, incident: IncidentKey, id: &str) -> Result<PackedBuilding> {
        let sql = format!("{SELECT} WHERE incident = ?1 AND id = ?2");
        let found = self.first(&sql, params![incident, id], building)?;
        found.map(|(building, _)| building).ok_or(NO_BUILDING)
    }

    pub fn building(&self, incident: IncidentKey, id: &str) -> Result<BuildingRow> {
        self.building_row(incident, self.packed(incident, id)?, true)
    }

    fn building_row(
        &self,
        incident: IncidentKey,
        building: PackedBuilding,
        may_have_visits: bool,
    ) -> Result<BuildingRow> {
        let visits =
            if may_have_visits { self.visits_to(incident, &building.id)? } else { Vec::new() };
        Ok(BuildingRow {
            address: full_address(&building),
            usage: building.text("use").map(str::to_owned),
            units: building.facts.get("units").and_then(|units| units.as_u64()),
            at: LonLat { lon: building.lon, lat: building.lat },
            is_own: building.own,
            id: building.id,
            visits,
        })
    }

    /// The team's nearest buildings that nobody has assessed, or with `all` the nearest of any kind.
    /// From outside the area they are those at its nearest edge. With no place they are those
    /// around this phone's last building, or else around the middle of the area.
    pub fn nearest_buildings(
        &self,
        incident: IncidentKey,
        from: Option<LonLat>,
        count: usize,
        all: bool,
    ) -> Result<Vec<BuildingRow>> {
        let bounds = self.stored_pack(incident)?.and_then(|pack| pack.manifest?.bounds);
        let Some(Bounds([west, south, east, north])) = bounds.filter(|_| count > 0) else {
            return Ok(Vec::new());
        };
        let from = match from {
            Some(from) => from,
            None => self
                .last_building(incident)?
                .unwrap_or(LonLat { lon: (west + east) / 2.0, lat: (south + north) / 2.0 }),
        };
        let [west, south] = [west, south].map(|edge| edge - MARGIN_DEGREES);
        let [east, north] = [east, north].map(|edge| edge + MARGIN_DEGREES);
        let centre =
            LonLat { lon: from.lon.max(west).min(east), lat: from.lat.max(south).min(north) };
        let narrowing = centre.lat.to_radians().cos().max(0.01);
        let degrees = |a: LonLat, b: LonLat| ((a.lon - b.lon) * narrowing).hypot(a.lat - b.lat);

        let mut reach = FIRST_REACH_DEGREES;
        let mut found = loop {
            let width = reach / narrowing;
            let view = [
                centre.lon - width,
                (centre.lat - reach).max(south),
                centre.lon + width,
                (centre.lat + reach).min(north),
            ];
            let mut found = self.places_within(incident, view, all)?;
            if view[0] <= west && view[1] <= south && view[2] >= east && view[3] >= north {
                break found;
            }
            // A building in a corner of the box may be farther than one just outside it.
            found.retain(|(_, at)| degrees(*at, centre) <= reach);
            if found.len() >= count {
                break found;
            }
            reach *= 2.0;
        };
        found.sort_by_cached_key(|(number, at)| (degrees(*at, from).to_bits(), *number));
        let sql = format!("{SELECT} WHERE number = ?1");
        let rows = found.into_iter().take(count).map(|(number, _)| {
            let (building, is_done) = self.first(&sql, [number], building)?.ok_or(NO_BUILDING)?;
            self.building_row(incident, building, is_done)
        });
        rows.collect()
    }

    fn places_within(
        &self,
        incident: IncidentKey,
        [west, south, east, north]: [f64; 4],
        all: bool,
    ) -> Result<Vec<(i64, LonLat)>> {
        let among = match all {
            true => "buildings_by_place WHERE",
            false => "buildings_left WHERE own = 1 AND done = 0 AND",
        };
        let sql = format!(
            "WITH RECURSIVE strips (one) AS (SELECT ?2 UNION ALL SELECT one + 1 FROM strips WHERE one < ?3)
             SELECT number, lon, lat FROM strips CROSS JOIN buildings INDEXED BY {among}
             incident = ?1 AND strip = one AND lon BETWEEN ?4 AND ?5"
        );
        self.all(&sql, params![incident, strip(south), strip(north), west, east], |row| {
            Ok((row.get(0)?, LonLat { lon: row.get(1)?, lat: row.get(2)? }))
        })
    }

    fn last_building(&self, incident: IncidentKey) -> Result<Option<LonLat>> {
        let sql =
            "SELECT lon, lat FROM reports WHERE incident = ?1 AND +lat IS NOT NULL AND started > 0
                   ORDER BY number DESC LIMIT 1";
        self.first(sql, [incident], |row| Ok(LonLat { lon: row.get(0)?, lat: row.get(1)? }))
    }

    /// The nearest one that is left on the same side of the street, or else on the other side, or
    /// else on any street.
    pub(in crate::device) fn next_building(
        &self,
        incident: IncidentKey,
        at: LonLat,
        address: Option<&str>,
    ) -> Result<String> {
        let mut left = Vec::new();
        for row in self.nearest_buildings(incident, Some(at), NEXT_AMONG, false)? {
            // A form that gives no level leaves its building on the list, and must not lead back to it.
            let sql = "SELECT 1 FROM visits WHERE incident = ?1 AND building = ?2";
            let is_seen = self.first(sql, params![incident, row.id], |_| Ok(()))?.is_some();
            if !is_seen && row.at.metres_to(at) <= NEXT_METRES {
                left.push(row);
            }
        }
        let here = side_of(address);
        let rank = |row: &BuildingRow| match (&here, side_of(row.address.as_deref())) {
            (Some(here), Some(there)) if *here == there => 0,
            (Some(here), Some(there)) if here.0 == there.0 => 1,
            _ => 2,
        };
        left.into_iter().min_by_key(rank).map(|row| row.id).ok_or(NO_BUILDING)
    }
}
