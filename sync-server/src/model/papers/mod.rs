//! The papers that a county hands in. Each is a pure function of one reading of its sites.

mod assistance;
mod coverage;
mod rules;
mod sheets;
mod site;
mod sketch;
mod small_business;
mod streets;
mod substantial;
mod summary;
mod table;

use std::sync::Arc;

pub(crate) use coverage::Coverage;
use jiff::Timestamp;
pub(crate) use rules::{Thresholds, rules};
pub(crate) use sheets::Sheet;
pub(crate) use site::{Photo, Site};
use sizeup_shared::eei::DamageLevel;
pub(crate) use sketch::Sketch;
pub(crate) use small_business::{SbaCount, sba_counts};
pub(crate) use table::{Cell, Holds, Table};

use super::{
    counties::Counties, declaration::Area, incident::Incident, inventory::Loss, settings::Settings,
};
use crate::formats::display;

pub(crate) const PLACARDS: &str = "placards";

sizeup_shared::words! {
    /// By its name in addresses and files.
    pub(crate) enum PaperKind {
        Summary = "summary",
        StreetSheet = "street-sheet",
        PublicAssistance = "public-assistance",
        SiteSheets = "site-sheets",
        SmallBusiness = "sba-test",
        SubstantialDamage = "substantial-damage",
        Copies = "resident-copies",
        Placards = "placards",
    }
}

impl PaperKind {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Summary => "Damage summary",
            Self::StreetSheet => "Street sheet",
            Self::PublicAssistance => "Public Assistance",
            Self::SiteSheets => "Public Assistance site sheets",
            Self::SmallBusiness => "Small Business Administration test",
            Self::SubstantialDamage => "Substantial damage candidates",
            Self::Copies => "Residents' copies",
            Self::Placards => "Placards",
        }
    }

    /// Whether it prints as a page for each site, and not as tables.
    pub(crate) fn has_sheets(self) -> bool {
        matches!(self, Self::SiteSheets | Self::Copies | Self::Placards)
    }
}

pub(crate) struct Paper {
    pub(crate) kind: PaperKind,
    /// Its result, in a sentence.
    pub(crate) finding: String,
    pub(crate) tables: Vec<Table>,
    /// How it was worked out.
    pub(crate) method: Vec<String>,
    pub(crate) left_out: Vec<String>,
}

/// One collection's sites, in the order of their addresses.
#[derive(Default)]
pub(crate) struct Sites {
    pub(crate) all: Vec<Site>,
    /// What is missing from them, or may be there twice.
    pub(crate) gaps: Vec<String>,
}

/// All that papers are made from, as it stood at one moment.
pub(crate) struct PaperData {
    pub(crate) incident: Incident,
    pub(crate) settings: Settings,
    pub(crate) counties: Arc<Counties>,
    pub(crate) coverage: Coverage,
    /// That in words.
    pub(crate) place: String,
    pub(crate) as_of: Timestamp,
    pub(crate) damage: Sites,
    pub(crate) costs: Sites,
    pub(crate) placards: Sites,
    /// The declaration's counties that it covers whole.
    pub(crate) declared: Vec<Area>,
    /// Where the declaration's indicators are from.
    pub(crate) origin: String,
    pub(crate) has_flood_overlay: bool,
    pub(crate) has_modelled_values: bool,
}

impl PaperData {
    pub(crate) fn paper(&self, kind: PaperKind) -> Paper {
        match kind {
            PaperKind::Summary => summary::paper(self),
            PaperKind::StreetSheet => streets::paper(self),
            PaperKind::PublicAssistance => assistance::paper(self),
            PaperKind::SmallBusiness => small_business::paper(self),
            PaperKind::SubstantialDamage => substantial::paper(self),
            PaperKind::SiteSheets | PaperKind::Copies | PaperKind::Placards => {
                sheets::paper(self, kind)
            }
        }
    }

    pub(crate) fn time(&self, time: &Timestamp) -> String {
        display::time_in(*time, &self.settings.zone())
    }

    /// The incident, the place and the time, which head every paper.
    pub(crate) fn heading(&self) -> String {
        format!(
            "{}. {}. As of {}.",
            self.incident.marked_name(),
            self.place,
            self.time(&self.as_of)
        )
    }

    /// The same for one site's page.
    pub(crate) fn sheet_heading(&self) -> String {
        format!("{}. As of {}.", self.incident.marked_name(), self.time(&self.as_of))
    }

    /// What must be said beside a total of loss.
    fn loss_method(&self, loss: Loss) -> Vec<String> {
        let mut said = vec![format!("Loss is {}.", loss.basis())];
        said.extend((loss.estimated_sites > 0).then(|| self.shares_method()));
        said
    }

    fn indicators_method(&self) -> String {
        format!(
            "{} They are from secondary sources, so confirm them with the state. Meeting one is no promise of aid.",
            self.origin
        )
    }

    fn indicator_gap(&self) -> Option<String> {
        let is_part = matches!(self.coverage, Coverage::Town(_) | Coverage::Area(_));
        is_part.then(|| {
            "The Public Assistance indicator, which only a whole county can meet.".to_owned()
        })
    }

    fn shares_method(&self) -> String {
        let modelled = if self.has_modelled_values { " Some values are modelled." } else { "" };
        format!(
            "An estimate is an assumed share of a building's value: {}.{modelled}",
            self.settings.shares.describe()
        )
    }
}

/// The last columns of a table that weighs each building's loss against its value.
const WEIGHED: [(&str, Holds); 6] = [
    ("Level", Holds::Words),
    ("Value", Holds::Numbers),
    ("Loss given", Holds::Numbers),
    ("Loss estimated", Holds::Numbers),
    ("Of value", Holds::Numbers),
    ("Not known", Holds::Words),
];

/// The names of those facts that are lacking.
fn lacking(facts: &[(bool, &str)]) -> Vec<String> {
    facts.iter().filter(|(lacks, _)| *lacks).map(|(_, name)| (*name).to_owned()).collect()
}

fn loss_of<'a>(sites: impl IntoIterator<Item = &'a Site>) -> Loss {
    sites.into_iter().map(Site::loss).fold(Loss::default(), Loss::plus)
}

fn roll_note<'a>(sites: impl IntoIterator<Item = &'a Site>) -> Option<String> {
    about(
        sites
            .into_iter()
            .filter(|site| site.is_from_roll() && site.level() != DamageLevel::None)
            .count(),
        "damaged site has its type, units or primary residence from the roll, since no report gives it",
        "damaged sites have their type, units or primary residence from the roll, since no report gives it",
    )
}

/// A sentence about so many things, unless there are none.
pub(crate) fn about(count: usize, one: &str, many: &str) -> Option<String> {
    (count > 0).then(|| format!("{}.", display::counted(count as i64, one, many)))
}
