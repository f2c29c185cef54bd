//! The Small Business Administration's test: enough homes and businesses in one county, each with a
//! large uninsured loss.

use std::collections::BTreeMap;

use sizeup_shared::{CountyFips, eei::DamageLevel};

use super::{
    Cell, Coverage,
    Holds::{Counts, Numbers, Words},
    Paper, PaperData, PaperKind, Site, Table, WEIGHED, about, lacking,
    site::Kind,
};
use crate::{
    formats::display::{count, counted, list},
    model::settings::Settings,
};

#[derive(PartialEq)]
enum Finding {
    Counts,
    /// It may count, once these are known.
    Untold(Vec<String>),
    Insured,
    TooLittle,
    /// It has no damage, or is neither a home nor a business.
    Outside,
}

fn judge(site: &Site, settings: &Settings) -> Finding {
    let kind = site.kind();
    if site.level() == DamageLevel::None || kind == Kind::Other || site.is_outbuilding {
        return Finding::Outside;
    }
    let percent = site.damage_to_structure(settings.shares).percent;
    let insured = site.text("insured").to_lowercase();
    if percent.is_some_and(|percent| percent < settings.thresholds().sba_percent) {
        return Finding::TooLittle;
    }
    if insured == "yes" {
        return Finding::Insured;
    }
    let has_value = site.building_value().is_some();
    let gaps = lacking(&[
        (insured != "no", "insurance"),
        (percent.is_none() && !has_value, "value"),
        (percent.is_none() && has_value, "loss"),
        (!matches!(kind, Kind::Home | Kind::Business), "kind of building"),
    ]);
    if gaps.is_empty() { Finding::Counts } else { Finding::Untold(gaps) }
}

/// One county's sites, by what the test finds of each.
#[derive(Default)]
pub(crate) struct SbaCount {
    pub(crate) county: Option<CountyFips>,
    homes: i64,
    businesses: i64,
    pub(crate) untold: i64,
    insured: i64,
    too_little: i64,
}

impl SbaCount {
    pub(crate) fn count(&self) -> i64 {
        self.homes + self.businesses
    }

    fn verdict(&self, needed: i64) -> String {
        match needed - self.count() {
            _ if self.county.is_none() => "In no county's test".to_owned(),
            ..=0 => "Meets the test".to_owned(),
            short => format!("{} short", count(short)),
        }
    }
}

/// The county that is nearest to the test comes first.
pub(crate) fn sba_counts(sites: &[Site], settings: &Settings) -> Vec<SbaCount> {
    let mut all = BTreeMap::<_, SbaCount>::new();
    for site in sites {
        let own = all.entry(&site.county).or_default();
        match judge(site, settings) {
            Finding::Counts if site.kind() == Kind::Home => own.homes += 1,
            Finding::Counts => own.businesses += 1,
            Finding::Untold(_) => own.untold += 1,
            Finding::Insured => own.insured += 1,
            Finding::TooLittle => own.too_little += 1,
            Finding::Outside => {}
        }
    }
    let each = all.into_iter().map(|(county, own)| SbaCount { county: county.clone(), ..own });
    let mut counts = Vec::from_iter(each);
    counts.sort_by_key(|own| (own.county.is_none(), -own.count(), -own.untold));
    counts
}

fn by_county(data: &PaperData, counts: &[SbaCount]) -> Table {
    let needed = data.settings.thresholds().sba_sites;
    let rows = counts.iter().map(|own| {
        let first = [own.homes, own.businesses, own.count(), needed].map(Cell::Count);
        let rest = [own.untold, own.insured, own.too_little].map(Cell::Count);
        let name = [Cell::Text(data.counties.name(own.county.as_ref()))];
        name.into_iter().chain(first).chain([Cell::Text(own.verdict(needed))]).chain(rest).collect()
    });
    let columns = [
        ("County", Words),
        ("Homes", Counts),
        ("Businesses", Counts),
        ("That count", Counts),
        ("Needed", Numbers),
        ("Result", Words),
        ("Cannot be told yet", Counts),
        ("Insured", Counts),
        ("Lost too little", Counts),
    ];
    Table::new("By county", &columns, rows)
}

fn site_list(data: &PaperData) -> Table {
    let mut groups = ["They count", "Cannot be told yet", "Insured, and so not counted"]
        .map(|heading| (heading.to_owned(), Vec::new()));
    for site in &data.damage.all {
        let (group, missing) = match judge(site, &data.settings) {
            Finding::Counts => (0, String::new()),
            Finding::Untold(gaps) => (1, list(&gaps)),
            Finding::Insured => (2, String::new()),
            Finding::TooLittle | Finding::Outside => continue,
        };
        let loss = site.damage_to_structure(data.settings.shares);
        groups[group].1.push(vec![
            site.named(),
            Cell::Text(data.counties.name(site.county.as_ref())),
            Cell::text(site.kind_label()),
            Cell::Rating(site.rating),
            Cell::money(site.building_value().map(|cents| cents / site.parts())),
            Cell::money(loss.given),
            Cell::money(loss.estimated),
            Cell::percent(loss.percent),
            Cell::Text(missing),
        ]);
    }
    let columns =
        [&[("Address", Words), ("County", Words), ("Type", Words)][..], &WEIGHED].concat();
    Table::grouped("Sites", "Finding", &columns, groups)
}

pub(super) fn paper(data: &PaperData) -> Paper {
    let (sites, settings) = (&data.damage.all, &data.settings);
    let (counts, limits) = (sba_counts(sites, settings), settings.thresholds());
    let finding = match counts.first() {
        None => format!("No site has been assessed, and {} are needed.", limits.sba_sites),
        Some(own) => format!(
            "{}: {} of the {} needed, and {} more that cannot be told yet.",
            data.counties.name(own.county.as_ref()),
            counted(own.count(), "home or business", "homes and businesses"),
            count(limits.sba_sites),
            count(own.untold)
        ),
    };
    let is_estimated = |site: &&Site| {
        judge(site, settings) == Finding::Counts
            && (site.damage_to_structure(settings.shares).given.is_none()
                || site.building_value().is_none())
    };
    let mut method = vec![
        format!(
            "The test needs {} homes or businesses in one county, each with an uninsured loss of {}% of its value or more (13 CFR 123.3). The Small Business Administration decides, by its own survey.",
            limits.sba_sites, limits.sba_percent
        ),
        "Loss and value are the building's, with no contents. An apartment block counts once. A home counts whether or not it is a primary residence. A destroyed building needs no value.".to_owned(),
        data.shares_method(),
    ];
    method.extend(about(
        sites.iter().filter(is_estimated).count(),
        "site counts by its level, and not by an amount that was given",
        "sites count by their level, and not by an amount that was given",
    ));
    let mut left_out = vec![
        "Insured sites, though some may have too little insurance. Public buildings, sheds and garages. The second test, on three businesses and unemployment.".to_owned(),
    ];
    if matches!(data.coverage, Coverage::Town(_) | Coverage::Area(_) | Coverage::Site(_)) {
        left_out.push("The rest of the county, all of which the test counts.".to_owned());
    }
    left_out.extend(data.damage.gaps.clone());
    let tables = vec![by_county(data, &counts), site_list(data)];
    Paper { kind: PaperKind::SmallBusiness, finding, tables, method, left_out }
}
