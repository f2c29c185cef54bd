//! One verified site, with all that any paper says of it.

use jiff::Timestamp;
use serde_json::{Map, Value};
use sizeup_shared::{
    CountyFips, PhotoId, ReportId, eei::DamageLevel, form::Rating, photo::Format, place::LonLat,
};

use super::{Cell, rules};
use crate::model::{
    areas::Street,
    declaration::{DWELLINGS, Facts},
    ids::ReportNumber,
    inventory::{Building, Loss, Shares, Spelling, Use, Valuation},
    query::SiteFeature,
    sites::Identity,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Home,
    Business,
    /// A public building, a church or a barn.
    Other,
    /// No home, and perhaps a business.
    NoHome,
    Unknown,
}

#[derive(Clone)]
pub(crate) struct Photo {
    pub(crate) id: PhotoId,
    pub(crate) format: Format,
    /// Its name in a package. No other photo there has it.
    pub(crate) file: String,
}

pub(crate) struct Site {
    pub(crate) number: ReportNumber,
    /// The report that stands for it.
    pub(crate) report: ReportId,
    pub(crate) name: String,
    pub(crate) rating: Rating,
    pub(crate) observed_at: Timestamp,
    pub(crate) county: Option<CountyFips>,
    /// Its building, or else what its report says of one. That has no id.
    pub(crate) building: Building,
    /// Where its report is.
    pub(crate) at: Option<LonLat>,
    pub(crate) facts: Facts,
    /// Its attributes that are text, private ones too.
    texts: Map<String, Value>,
    given_cents: Option<i64>,
    estimate_cents: Option<i64>,
    valuation: Valuation,
    /// Whether it is one home or shop among several in its building.
    pub(super) is_part: bool,
    pub(super) is_outbuilding: bool,
    pub(super) water_inches: Option<f64>,
    pub(super) percent_done: Option<f64>,
    /// If its loss takes in contents: the part of that, in cents, that is given for the building.
    loss_of_building: Option<Option<i64>>,
    pub(crate) is_in_flood_overlay: bool,
    pub(crate) photos: Vec<Photo>,
    /// How many more photos are still on phones.
    pub(crate) awaited_photos: i64,
}

impl Site {
    pub(crate) fn new(SiteFeature { report, feature, site, .. }: SiteFeature) -> Self {
        let [mut texts, private] = feature.given();
        texts.extend(private);
        texts.retain(|name, value| value.is_string() && name != "notes");
        let text = |name: &str| Some(texts.get(name)?.as_str()?.trim().to_owned());
        let mut building = Building {
            id: report.link.as_ref().map(|link| link.building.clone()).unwrap_or_default(),
            at: report.anchor,
            address: text("address"),
            unit: text("unit"),
            ..Building::default()
        };
        building.spell();
        let identity = report.identity.as_deref().filter(|own| Identity::is_building(own));
        let identity = identity.map(|own| Identity::stored(own, String::new()));
        Self {
            number: site,
            report: report.id,
            name: building.full_address().unwrap_or(report.name),
            rating: feature.rating,
            observed_at: report.observed_at,
            county: report.county,
            at: report.anchor,
            facts: Facts::of(&feature),
            given_cents: feature.loss_cents,
            estimate_cents: feature.estimate_cents,
            valuation: feature.valuation.map(|own| *own).unwrap_or_default(),
            is_part: identity.as_ref().is_some_and(|own| !own.unit.is_empty()),
            is_outbuilding: identity.is_some_and(|own| !own.outbuilding.is_empty()),
            water_inches: None,
            percent_done: None,
            loss_of_building: None,
            is_in_flood_overlay: false,
            photos: Vec::new(),
            awaited_photos: 0,
            building,
            texts,
        }
    }

    /// Takes the answers of the report that stands for it.
    pub(crate) fn read_answers(&mut self, answers: &Map<String, Value>) {
        let (names, number) = (&rules().questions, |name: &String| answers.get(name)?.as_f64());
        self.water_inches = number(&names.water_inches);
        self.percent_done = number(&names.percent_done);
        self.loss_of_building = number(&names.contents_loss)
            .map(|_| number(&names.building_loss).map(|dollars| (dollars * 100.0).round() as i64));
    }

    /// It goes by the roll's address, unless its own says which part of the building it is.
    pub(crate) fn set_building(&mut self, mut building: Building) {
        self.is_part &= building.spelling.as_ref().is_none_or(|own| own.unit.is_empty());
        match building.full_address() {
            Some(address) if !self.is_part && !self.is_outbuilding => self.name = address,
            Some(_) => {}
            None => {
                building.address = self.building.address.take();
                building.spelling = self.building.spelling.take();
            }
        }
        building.footprint = None;
        self.building = building;
    }

    pub(crate) fn text(&self, attribute: &str) -> &str {
        self.texts.get(attribute).and_then(Value::as_str).unwrap_or_default().trim()
    }

    /// An attribute that is one of a few words, such as `yes`, as a paper gives it.
    pub(super) fn word(&self, attribute: &str) -> Cell {
        let mut letters = self.text(attribute).chars();
        match letters.next() {
            Some(first) if self.text(attribute) != "unknown" => {
                Cell::Text(first.to_uppercase().chain(letters).collect())
            }
            _ => Cell::text("Not known"),
        }
    }

    pub(crate) fn town(&self) -> Option<String> {
        let spelled = self.spelling().map(|own| own.town.to_uppercase());
        self.building.city.clone().or(spelled).filter(|town| !town.is_empty())
    }

    pub(super) fn spelling(&self) -> Option<&Spelling> {
        self.building.spelling.as_ref()
    }

    pub(super) fn street(&self) -> Option<String> {
        Street::name_of(&self.building)
    }

    /// By street and house number, with those that have neither last.
    pub(crate) fn order(&self) -> impl Ord + use<> {
        let digits = |text: &str| {
            let mut runs = text.split(|c: char| !c.is_ascii_digit());
            runs.find(|run| !run.is_empty()).and_then(|run| run.parse::<u64>().ok())
        };
        let place = self.spelling().map(|own| {
            let rest = self.name.split_once(' ').map_or("", |(_, rest)| rest);
            (
                digits(&own.street),
                own.street.clone(),
                digits(&own.number),
                own.number.clone(),
                digits(rest),
            )
        });
        (place.is_none(), place, self.name.to_lowercase(), self.number)
    }

    pub(super) fn named(&self) -> Cell {
        let name = match self.text("business") {
            "" => self.name.clone(),
            business if business == self.name => self.name.clone(),
            business => format!("{} ({business})", self.name),
        };
        Cell::Site(name, self.report)
    }

    pub(super) fn kind(&self) -> Kind {
        match (self.facts.dwelling().as_str(), self.valuation.usage) {
            (word, _) if DWELLINGS.iter().any(|(own, _)| *own == word) => Kind::Home,
            _ if !self.text("business").is_empty() => Kind::Business,
            (_, Some(Use::Business)) => Kind::Business,
            (_, Some(Use::Public | Use::Other)) => Kind::Other,
            ("other", _) => Kind::NoHome,
            _ => Kind::Unknown,
        }
    }

    pub(crate) fn kind_label(&self) -> &'static str {
        let dwelling = DWELLINGS.iter().find(|(own, _)| *own == self.facts.dwelling());
        match self.kind() {
            Kind::Home => dwelling.map_or("Home", |(_, label)| label),
            Kind::Business => "Business",
            Kind::Other => "Public or other",
            Kind::NoHome => "Business or other",
            Kind::Unknown => "Not known",
        }
    }

    /// Whether the roll has given one of its facts.
    pub(super) fn is_from_roll(&self) -> bool {
        !self.valuation.filled.is_empty()
    }

    pub(super) fn level(&self) -> DamageLevel {
        self.rating.damage.unwrap_or(DamageLevel::Inaccessible)
    }

    pub(crate) fn loss(&self) -> Loss {
        Loss {
            sites: 1,
            given: self.given_cents.unwrap_or(0),
            given_sites: self.given_cents.is_some().into(),
            estimated: self.estimate_cents.unwrap_or(0),
            estimated_sites: self.estimate_cents.is_some().into(),
        }
    }

    /// What was given, and what was estimated.
    pub(super) fn loss_cells(&self) -> [Cell; 2] {
        [self.given_cents, self.estimate_cents].map(Cell::money)
    }

    /// Of its whole building, in cents.
    pub(super) fn building_value(&self) -> Option<i64> {
        self.valuation.value.map(|dollars| (dollars * 100.0).round() as i64)
    }

    /// It is one of this many equal parts of its building.
    pub(super) fn parts(&self) -> i64 {
        self.valuation.parts.max(1)
    }

    /// Its loss against its value, which leaves out contents.
    pub(super) fn damage_to_structure(&self, shares: Shares) -> StructureLoss {
        let given = self.loss_of_building.unwrap_or(self.given_cents);
        let dollars = self.valuation.value.map(|whole| whole / self.parts() as f64);
        let estimate = |dollars| shares.estimate(self.level(), dollars);
        let percent = match (given, dollars) {
            (Some(cents), Some(dollars)) => Some(cents as f64 / dollars),
            (None, Some(_)) => shares.percent(self.level()),
            // What is destroyed has lost its share of any value.
            (_, None) => {
                shares.percent(self.level()).filter(|_| self.level() == DamageLevel::Destroyed)
            }
        };
        StructureLoss {
            given,
            estimated: dollars.filter(|_| given.is_none()).and_then(estimate),
            percent,
        }
    }
}

pub(super) struct StructureLoss {
    /// Both are in cents.
    pub(super) given: Option<i64>,
    pub(super) estimated: Option<i64>,
    /// Of its value, if that can be told.
    pub(super) percent: Option<f64>,
}
