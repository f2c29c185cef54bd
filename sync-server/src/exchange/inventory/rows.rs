//! A file's rows as buildings. A cell that cannot be read costs only itself.

use std::{
    collections::HashSet,
    hash::{BuildHasher, RandomState},
};

use sha2::{Digest, Sha256};
use sizeup_shared::{
    CountyFips,
    eei::Shape,
    place::{Geometry, LonLat},
};

use super::{
    Columns, Field, Options,
    cells::{address, code, text},
    notes::{Notes, Trouble},
};
use crate::{
    exchange::import::{
        is_blank,
        numbers::Decimal,
        only_says_total,
        places::{self, Doubt},
        squashed,
        stream::{Record, Stream},
    },
    formats::{shapes, units::Unit},
    model::{
        counties,
        inventory::{Building, Footprint, Use, keys},
    },
};

/// About 3 miles.
const WIDEST_DEGREES: f64 = 0.05;
const MOST_DOLLARS: f64 = 1e11;

pub(super) struct RowReader {
    columns: Columns,
    source: i64,
    uses: Vec<(String, Use)>,
    is_modelled: bool,
    /// Whether a "no" under primary residence is only about the owner.
    is_of_owners: bool,
    value_unit: Unit,
    decimal: Option<Decimal>,
    pub(super) notes: Notes,
    rows: i64,
    usable: i64,
    placed: i64,
    /// How many places are off the Earth, and what is wrong with the first.
    impossible: (i64, String),
    /// The counties of the rows so far, and the hashes of those rows.
    counties: HashSet<CountyFips>,
    seen: HashSet<u64>,
    hasher: RandomState,
}

/// The id of a row that has none comes from what else names it, so that it is the same next time.
fn derived_id(building: &Building) -> Option<String> {
    let name = match building {
        Building { parcel: Some(parcel), .. } => return Some(parcel.clone()),
        Building { spelling: Some(spelling), .. } => spelling.to_string(),
        Building { at: Some(LonLat { lon, lat }), .. } => format!("{lon:.6} {lat:.6}"),
        _ => building.address.clone()?,
    };
    Some(format!("b{}", hex::encode(&Sha256::digest(name)[..5])))
}

impl RowReader {
    pub(super) fn new(stream: &Stream, columns: &Columns, options: &Options) -> Self {
        let value = columns.heading(Field::Value);
        let is_modelled = options.is_modelled || squashed(value) == "valstruct";
        let value_unit = Unit::of_heading(value, true);
        let mut general = stream.notes.clone();
        if !stream.others.is_empty() {
            general.push(format!(
                "Its other sheets or layers were not read: {}.",
                stream.others.join(", ")
            ));
        }
        if columns.is_doubtful(Field::Value) {
            general.push(format!("{value} may take in the land, or be a share of the full value. Give the structure's own value if the file has it."));
        }
        if columns.is_doubtful(Field::PrimaryResidence) {
            general.push(format!(
                "A no under {} is taken as not known, since a tenant may live there.",
                columns.heading(Field::PrimaryResidence)
            ));
        }
        if let Some(size) = value_unit.size.filter(|size| *size != 1.0) {
            general.push(format!(
                "Each amount in {value} was multiplied by {size}, as its heading says."
            ));
        }
        Self {
            columns: columns.clone(),
            source: keys::of_headings(&columns.headings),
            uses: options.uses.clone(),
            is_modelled,
            is_of_owners: columns.is_doubtful(Field::PrimaryResidence),
            value_unit,
            decimal: None,
            notes: Notes::new(stream.noun, general),
            rows: 0,
            usable: 0,
            placed: 0,
            impossible: Default::default(),
            counties: HashSet::new(),
            seen: HashSet::new(),
            hasher: RandomState::new(),
        }
    }

    fn cell<'r>(&self, record: &'r Record, field: Field) -> &'r str {
        let cell = self.columns.index(field).and_then(|index| record.cells.get(index));
        cell.map(|cell| cell.trim()).filter(|cell| !is_blank(cell)).unwrap_or_default()
    }

    /// Each has an id, which others may share, and no number yet.
    pub(super) fn read(&mut self, records: Vec<Record>) -> Vec<Building> {
        if self.decimal.is_none() {
            self.decimal =
                Decimal::shown_by(records.iter().map(|own| self.cell(own, Field::Value)));
        }
        self.rows += records.len() as i64;
        let read = records.iter().filter_map(|own| Some((own.number, self.building(own)?)));
        let (rows, mut buildings): (Vec<_>, Vec<_>) = read.unzip();
        for (row, building) in rows.into_iter().zip(&mut buildings) {
            self.mend_minus(row, building);
        }
        self.usable += buildings.len() as i64;
        buildings
    }

    /// A point across the world is put right only if that brings it among the file's others.
    fn mend_minus(&mut self, row: u32, building: &mut Building) {
        let Some(at) = building.at.filter(|at| at.lon > 0.0 && building.county.is_none()) else {
            return;
        };
        let mirrored = LonLat { lon: -at.lon, ..at };
        let Some(county) = counties::built_in().at(mirrored) else { return };
        if building.footprint.is_none() && self.counties.contains(&county.fips) {
            building.at = Some(mirrored);
            building.county = Some(county.fips.clone());
            self.notes.add(Trouble::MinusAdded, row, "");
        } else {
            self.notes.add(Trouble::MissingMinus, row, "");
        }
    }

    /// What is wrong with the whole file, by the rows so far.
    pub(super) fn obstacle(&self) -> Option<String> {
        if self.rows == 0 {
            Some("it has no rows".to_owned())
        } else if 2 * self.notes.count(Trouble::Line) > self.rows {
            Some("it holds lines, and no buildings. Streets are loaded as a basemap".to_owned())
        } else if self.impossible.0 > self.placed {
            Some(self.impossible.1.clone())
        } else if self.usable == 0 {
            Some(format!(
                "no {} has an id, a parcel, an address or a place. Match its columns: {}",
                self.notes.noun,
                self.columns.headings.join(", ")
            ))
        } else {
            None
        }
    }

    fn building(&mut self, record: &Record) -> Option<Building> {
        if record.geometry.is_err() && self.notes.noun == "row" {
            self.notes.add(Trouble::Misfit, record.number, "");
            return None;
        }
        let geometry = self.geometry(record);
        if geometry.iter().flatten().any(|own| shapes::kind(own) == Shape::Line) {
            self.notes.add(Trouble::Line, record.number, "");
            return None;
        }
        let footprint = geometry.iter().flatten().find_map(Footprint::of);
        let at = footprint
            .as_ref()
            .and_then(Footprint::centre)
            .or_else(|| geometry.as_ref().ok()?.as_ref()?.anchor());
        let known = |field| text(code(self.cell(record, field))).filter(|own| own != "0");
        let mut building = Building {
            source: self.source,
            at,
            footprint,
            county: at.and_then(|at| counties::built_in().at(at)).map(|county| county.fips.clone()),
            parcel: known(Field::Parcel),
            address: address(|field| self.cell(record, field)),
            unit: known(Field::Unit),
            city: known(Field::City),
            flood_zone: known(Field::FloodZone),
            owner: known(Field::Owner),
            ..Building::default()
        };
        building.spell();
        let is_nowhere = at.is_none() && building.spelling.is_none();
        if is_nowhere && record.cells.iter().any(|cell| only_says_total(cell)) {
            self.notes.add(Trouble::Total, record.number, "");
            return None;
        }
        let Some(id) = text(code(self.cell(record, Field::Id))).or_else(|| derived_id(&building))
        else {
            self.notes.add(Trouble::Nothing, record.number, "");
            return None;
        };
        building.id = id.chars().take(Building::LONGEST_ID).collect();
        match &geometry {
            Err(why) => self.notes.add(Trouble::BadPlace, record.number, why),
            Ok(_) if at.is_none() => self.notes.add(Trouble::NoPlace, record.number, ""),
            Ok(_) => self.placed += 1,
        }
        if let Some(address) = building.address.as_ref().filter(|_| building.spelling.is_none()) {
            self.notes.add(Trouble::BadAddress, record.number, address);
        }
        let place = at.map(|at| [at.lon, at.lat].map(f64::to_bits));
        if !self.seen.insert(self.hasher.hash_one((&record.cells, place))) {
            self.notes.add(Trouble::Repeat, record.number, &building.name());
        }
        if let Some(county) = building.county.as_ref().filter(|own| !self.counties.contains(own)) {
            self.counties.insert(county.clone());
        }
        self.read_facts(record, &mut building);
        Some(building)
    }

    fn geometry(&mut self, record: &Record) -> Result<Option<Geometry>, String> {
        let [latitude, longitude, shape] =
            [Field::Latitude, Field::Longitude, Field::Shape].map(|field| self.cell(record, field));
        let own = match &record.geometry {
            Ok(None) if shape.is_empty() => places::of_columns(latitude, longitude)?,
            Ok(None) => places::of_text(shape)
                .or_else(|why| places::of_columns(latitude, longitude)?.ok_or(why).map(Some))?,
            own => own.clone()?,
        };
        let Some(geometry) = own else { return Ok(None) };
        let Some([west, south, east, north]) = shapes::bounds(&geometry) else { return Ok(None) };
        if (east - west).max(north - south) > WIDEST_DEGREES && west.abs() <= 180.0 {
            self.notes.add(Trouble::Vast, record.number, "");
        }
        let why = match Doubt::of(&Geometry::Point(vec![west, south])) {
            Some((Doubt::Swapped, LonLat { lon, lat })) => format!(
                "latitude {lat} and longitude {lon} look swapped; if they are, match each to the other's column"
            ),
            Some((Doubt::Projected, at)) => Doubt::Projected.explain(at),
            _ if west < -180.0 || east > 180.0 || south < -90.0 || north > 90.0 => {
                format!("latitude {south} and longitude {west} are not on the Earth")
            }
            _ => return Ok(Some(geometry)),
        };
        if self.impossible.0 == 0 {
            self.impossible.1 = why.clone();
        }
        self.impossible.0 += 1;
        Err(why)
    }

    fn read_facts(&mut self, record: &Record, building: &mut Building) {
        let [usage, value, units, year, primary] =
            [Field::Use, Field::Value, Field::Units, Field::YearBuilt, Field::PrimaryResidence]
                .map(|field| self.cell(record, field));
        if !usage.is_empty() {
            let given = self.uses.iter().find(|(cell, _)| cell.eq_ignore_ascii_case(usage));
            building.usage = given.map(|(_, own)| *own).or_else(|| Use::read(usage));
            if building.usage.is_none() {
                self.notes.add_use(usage);
            }
        }
        if !value.is_empty() {
            match self.dollars(value) {
                Some(0.0) => self.notes.add(Trouble::NoValue, record.number, ""),
                Some(dollars) if (0.0..=MOST_DOLLARS).contains(&dollars) => {
                    building.value = Some(dollars)
                }
                _ => self.notes.add(Trouble::BadValue, record.number, value),
            }
        }
        building.is_modelled = self.is_modelled;
        let mut whole = |cell: &str, range: std::ops::RangeInclusive<i64>| {
            let number = code(cell).parse().ok().filter(|own| range.contains(own));
            if number.is_none() && !["", "0"].contains(&code(cell)) {
                self.notes.add(Trouble::BadNumber, record.number, cell);
            }
            number
        };
        building.units = whole(units, 1..=100_000);
        building.year_built = whole(year, 1_000..=2_200);
        building.primary_residence = match primary.to_lowercase().as_str() {
            "yes" | "y" | "true" | "t" | "1" | "x" => Some(true),
            "no" | "n" | "false" | "f" | "0" => Some(false).filter(|_| !self.is_of_owners),
            "" | "unknown" => None,
            _ => {
                self.notes.add(Trouble::BadNumber, record.number, primary);
                None
            }
        };
    }

    fn dollars(&self, cell: &str) -> Option<f64> {
        let plain = cell.parse::<f64>().ok().filter(|_| self.decimal != Some(Decimal::Comma));
        let (number, unit) = match plain {
            Some(number) => (number, Unit::default()),
            None => {
                let (digits, unit) = Unit::of_cell(cell, true);
                (self.decimal.unwrap_or(Decimal::Point).read_any(&digits)?, unit)
            }
        };
        Some(number * unit.or(self.value_unit).factor_to(Unit::of_heading("$", true)).ok()?)
    }
}
