//! Which column of a file answers which question.

use sizeup_shared::{
    form::{Form, Kind},
    suggestion,
};

use super::Options;

/// What a file can give besides answers, each with its label, type and usual names.
const ABOUT: [(&str, &str, Kind, &str); 5] = [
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
        "observed datetime timestamp date dateassessed assessmentdate inspectiondate dateinspected",
    ),
];
/// Other names for the questions that most forms have.
const SYNONYMS: [(&str, &str); 5] = [
    ("address", "streetaddress siteaddress fulladdress propertyaddress"),
    ("damage", "damagelevel damagecategory damageclass"),
    ("structure", "structuretype buildingtype"),
    ("loss", "estimatedloss lossestimate lossusd"),
    ("notes", "note comments comment remarks"),
];

/// With no case, accents, spaces or punctuation.
pub(super) fn squashed(text: &str) -> String {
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

/// Something that a column can be matched to.
pub(crate) struct Target {
    pub(crate) name: String,
    pub(crate) label: String,
    pub(super) kind: Kind,
    /// False for the place and time.
    pub(super) is_question: bool,
    pub(crate) choices: Vec<(String, Vec<String>)>,
    /// Squashed, the likeliest first.
    names: Vec<String>,
    pub(crate) column: Option<usize>,
    /// For rows that leave it blank.
    pub(crate) fixed: Option<String>,
}

impl Target {
    fn new(name: &str, label: &str, kind: Kind, others: &str) -> Self {
        let synonyms =
            SYNONYMS.iter().filter(|(own, _)| *own == name).flat_map(|(_, names)| names.split(' '));
        let names = [name, label]
            .into_iter()
            .chain(others.split_whitespace())
            .chain(synonyms)
            .map(squashed)
            .collect();
        Self {
            name: name.to_owned(),
            label: label.to_owned(),
            kind,
            is_question: true,
            choices: Vec::new(),
            names,
            column: None,
            fixed: None,
        }
    }

    /// With no form, those of a site to assign.
    pub(super) fn all(form: Option<&Form>) -> Vec<Self> {
        let questions = match form {
            Some(form) => {
                let columns = form
                    .columns()
                    .into_iter()
                    .filter(|column| column.repeat.is_none() && !column.kind.is_file());
                let columns = columns.filter(|column| {
                    !matches!(column.kind, Kind::Repeat | Kind::Calculate | Kind::Note)
                });
                columns
                    .map(|column| Self {
                        choices: form.choices(&column.name),
                        ..Self::new(&column.name, &column.label, column.kind, "")
                    })
                    .collect()
            }
            None => vec![
                Self::new("address", "Address or name", Kind::Text, "site name"),
                Self::new("notes", "Note", Kind::Text, ""),
                Self::new("team", "Team", Kind::Text, ""),
            ],
        };
        let about = ABOUT.iter().take(if form.is_some() { ABOUT.len() } else { 3 });
        let about = about.map(|(name, label, kind, others)| {
            let mut target = Self { is_question: false, ..Self::new(name, label, *kind, others) };
            // A geocoder's "accuracy" is a score, and no distance.
            target.names.retain(|name| name != "accuracy");
            target
        });
        questions.into_iter().chain(about).collect()
    }

    /// How likely a column of that name is to be this; the lower the likelier. An export may have
    /// put a group or `answer:` before the name.
    pub(super) fn rank(&self, column: &str) -> Option<(usize, usize)> {
        let spellings =
            [column, without_aside(column), column.rsplit(['/', ':']).next().unwrap_or(column)]
                .map(squashed);
        self.names.iter().enumerate().find_map(|(rank, name)| {
            Some((rank, spellings.iter().position(|spelling| spelling == name)?))
        })
    }
}

pub(super) fn find_column(columns: &[String], name: &str) -> Result<usize, String> {
    let found = columns
        .iter()
        .position(|column| column == name)
        .or_else(|| columns.iter().position(|column| squashed(column) == squashed(name)));
    found.ok_or_else(|| {
        format!("it has no column named {name}; its columns are {}", columns.join(", "))
    })
}

/// What `options` says comes first, and then names that agree. Gives notes on what was in doubt.
pub(super) fn match_columns(
    targets: &mut [Target],
    columns: &[String],
    options: &Options,
) -> Result<Vec<String>, String> {
    let named = options
        .map
        .iter()
        .chain(&options.set)
        .map(|(name, _)| name)
        .chain(options.values.iter().map(|(name, ..)| name));
    if let Some(name) =
        named.into_iter().find(|name| !targets.iter().any(|target| target.name == **name))
    {
        return Err(format!(
            "nothing named {name} can be imported{}",
            suggestion(name, targets.iter().map(|target| target.name.as_str()))
        ));
    }
    let mut taken: Vec<_> =
        options.map.iter().filter_map(|(_, column)| find_column(columns, column).ok()).collect();
    let mut notes = Vec::new();
    for target in targets {
        let own = |pairs: &[(String, String)]| {
            pairs.iter().rfind(|(name, _)| *name == target.name).map(|(_, value)| value.clone())
        };
        target.fixed = own(&options.set);
        target.column = match own(&options.map) {
            Some(column) if column.is_empty() => None,
            Some(column) => Some(find_column(columns, &column)?),
            None if target.fixed.is_some() => None,
            None => {
                // A question named `latitude` or `date` also says where or when.
                let is_free = |index: &usize| {
                    !taken.contains(index) || (!target.is_question && target.name != "place")
                };
                let best = (0..columns.len())
                    .filter(is_free)
                    .filter_map(|index| Some((target.rank(&columns[index])?, index)))
                    .min();
                let twins = best.map_or(0, |(rank, _)| {
                    columns.iter().filter(|column| target.rank(column) == Some(rank)).count()
                });
                notes.extend((twins > 1).then(|| {
                    format!("{twins} columns could be {}; the first was taken.", target.name)
                }));
                best.map(|(_, index)| index)
            }
        };
        taken.extend(target.column);
    }
    Ok(notes)
}
