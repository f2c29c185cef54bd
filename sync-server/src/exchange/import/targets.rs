//! What a file's columns can be matched to: a form's questions, and each report's place and time.

use sizeup_shared::form::{Column, Form, Kind};

use crate::formats::units::{Measure, Unit};

/// What a file can give besides answers, each with its label, type and usual names. A site to
/// assign takes the first three.
const ABOUT: [(&str, &str, Kind, &str); 7] = [
    (
        "latitude",
        "Latitude",
        Kind::Decimal,
        "lat latitud latdd latitudedd gpslat gpslatitude locationlatitude y ycoord ycoordinate pointy northing",
    ),
    (
        "longitude",
        "Longitude",
        Kind::Decimal,
        "lon long lng longitud londd longdd longitudedd gpslon gpslongitude locationlongitude x xcoord xcoordinate pointx easting",
    ),
    (
        "place",
        "Place in one column (WKT, USNG or coordinates)",
        Kind::Text,
        "wkt geometry geom thegeom wktgeom shape coordinates coords latlon latlong latlng gps usng mgrs location",
    ),
    ("accuracy", "Accuracy in metres", Kind::Decimal, "accuracym gpsaccuracy"),
    (
        "observed_at",
        "When it was observed",
        Kind::DateTime,
        "observed dateassessed assessmentdate inspectiondate dateinspected surveydate visitdate datetime timestamp date fecha",
    ),
    (
        "observed_time",
        "Its time, if in another column",
        Kind::Time,
        "time timeassessed assessmenttime inspectiontime timeinspected hora",
    ),
    ("observed_zone", "Its time zone, if in another column", Kind::Text, "timezone tz"),
];
/// Other names for the questions that most forms have.
const SYNONYMS: [(&str, &str); 6] = [
    ("address", "streetaddress siteaddress fulladdress propertyaddress"),
    ("damage", "damagelevel damagecategory damageclass"),
    ("structure", "structuretype buildingtype"),
    ("loss", "estimatedloss lossestimate lossusd lossk losspct losspercent lossinthousands"),
    ("notes", "note comments comment remarks"),
    ("photos", "photo picture image"),
];

/// With no case, accents, spaces or punctuation.
pub(crate) fn squashed(text: &str) -> String {
    let plain: String = deunicode::deunicode(text)
        .to_lowercase()
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect();
    if plain.is_empty() { text.trim().to_owned() } else { plain }
}

/// As `Loss` is of `Loss ($)`.
pub(super) fn without_aside(text: &str) -> &str {
    text.split(['(', '[']).next().unwrap_or(text).trim()
}

/// The ways in which a heading may be meant, squashed, the likeliest first. An export may have put
/// groups or `answer:` before a name.
pub(crate) fn readings_of(heading: &str) -> Vec<String> {
    let ends = heading.match_indices(['/', ':']).map(|(at, _)| &heading[at + 1..]);
    [heading, without_aside(heading)].into_iter().chain(ends).map(squashed).collect()
}

#[derive(Clone, Default)]
pub(crate) struct Target {
    /// In a repeat, it has that repeat's name before its own.
    pub(crate) name: String,
    pub(crate) label: String,
    pub(super) kind: Kind,
    /// False for the place and time.
    pub(super) is_question: bool,
    /// The name of the repeat that it is in.
    pub(super) repeat: Option<String>,
    /// The groups and repeats that lead to it, and its own name, with `/` between.
    pub(super) path: String,
    /// Whether the form works it out by itself, so that its column is not needed.
    pub(super) is_automatic: bool,
    pub(super) unit: Unit,
    pub(crate) choices: Vec<(String, Vec<String>)>,
    /// Squashed, the likeliest first.
    pub(super) names: Vec<String>,
    pub(super) column: Option<usize>,
    /// Columns that each hold one of its choices, or one of its coordinates, after which.
    pub(super) parts: Vec<(String, usize)>,
    /// For rows that leave it blank.
    pub(crate) fixed: Option<String>,
}

impl Target {
    fn new(name: &str, label: &str, kind: Kind, others: &str) -> Self {
        let synonyms =
            SYNONYMS.iter().filter(|(own, _)| *own == name).flat_map(|(_, names)| names.split(' '));
        let names = [name, label].into_iter().chain(others.split_whitespace()).chain(synonyms);
        Self {
            name: name.to_owned(),
            label: label.to_owned(),
            kind,
            is_question: true,
            path: name.to_owned(),
            names: names.map(squashed).collect(),
            ..Self::default()
        }
    }

    fn of_column(form: &Form, column: Column, repeat_path: &str) -> Self {
        let Column { name, label, kind, repeat, path, labels, .. } = column;
        let own = path.rsplit('/').next().unwrap_or_default();
        let within = path.strip_prefix(repeat_path).unwrap_or(&path);
        let is_asked = !matches!(kind, Kind::Calculate | Kind::Note);
        let mut names = vec![squashed(&path), squashed(within), squashed(own)];
        if is_asked {
            names.extend(labels.iter().map(|label| squashed(label)));
            names.extend(Self::new(own, own, kind, "").names);
        }
        let is_money = form.asks_for_amount(&name);
        let described = [own, labels.first().map_or("", String::as_str)];
        let unit = described.map(|text| Unit::of_heading(text, is_money));
        let mut unit = unit[0].or(unit[1]);
        unit.measure = unit.measure.or(is_money.then_some(Measure::Dollars));
        Self {
            choices: form.choices(&name),
            is_automatic: !is_asked
                && (repeat.is_some() || kind == Kind::Note || form.is_automatic(&name)),
            is_question: true,
            name,
            label,
            kind,
            repeat,
            path,
            unit,
            names,
            ..Self::default()
        }
    }

    /// With no form, those of a site to assign.
    pub(super) fn all(form: Option<&Form>) -> Vec<Self> {
        let mut all = Vec::<Self>::new();
        match form {
            Some(form) => {
                for column in form.columns() {
                    let repeat = all.iter().rfind(|own| column.repeat.as_ref() == Some(&own.name));
                    let repeat_path = repeat.map(|repeat| repeat.path.clone()).unwrap_or_default();
                    all.push(Self::of_column(form, column, &repeat_path));
                }
            }
            None => all.extend([
                Self::new("address", "Address or name", Kind::Text, "site name"),
                Self::new("notes", "Note", Kind::Text, ""),
                Self::new("team", "Team", Kind::Text, ""),
            ]),
        }
        // Flats are told apart by their addresses, if the form has no question for a unit.
        if form.is_some_and(|own| {
            own.question_for("address").is_some() && own.question_for("unit").is_none()
        }) {
            let names = "unit apt apartment suite unitnumber unitno aptnumber aptno";
            let unit =
                Self::new("address_unit", "Apartment, if in another column", Kind::Text, names);
            all.push(Self { is_question: false, ..unit });
        }
        let about = ABOUT.iter().take(if form.is_some() { ABOUT.len() } else { 3 });
        all.extend(about.map(|(name, label, kind, others)| {
            let mut target = Self { is_question: false, ..Self::new(name, label, *kind, others) };
            // A geocoder's "accuracy" is a score, and no distance.
            target.names.retain(|name| name != "accuracy");
            if *name == "accuracy" {
                target.unit = Unit::of_heading(label, false);
            }
            target
        }));
        all
    }

    /// What its answer is stored under, in its report or in its repeat's row.
    pub(super) fn key(&self) -> &str {
        self.repeat.as_ref().map_or(&self.name, |repeat| &self.name[repeat.len() + 1..])
    }

    /// Whether a person may choose its column.
    pub(crate) fn can_be_matched(&self) -> bool {
        self.kind != Kind::Repeat && !self.is_automatic
    }

    /// Its column, or else the first of those that hold its parts.
    pub(crate) fn first_column(&self) -> Option<usize> {
        self.column.or(self.parts.first().map(|(_, column)| *column))
    }

    pub(super) fn is_given(&self) -> bool {
        self.first_column().is_some() || self.fixed.is_some()
    }

    pub(super) fn is_about(&self, name: &str) -> bool {
        !self.is_question && self.name == name
    }

    pub(crate) fn is_file(&self) -> bool {
        self.kind.is_file()
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Integer | Kind::Decimal | Kind::Range)
    }

    pub(super) fn is_money(&self) -> bool {
        self.unit.measure == Some(Measure::Dollars)
    }

    /// How likely a heading with these readings is to be this; the lower the likelier.
    pub(super) fn rank(&self, readings: &[String]) -> Option<(usize, usize)> {
        readings.iter().enumerate().find_map(|(place, reading)| {
            Some((place, self.names.iter().position(|name| name == reading)?))
        })
    }
}
