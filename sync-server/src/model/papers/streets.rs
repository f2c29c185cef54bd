//! The street sheet: homes by street, in the order of their house numbers.

use std::collections::{BTreeMap, BTreeSet};

use sizeup_shared::eei::DamageLevel;

use super::{
    Cell,
    Holds::{Counts, Money, Numbers, Words},
    Paper, PaperData, PaperKind, Site, Table, about, loss_of, roll_note,
    site::Kind,
};
use crate::{formats::display::counted, model::declaration::LEVELS};

/// Each street's sites, which come in order. One that gives no town joins its street if only one
/// town has that street.
fn by_street<'a>(sites: &[&'a Site]) -> Vec<(String, Vec<&'a Site>)> {
    let street = |site: &Site| site.spelling().map(|own| own.street.clone());
    let town = |site: &Site| site.spelling().map(|own| own.town.clone()).unwrap_or_default();
    let mut groups = Vec::new();
    for run in sites.chunk_by(|a, b| street(a) == street(b)) {
        let towns =
            BTreeSet::from_iter(run.iter().map(|site| town(site)).filter(|own| !own.is_empty()));
        let mut by_town = BTreeMap::<_, Vec<_>>::new();
        for &site in run {
            by_town.entry((towns.len() > 1).then(|| town(site))).or_default().push(site);
        }
        groups.extend(by_town.into_values().map(|own| (heading(&own), own)));
    }
    groups
}

fn heading(sites: &[&Site]) -> String {
    let Some(street) = sites.iter().find_map(|site| site.street()) else {
        return "No street address".to_owned();
    };
    sites
        .iter()
        .find_map(|site| site.town())
        .map_or(street.clone(), |town| format!("{street}, {town}"))
}

fn damaged_units(site: &Site) -> i64 {
    site.facts.units_by_level(site.level()).map(|(_, units)| units).sum()
}

fn home_row(site: &Site) -> Vec<Cell> {
    let units = LEVELS.map(|level| {
        let own = site.facts.units_by_level(site.level()).filter(|(own, _)| *own == level);
        Cell::count(own.map(|(_, units)| units).reduce(|a, b| a + b))
    });
    let words = ["tenure", "primary_residence", "insured"].map(|name| site.word(name));
    let water = Cell::count(site.water_inches.map(|inches| inches.round() as i64));
    let first = [site.named(), Cell::text(site.kind_label()), Cell::Rating(site.rating)];
    first.into_iter().chain(units).chain(words).chain([water]).chain(site.loss_cells()).collect()
}

fn table(
    name: &'static str,
    columns: &[(&'static str, super::Holds)],
    sites: &[&Site],
    row: fn(&Site) -> Vec<Cell>,
) -> Table {
    let groups = by_street(sites).into_iter();
    let groups = groups.map(|(heading, sites)| (heading, sites.into_iter().map(row).collect()));
    Table::grouped(name, "Street", columns, groups)
}

/// A line for each street, to be read out.
fn totals(homes: &[&Site]) -> Table {
    let rows = by_street(homes).into_iter().map(|(name, sites)| {
        let units = || sites.iter().flat_map(|site| site.facts.units_by_level(site.level()));
        let levels =
            LEVELS.map(|level| units().filter(|own| own.0 == level).map(|own| own.1).sum());
        let counts = levels.into_iter().chain([levels.iter().sum(), sites.len() as i64]);
        [Cell::Text(name)].into_iter().chain(counts.map(Cell::Count)).collect()
    });
    let levels = LEVELS.map(|level| (level.label(), Counts));
    let columns =
        [&[("Street", Words)][..], &levels, &[("All homes", Counts), ("Addresses", Counts)]];
    Table::new("Homes by street", &columns.concat(), rows)
}

pub(super) fn paper(data: &PaperData) -> Paper {
    let is_damaged = |site: &Site| site.level() != DamageLevel::None || damaged_units(site) > 0;
    let (damaged, undamaged): (Vec<_>, Vec<_>) =
        data.damage.all.iter().partition(|own| is_damaged(own));
    let of = |kind| Vec::from_iter(damaged.iter().copied().filter(|site| site.kind() == kind));
    let (homes, unknown) = (of(Kind::Home), of(Kind::Unknown));

    let losses = [("Loss given", Money), ("Loss estimated", Money)];
    let columns = [("Address", Words), ("Type", Words), ("Level", Words)]
        .into_iter()
        .chain(LEVELS.map(|level| (level.label(), Counts)))
        .chain([
            ("Tenure", Words),
            ("Primary", Words),
            ("Insured", Words),
            ("Water, inches", Numbers),
        ])
        .chain(losses);
    let mut tables =
        vec![totals(&homes), table("Damaged homes", &Vec::from_iter(columns), &homes, home_row)];
    if !unknown.is_empty() {
        let columns =
            [("Address", Words), ("Level", Words), ("Sites", Counts), losses[0], losses[1]];
        tables.push(table("Not known to be homes", &columns, &unknown, |site| {
            let first = [site.named(), Cell::Rating(site.rating), Cell::Count(1)];
            first.into_iter().chain(site.loss_cells()).collect()
        }));
    }

    let mut method = vec!["The columns under the levels count dwelling units, so an apartment block has several. Insured is against this damage: for a flood, by flood insurance.".to_owned()];
    method.extend(data.loss_method(loss_of(homes.iter().copied())));
    method.extend(roll_note(homes.iter().copied()));
    let others = damaged.len() - homes.len() - unknown.len();
    let left_out = [
        about(undamaged.len(), "site with no damage", "sites with no damage"),
        about(
            others,
            "damaged business or other building",
            "damaged businesses and other buildings",
        ),
        about(
            unknown.len(),
            "damaged site that is not known to be a home, which is listed apart",
            "damaged sites that are not known to be homes, which are listed apart",
        ),
    ];
    Paper {
        kind: PaperKind::StreetSheet,
        finding: format!(
            "{} damaged or inaccessible, at {}.",
            counted(
                homes.iter().map(|site| damaged_units(site)).sum::<i64>(),
                "home is",
                "homes are"
            ),
            counted(homes.len() as i64, "address", "addresses")
        ),
        tables,
        method,
        left_out: left_out.into_iter().flatten().chain(data.damage.gaps.clone()).collect(),
    }
}
