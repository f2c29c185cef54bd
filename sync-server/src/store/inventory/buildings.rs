//! Reading the buildings of one edition.

use std::collections::BTreeSet;

use sizeup_shared::place::LonLat;

use crate::{
    model::{
        ids::{BuildingNumber, Edition},
        inventory::{Building, Spelling, keys},
    },
    store::{
        Db, Result,
        cell::{Json, Row},
        sites::place,
    },
};

pub(super) const COLUMNS: &str =
    "number, id, source, lon, lat, footprint, county_fips, parcel, address, unit, city, spelling,
    used_as, units, value, modelled, primary_residence, flood_zone, year_built, owner";

/// Of the edition in the first parameter.
pub(super) const IS_IN_EDITION: &str = "since <= ?1 AND (until IS NULL OR until > ?1)";

/// A box of more rows of cells than this is searched as one range.
const MOST_RANGES: usize = 400;

/// The same with no footprint, which is slow to read.
fn bare_columns() -> String {
    COLUMNS.replace("footprint", "CAST(NULL AS TEXT)")
}

fn building(row: &mut Row) -> Result<Building> {
    Ok(Building {
        number: row.take()?,
        id: row.take()?,
        source: row.take()?,
        at: place(row)?,
        footprint: row.take::<Option<Json<_>>>()?.map(|json| json.0),
        county: row.take()?,
        parcel: row.take()?,
        address: row.take()?,
        unit: row.take()?,
        city: row.take()?,
        spelling: row.take()?,
        usage: row.take()?,
        units: row.take()?,
        value: row.take()?,
        is_modelled: row.take()?,
        primary_residence: row.take()?,
        flood_zone: row.take()?,
        year_built: row.take()?,
        owner: row.take()?,
    })
}

impl Db {
    /// A page of them, in the order of their numbers.
    pub(crate) fn buildings_after(
        &mut self,
        edition: Edition,
        after: BuildingNumber,
        limit: usize,
    ) -> Result<Vec<Building>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM buildings WHERE {IS_IN_EDITION} AND number > ?2 ORDER BY number LIMIT ?3"
        );
        self.all(&sql, &[&edition, &after, &(limit as i64)], building)
    }

    /// Those of these numbers that the edition has, in order.
    pub(crate) fn buildings_numbered(
        &mut self,
        edition: Edition,
        numbers: &[BuildingNumber],
    ) -> Result<Vec<Building>> {
        let select = format!("SELECT {COLUMNS} FROM buildings WHERE {IS_IN_EDITION} AND number");
        let mut found = self.among(&select, &edition, numbers, building)?;
        found.sort_by_key(|own| own.number);
        Ok(found)
    }

    /// These two are as the two above, with no footprints.
    pub(in crate::store) fn bare_buildings_after(
        &mut self,
        edition: Edition,
        after: BuildingNumber,
        limit: usize,
    ) -> Result<Vec<Building>> {
        let sql = format!(
            "SELECT {} FROM buildings WHERE {IS_IN_EDITION} AND number > ?2 ORDER BY number LIMIT ?3",
            bare_columns()
        );
        self.all(&sql, &[&edition, &after, &(limit as i64)], building)
    }

    pub(in crate::store) fn bare_buildings_numbered(
        &mut self,
        edition: Edition,
        numbers: &[BuildingNumber],
    ) -> Result<Vec<Building>> {
        let select =
            format!("SELECT {} FROM buildings WHERE {IS_IN_EDITION} AND number", bare_columns());
        self.among(&select, &edition, numbers, building)
    }

    /// Every version, in any edition, of the buildings that have had any of these keys.
    pub(crate) fn buildings_ever_keyed(&mut self, keys: &[i64]) -> Result<Vec<Building>> {
        let select = format!(
            "SELECT {} FROM building_keys CROSS JOIN buildings WHERE number = building AND since > ?1 AND key",
            bare_columns()
        );
        self.among(&select, &Edition::NONE, keys, building)
    }

    /// Every building that has any of these keys, and perhaps a few more.
    pub(crate) fn buildings_keyed(
        &mut self,
        edition: Edition,
        keys: &[i64],
    ) -> Result<Vec<Building>> {
        let select = "SELECT building FROM building_keys WHERE building > ?1 AND key";
        let numbers = BTreeSet::from_iter(self.among(select, &0, keys, Row::take)?);
        self.buildings_numbered(edition, &Vec::from_iter(numbers))
    }

    /// The same, with only what a link needs, since every report with an address asks.
    pub(crate) fn buildings_to_link(
        &mut self,
        edition: Edition,
        keys: &[i64],
    ) -> Result<Vec<Building>> {
        let select = format!(
            "SELECT number, id, lon, lat, county_fips, parcel, spelling, used_as, units, value, primary_residence
             FROM building_keys CROSS JOIN buildings WHERE number = building AND {IS_IN_EDITION} AND key"
        );
        self.among(&select, &edition, keys, |row| {
            Ok(Building {
                number: row.take()?,
                id: row.take()?,
                at: place(row)?,
                county: row.take()?,
                parcel: row.take()?,
                spelling: row.take()?,
                usage: row.take()?,
                units: row.take()?,
                value: row.take()?,
                primary_residence: row.take()?,
                ..Building::default()
            })
        })
    }

    pub(crate) fn building(&mut self, edition: Edition, id: &str) -> Result<Option<Building>> {
        Ok(self.buildings_keyed(edition, &[keys::of_id(id)])?.into_iter().find(|own| own.id == id))
    }

    /// Those on any street that have the house number of this address.
    pub(crate) fn buildings_numbered_as(
        &mut self,
        edition: Edition,
        address: &Spelling,
    ) -> Result<Vec<Building>> {
        let range = keys::of_house_number(address);
        let sql = "SELECT DISTINCT building FROM building_keys WHERE key BETWEEN ?1 AND ?2";
        let numbers = self.all(sql, &[range.start(), range.end()], Row::take)?;
        self.buildings_numbered(edition, &numbers)
    }

    /// In order, the numbers of all that may touch a box of west, south, east and north, in any
    /// edition. Some lie a few hundred metres outside it.
    pub(crate) fn building_numbers_near(&mut self, view: [f64; 4]) -> Result<Vec<BuildingNumber>> {
        let mut ranges = Vec::from_iter(keys::of_box(view));
        if let [first, .., last] = &ranges[..]
            && ranges.len() > MOST_RANGES
        {
            ranges = vec![*first.start()..=*last.end()];
        }
        let mut numbers = Vec::new();
        for range in ranges {
            let sql = "SELECT building FROM building_keys WHERE key BETWEEN ?1 AND ?2";
            numbers.extend(self.all(
                sql,
                &[range.start(), range.end()],
                Row::take::<BuildingNumber>,
            )?);
        }
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    }

    /// Those whose bounds meet a small box. For a large one, read its numbers a page at a time.
    pub(crate) fn buildings_within(
        &mut self,
        edition: Edition,
        view: [f64; 4],
    ) -> Result<Vec<Building>> {
        let numbers = self.building_numbers_near(view)?;
        let mut found = self.buildings_numbered(edition, &numbers)?;
        found.retain(|own| {
            own.bounds().is_some_and(|[west, south, east, north]| {
                west <= view[2] && east >= view[0] && south <= view[3] && north >= view[1]
            })
        });
        Ok(found)
    }

    pub(crate) fn buildings_around(
        &mut self,
        edition: Edition,
        LonLat { lon, lat }: LonLat,
        metres: f64,
    ) -> Result<Vec<Building>> {
        let height = metres / 111_000.0;
        let width = height / lat.abs().min(89.0).to_radians().cos();
        self.buildings_within(edition, [lon - width, lat - height, lon + width, lat + height])
    }
}
