//! The papers that have a page for each site: site sheets, residents' copies and placards.

use sizeup_shared::{eei::DamageLevel, form::Rating, place::usng};

use super::{
    Cell, Coverage,
    Holds::{Counts, Money, Words},
    Paper, PaperData, PaperKind, Photo, Site, Sketch, Table, about, assistance,
    rules::{Placard, rules},
};
use crate::formats::display::{counted, money};

/// What one site's page says.
pub(crate) struct Sheet {
    pub(crate) title: &'static str,
    pub(crate) name: String,
    pub(crate) rating: Rating,
    pub(crate) facts: Vec<(&'static str, String)>,
    /// Each after its question.
    pub(crate) answers: Vec<(String, String)>,
    pub(crate) photos: Vec<Photo>,
    pub(crate) sketch: Option<Sketch>,
    /// Its wording, and its QR code as SVG.
    pub(crate) placard: Option<(&'static Placard, String)>,
    pub(crate) small_print: String,
}

fn placard_of(site: &Site) -> Option<&'static Placard> {
    rules().placards.get(site.rating.status.as_str())
}

fn full_name(site: &Site) -> String {
    let is_said =
        |town: &String| site.name.to_lowercase().contains(&format!(", {}", town.to_lowercase()));
    let name = site.named().shown();
    site.town().filter(|town| !is_said(town)).map_or(name.clone(), |town| format!("{name}, {town}"))
}

impl PaperData {
    /// The sites that have a page in a paper, in its order.
    pub(crate) fn sheet_sites(&self, kind: PaperKind) -> Vec<&Site> {
        let is_one = matches!(self.coverage, Coverage::Site(_));
        match kind {
            PaperKind::SiteSheets => assistance::by_applicant(&self.costs.all)
                .into_iter()
                .flat_map(|(_, own)| own)
                .collect(),
            PaperKind::Copies => self
                .damage
                .all
                .iter()
                .filter(|own| is_one || own.level() != DamageLevel::None)
                .collect(),
            PaperKind::Placards => {
                self.placards.all.iter().filter(|own| placard_of(own).is_some()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// With no answers, map or QR code yet.
    pub(crate) fn sheet(&self, kind: PaperKind, site: &Site) -> Sheet {
        let mut sheet = Sheet {
            title: "Damage assessment",
            name: full_name(site),
            rating: site.rating,
            facts: Vec::new(),
            answers: Vec::new(),
            photos: site.photos.clone(),
            sketch: None,
            placard: None,
            small_print: String::new(),
        };
        let seen = [("Assessed", self.time(&site.observed_at)), ("Receipt", site.report.receipt())];
        let place = [
            (
                "County",
                site.county.as_ref().map(|own| self.counties.name(Some(own))).unwrap_or_default(),
            ),
            ("Place", site.at.map(|at| at.to_string()).unwrap_or_default()),
            ("USNG", site.at.and_then(usng).unwrap_or_default()),
        ];
        let small_print = match kind {
            PaperKind::Placards => {
                sheet.title = "Safety evaluation";
                sheet.photos.clear();
                sheet.placard = placard_of(site).map(|own| (own, String::new()));
                sheet.facts.push(("Limits", site.text("restrictions").to_owned()));
                sheet.facts.extend(seen);
                "It is from a rapid look, and is no estimate of loss. Leave it up until an inspector takes it down."
            }
            PaperKind::SiteSheets => {
                sheet.title = "Public Assistance site";
                sheet.name = assistance::name_of(site);
                sheet.facts.push(("Applicant", site.text("applicant").to_owned()));
                sheet.facts.push(("Category", assistance::category_of(site)));
                let costs = assistance::cost_cells(site).map(|cell| cell.shown());
                sheet.facts.extend(["Cost", "Insurance", "Net cost"].into_iter().zip(costs));
                sheet.facts.extend(place.into_iter().chain(seen));
                "It leaves out private photos, and every private answer but the insurance."
            }
            _ => {
                let loss = site.loss();
                let given = if loss.given_sites > 0 {
                    money(loss.given)
                } else {
                    "No amount was put on it at the visit".to_owned()
                };
                let start = self.settings.starts_at.map(|at| self.time(&at));
                sheet.facts.push(("Disaster began", start.unwrap_or_default()));
                sheet.facts.push(("Type", site.kind_label().to_owned()));
                sheet.facts.push(("Parcel", site.building.parcel.clone().unwrap_or_default()));
                sheet.facts.push(("Loss, as assessed", given));
                sheet.facts.extend(place.into_iter().chain(seen));
                "This is a quick assessment for a disaster declaration. It is no repair estimate, insurance adjustment or promise of aid. It leaves out private answers, private photos, other households, and any loss that is estimated from a building's value."
            }
        };
        sheet.facts.retain(|(_, value)| !value.is_empty());
        let awaited = about(
            site.awaited_photos as usize,
            "photo is still on a phone",
            "photos are still on phones",
        )
        .filter(|_| kind != PaperKind::Placards);
        sheet.small_print = format!("{small_print} {}", awaited.unwrap_or_default());
        sheet
    }
}

fn list(data: &PaperData, kind: PaperKind, sites: &[&Site]) -> Table {
    let seen =
        |site: &Site| [Cell::Text(data.time(&site.observed_at)), Cell::Text(site.report.receipt())];
    let last = [("Assessed", Words), ("Receipt", Words)];
    let rows = |cells: fn(&Site) -> Vec<Cell>| {
        sites.iter().map(move |site| {
            let name = [Cell::Site(full_name(site), site.report)];
            name.into_iter().chain(cells(site)).chain(seen(site)).collect()
        })
    };
    match kind {
        PaperKind::SiteSheets => assistance::site_list(&data.costs.all),
        PaperKind::Placards => {
            let columns =
                [&[("Address", Words), ("Placard", Words), ("Limits", Words)][..], &last].concat();
            Table::new(
                "Placards",
                &columns,
                rows(|site| {
                    let title = placard_of(site).map_or("", |own| &own.title);
                    vec![Cell::text(title), Cell::text(site.text("restrictions"))]
                }),
            )
        }
        _ => {
            let first =
                [("Address", Words), ("Level", Words), ("Loss given", Money), ("Photos", Counts)];
            Table::new(
                "Assessments",
                &[&first[..], &last].concat(),
                rows(|site| {
                    let [given, _] = site.loss_cells();
                    vec![Cell::Rating(site.rating), given, Cell::Count(site.photos.len() as i64)]
                }),
            )
        }
    }
}

pub(super) fn paper(data: &PaperData, kind: PaperKind) -> Paper {
    let sites = data.sheet_sites(kind);
    let (source, one, many) = match kind {
        PaperKind::SiteSheets => (&data.costs, "", ""),
        PaperKind::Placards => (
            &data.placards,
            "building that needs another look since the aftershock",
            "buildings that need another look since the aftershock",
        ),
        _ => (&data.damage, "site with no damage", "sites with no damage"),
    };
    let skipped = about(source.all.len() - sites.len(), one, many);
    let what = match kind {
        PaperKind::SiteSheets => "its costs, photos and map",
        PaperKind::Placards => "a QR code that opens the building for staff",
        _ => "its assessment and photos, for an insurer",
    };
    Paper {
        kind,
        finding: format!(
            "{}. Each has a page with {what}.",
            counted(sites.len() as i64, "site", "sites")
        ),
        tables: vec![list(data, kind, &sites)],
        method: Vec::new(),
        left_out: skipped.into_iter().chain(source.gaps.clone()).collect(),
    }
}
