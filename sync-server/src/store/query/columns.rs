//! The columns that a query can read, and how each of its three sources gives them.

use crate::model::query::Attribute;

/// Where a column can be had, from the cheapest. Each source has all that those before it do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    /// `layer_totals i`, where a row is many features.
    Totals,
    /// `feature_index i`
    Index,
    /// `features f` of `reports r`
    Tables,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column {
    pub(super) name: &'static str,
    pub(super) source: Source,
    in_tables: &'static str,
}

const fn column(name: &'static str, source: Source, in_tables: &'static str) -> Column {
    Column { name, source, in_tables }
}

/// How many features a row stands for, how many of them give a loss, and the sum of that.
pub(super) const SITES: Column = column("sites", Source::Totals, "CAST(1 AS BIGINT)");
pub(super) const LOSS_SITES: Column = column(
    "loss_sites",
    Source::Totals,
    "CAST(CASE WHEN f.loss_cents IS NULL THEN 0 ELSE 1 END AS BIGINT)",
);
pub(super) const LOSS_SUM: Column = column("loss_sum", Source::Totals, "f.loss_cents");
/// The same two, with the estimates.
pub(super) const ESTIMATED_SITES: Column = column(
    "estimated_sites",
    Source::Totals,
    "CAST(CASE WHEN COALESCE(f.loss_cents, f.estimate_cents) IS NULL THEN 0 ELSE 1 END AS BIGINT)",
);
pub(super) const ESTIMATED_SUM: Column = column("estimated_sum", Source::Totals, ESTIMATED);
const ESTIMATED: &str = "COALESCE(f.loss_cents, f.estimate_cents)";
pub(super) const SITE: Column = column("site", Source::Index, "f.site");
/// These are null for a feature with no place.
pub(super) const BOUNDS: [Column; 4] = [
    column("west", Source::Index, "COALESCE(r.west, r.lon)"),
    column("south", Source::Index, "COALESCE(r.south, r.lat)"),
    column("east", Source::Index, "COALESCE(r.east, r.lon)"),
    column("north", Source::Index, "COALESCE(r.north, r.lat)"),
];
pub(super) const PROPERTIES: Column = column("properties", Source::Tables, "f.properties");
pub(super) const PRIVATE_PROPERTIES: Column =
    column("private_properties", Source::Tables, "f.private_properties");

impl Column {
    /// `None` if the attribute has no column of its own.
    pub(super) fn of(attribute: &Attribute) -> Option<Self> {
        Some(match attribute {
            Attribute::Status => column("status", Source::Totals, "f.status"),
            Attribute::Damage => column("damage", Source::Totals, "f.damage"),
            Attribute::CountyFips => column("county_fips", Source::Totals, "r.county_fips"),
            Attribute::Source => column("source", Source::Totals, "r.source"),
            Attribute::Review => column("review", Source::Totals, "r.review"),
            Attribute::Site => SITE,
            Attribute::Loss => column("loss_cents", Source::Index, "f.loss_cents"),
            Attribute::EstimatedLoss => column("estimated_cents", Source::Index, ESTIMATED),
            Attribute::ObservedAt => column("observed_at", Source::Index, "r.observed_at"),
            Attribute::UpdatedAt => column("updated_at", Source::Index, "r.updated_at"),
            Attribute::Report => column("report_id", Source::Tables, "r.id"),
            Attribute::Eei => column("eei", Source::Tables, "f.eei"),
            Attribute::Usng => column("usng", Source::Tables, "r.usng"),
            Attribute::Conflict => column("conflict", Source::Tables, "r.conflict"),
            Attribute::PhotoCount => column("photo_count", Source::Tables, "r.photo_count"),
            Attribute::Accuracy => column("accuracy", Source::Tables, "r.accuracy"),
            Attribute::ClockCorrected => {
                column("clock_corrected", Source::Tables, "r.clock_corrected")
            }
            Attribute::Longitude => column("lon", Source::Tables, "r.lon"),
            Attribute::Latitude => column("lat", Source::Tables, "r.lat"),
            Attribute::County | Attribute::State | Attribute::Property(_) | Attribute::Computed => {
                return None;
            }
        })
    }

    /// A source that lacks the column must be joined to the tables.
    pub(super) fn read_from(self, source: Source) -> String {
        match (source, self.name) {
            _ if source == Source::Tables || self.source > source => self.in_tables.to_owned(),
            (Source::Totals, "damage" | "county_fips") => format!("NULLIF(i.{}, '')", self.name),
            (
                Source::Index,
                "sites" | "loss_sites" | "estimated_sites" | "estimated_sum" | "estimated_cents",
            ) => self.in_tables.replace("f.", "i."),
            (_, "estimated_sites") => "i.loss_sites + i.estimate_sites".to_owned(),
            (_, "estimated_sum") => "i.loss_cents + i.estimate_cents".to_owned(),
            (_, "loss_sum") => "i.loss_cents".to_owned(),
            (_, "west") => "CASE WHEN i.south IS NOT NULL THEN i.west END".to_owned(),
            (_, name) => format!("i.{name}"),
        }
    }
}
