//! The inventory as a collection: a point for each building, with the damage that stands for it.
//! It never has an owner.

use percent_encoding::percent_decode_str;
use serde_json::json;
use sizeup_shared::{
    eei::{Shape, Status},
    place::{Geometry, usng},
};

use super::{FeatureContext, Item};
use crate::{
    formats::display,
    model::{
        areas::Area,
        collection::{COMMON, Type},
        error::Result,
        ids::{BuildingNumber, Edition, IncidentKey},
        inventory::{BUILDINGS, Building},
        query::{CollectionStats, FeatureQuery, SiteFeature},
        settings::Settings,
    },
    store::Db,
};

pub(super) const COLUMNS: [(&str, Type); 10] = [
    ("building", Type::Text),
    ("parcel", Type::Text),
    ("address", Type::Text),
    ("use", Type::Text),
    ("value", Type::Decimal),
    ("value_modelled", Type::Flag),
    ("assessed", Type::Flag),
    ("damage", Type::Text),
    ("area", Type::Text),
    ("team", Type::Text),
];

/// An incident's buildings, as they were when the reading began.
pub(super) struct Inventory {
    pub(super) edition: Edition,
    settings: Settings,
    /// If only these are wanted, in order.
    pub(super) only: Option<Vec<BuildingNumber>>,
}

impl Inventory {
    pub(super) fn of(db: &mut Db, incident: IncidentKey) -> Result<Self> {
        Ok(Self {
            edition: db.inventory_edition(incident)?,
            settings: db.settings(incident)?,
            only: None,
        })
    }

    /// Empty only at the end.
    pub(super) fn after(
        &self,
        db: &mut Db,
        mut after: BuildingNumber,
        most: usize,
    ) -> Result<Vec<Building>> {
        loop {
            let (page, last) = match &self.only {
                Some(only) => {
                    let rest = &only[only.partition_point(|own| *own <= after)..];
                    let numbers = &rest[..most.min(rest.len())];
                    (db.buildings_numbered(self.edition, numbers)?, numbers.last().copied())
                }
                None => {
                    let page = db.buildings_after(self.edition, after, most)?;
                    let last = page.last().map(|own| own.number);
                    (page, last)
                }
            };
            match (self.covered(page), last) {
                (none, Some(last)) if none.is_empty() => after = last,
                (page, _) => return Ok(page),
            }
        }
    }

    pub(super) fn covered(&self, mut buildings: Vec<Building>) -> Vec<Building> {
        buildings.retain(|own| self.settings.covers(own.county.as_ref()));
        buildings
    }

    /// By its own id, or by its feature's.
    pub(super) fn with_id(&self, db: &mut Db, id: &str) -> Result<Vec<Building>> {
        let found = match db.building(self.edition, id)? {
            None => db.building(self.edition, &percent_decode_str(id).decode_utf8_lossy())?,
            found => found,
        };
        Ok(self.covered(Vec::from_iter(found)))
    }
}

pub(super) fn items(
    db: &mut Db,
    query: &FeatureQuery,
    context: &FeatureContext,
    buildings: &[Building],
) -> Result<Vec<Item>> {
    let ids = Vec::from_iter(buildings.iter().map(|own| own.id.as_str()));
    let mut damage = db.damage_of_buildings(query.incident, query.scope, &ids)?;
    let areas = db.areas(query.incident)?;
    Ok(buildings
        .iter()
        .map(|own| item(own, damage.remove(&own.id), areas.of(own), context))
        .collect())
}

fn item(
    building: &Building,
    site: Option<SiteFeature>,
    area: Option<&Area>,
    context: &FeatureContext,
) -> Item {
    let own = [
        json!(building.id),
        json!(building.parcel),
        json!(building.full_address()),
        json!(building.usage),
        json!(building.value),
        json!(building.is_modelled),
        json!(site.is_some()),
        json!(site.as_ref().and_then(|site| site.feature.rating.damage)),
        json!(area.map(|area| &area.name)),
        json!(area.and_then(|area| area.team.as_ref())),
    ];
    let own = COLUMNS.iter().zip(own).map(|((name, _), value)| format!("\"{name}\":{value}"));
    let mut common = site.map_or(Default::default(), |site| context.item(site, false).common);
    let county = building.county.as_ref().and_then(|fips| context.counties.get(fips));
    for ((name, _), value) in COMMON.iter().zip(&mut common) {
        match *name {
            "county_fips" => *value = json!(building.county),
            "county" => *value = json!(county.map(|county| &county.name)),
            "state" => *value = json!(county.map(|county| &county.state)),
            "usng" => *value = json!(building.at.and_then(usng)),
            "exercise" => *value = json!(context.exercise),
            "status" if value.is_null() => *value = json!(Status::Unknown),
            "conflict" | "clock_corrected" if value.is_null() => *value = json!(false),
            "photo_count" if value.is_null() => *value = json!(0),
            _ => {}
        }
    }
    Item {
        number: building.number.0,
        id: display::path_part(&building.id),
        geometry: building.at.map(|at| json!(Geometry::Point(vec![at.lon, at.lat])).to_string()),
        common,
        own: vec![format!("{{{}}}", Vec::from_iter(own).join(","))],
        report: None,
    }
}

/// What the collection holds, if anything.
pub(super) fn holding(db: &mut Db, incident: IncidentKey) -> Result<Option<CollectionStats>> {
    let (stock, edition) = (db.stock_of(incident)?, db.inventory_edition(incident)?);
    let Some(loaded_at) = db.edition_made_at(edition)?.filter(|_| stock.buildings > 0) else {
        return Ok(None);
    };
    Ok(Some(CollectionStats {
        collection: BUILDINGS.to_owned(),
        shape: Shape::Point,
        count: stock.buildings,
        updated_at: loaded_at,
        bounds: stock.bounds,
    }))
}
