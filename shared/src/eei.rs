//! The Essential Elements of Information: what an EOC needs to know, and the scales it is told in.

use serde::Deserialize;

crate::words! {
    /// The colour of a feature, the same for every EEI.
    pub enum Status {
        Red = "red",
        Yellow = "yellow",
        Green = "green",
        Inactive = "inactive",
        Unknown = "unknown",
    }
}

crate::words! {
    /// FEMA's levels of damage to a structure, worst first.
    pub enum DamageLevel {
        Destroyed = "destroyed",
        Major = "major",
        Minor = "minor",
        Affected = "affected",
        None = "none",
        Inaccessible = "inaccessible",
    }
}

crate::words! {
    /// FEMA's Community Lifelines.
    pub enum Lifeline {
        Safety = "safety-security",
        Shelter = "food-hydration-shelter",
        Health = "health-medical",
        Energy = "energy",
        Communications = "communications-lifeline",
        Transportation = "transportation",
        Hazmat = "hazardous-materials",
        Water = "water-systems",
    }
}

impl Lifeline {
    pub fn label(self) -> &'static str {
        match self {
            Self::Safety => "Safety and Security",
            Self::Shelter => "Food, Hydration, Shelter",
            Self::Health => "Health and Medical",
            Self::Energy => "Energy",
            Self::Communications => "Communications",
            Self::Transportation => "Transportation",
            Self::Hazmat => "Hazardous Materials",
            Self::Water => "Water Systems",
        }
    }
}

impl Status {
    pub fn label(self) -> &'static str {
        match self {
            Self::Red => "Red",
            Self::Yellow => "Yellow",
            Self::Green => "Green",
            Self::Inactive => "Inactive",
            Self::Unknown => "Unknown",
        }
    }
}

impl DamageLevel {
    pub fn status(self) -> Status {
        match self {
            Self::Destroyed | Self::Major => Status::Red,
            Self::Minor | Self::Affected => Status::Yellow,
            Self::None => Status::Green,
            Self::Inaccessible => Status::Unknown,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Destroyed => "Destroyed",
            Self::Major => "Major",
            Self::Minor => "Minor",
            Self::Affected => "Affected",
            Self::None => "No damage",
            Self::Inaccessible => "Inaccessible",
        }
    }
}

/// The collection that damage totals are counted from.
pub const DAMAGE: &str = "damage";

/// Every EEI, as `forms/eeis.yaml` gives them.
#[derive(Debug, Clone, Deserialize)]
#[serde(transparent)]
pub struct Catalogue(Vec<Eei>);

impl Catalogue {
    pub fn get(&self, id: &str) -> Option<&Eei> {
        self.0.iter().find(|eei| eei.id == id)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Eei> {
        self.0.iter()
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Eei {
    /// Also the id of its collection.
    pub id: String,
    pub title: String,
    /// The shapes that agencies expect. A report keeps whichever was captured.
    pub geometry: Vec<Shape>,
    /// The Emergency Support Function that owns it.
    pub esf: Option<u8>,
    /// Hours from the event until the first information is expected.
    pub due_hours: Option<u32>,
    /// For Official Use Only.
    #[serde(default)]
    pub official_use: bool,
    /// A collection of Sizeup's own, for which no county owes a status.
    #[serde(default)]
    pub extra: bool,
    /// The Community Lifeline that it informs.
    pub lifeline: Option<Lifeline>,
    /// The attributes that name a facility, by which two reports are known to be about one.
    #[serde(default)]
    pub named_by: Vec<String>,
    /// The attributes that name a part of a facility, and that a report may leave out.
    #[serde(default)]
    pub narrowed_by: Vec<String>,
    /// The attributes that a site keeps from an earlier report, if a later one does not give them.
    /// Those of one list come from one report: the best that gives the first of them.
    #[serde(default)]
    pub lasting: Vec<Vec<String>>,
    /// The attributes that must agree too, before two reports are taken as one without asking.
    #[serde(default)]
    pub told_apart_by: Vec<String>,
    /// Whether it is about buildings, which are known by their addresses.
    #[serde(default)]
    pub buildings: bool,
    /// Whether what was inspected needs another look after an aftershock.
    #[serde(default)]
    pub inspected: bool,
    pub meanings: Meanings,
    pub attributes: Vec<Attribute>,
}

/// What each colour says about one EEI.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Meanings {
    pub red: String,
    pub yellow: String,
    pub green: String,
}

impl Meanings {
    pub fn of(&self, status: Status) -> Option<&str> {
        match status {
            Status::Red => Some(&self.red),
            Status::Yellow => Some(&self.yellow),
            Status::Green => Some(&self.green),
            Status::Inactive | Status::Unknown => None,
        }
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Attribute {
    pub name: String,
    #[serde(rename = "type", default)]
    pub kind: AttributeKind,
    /// Private whatever the form says, as a person's name and phone are.
    #[serde(default)]
    pub private: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AttributeKind {
    #[default]
    Text,
    Integer,
    Decimal,
    Time,
}

crate::words! {
    pub enum Shape {
        Point = "point",
        Line = "line",
        Polygon = "polygon",
    }
}
