//! The first page of a package: every site by level, the homes, and each county's thresholds.

use sizeup_shared::eei::DamageLevel;

use super::{
    Cell,
    Holds::{Counts, Money, Numbers, Words},
    Paper, PaperData, PaperKind, Site, Table, assistance, loss_of, roll_note, sba_counts,
    site::Kind,
};
use crate::{
    formats::display::{counted, money},
    model::declaration::Tables,
};

fn sites_by_level(sites: &[Site]) -> Table {
    let kinds: [(&str, &[Kind]); 4] = [
        ("Residential", &[Kind::Home]),
        ("Businesses", &[Kind::Business]),
        ("Other buildings", &[Kind::Other, Kind::NoHome]),
        ("Kind not known", &[Kind::Unknown]),
    ];
    let rows = kinds.map(|(name, kinds)| {
        let own = Vec::from_iter(sites.iter().filter(|site| kinds.contains(&site.kind())));
        let at =
            |level| Cell::Count(own.iter().filter(|site| site.level() == level).count() as i64);
        let loss = loss_of(own.iter().copied());
        let sums = [Cell::Count(loss.sites), Cell::Money(loss.given), Cell::Money(loss.estimated)];
        let levels = DamageLevel::ALL.iter().copied().map(at);
        [Cell::text(name)].into_iter().chain(levels).chain(sums).collect()
    });
    let levels = DamageLevel::ALL.iter().map(|level| (level.label(), Counts));
    let sums = [("Sites", Counts), ("Loss given", Money), ("Loss estimated", Money)];
    let columns = Vec::from_iter([("Kind", Words)].into_iter().chain(levels).chain(sums));
    Table::new("Sites by level", &columns, rows)
}

fn homes(tables: &Tables) -> Table {
    let mut rows = tables.home_rows();
    // The table adds up its own total.
    rows.pop();
    let rows = rows.into_iter().map(|(level, homes)| {
        let by_type = homes.primary.map(|tenures| tenures.iter().sum());
        let by_tenure = [0, 1].map(|tenure| homes.primary.iter().map(|own| own[tenure]).sum());
        let others = [homes.insured, homes.uninsured, homes.not_primary, homes.perhaps_primary];
        let all = homes.primary_units() + homes.not_primary + homes.perhaps_primary;
        let counts =
            [all, homes.primary_units()].into_iter().chain(by_type).chain(by_tenure).chain(others);
        [Cell::text(level)].into_iter().chain(counts.map(Cell::Count)).collect()
    });
    let counts = [
        "All homes",
        "Primary residences",
        "Single-family",
        "Multi-family",
        "Manufactured",
        "Owned",
        "Rented",
        "Insured",
        "Not insured",
        "Not primary",
        "Not known if primary",
    ];
    let columns =
        Vec::from_iter([("Level", Words)].into_iter().chain(counts.map(|own| (own, Counts))));
    Table::new("Homes, in dwelling units", &columns, rows)
}

fn thresholds(data: &PaperData) -> Table {
    let sba = sba_counts(&data.damage.all, &data.settings);
    let rows = data.declared.iter().map(|area| {
        let own = sba
            .iter()
            .find(|own| own.county.as_ref().is_some_and(|fips| fips.as_str() == area.fips));
        let needed = data.settings.thresholds().sba_sites;
        vec![
            Cell::text(&area.name),
            Cell::Money(area.tables.costs().net()),
            Cell::money(area.threshold()),
            Cell::Text(area.verdict()),
            Cell::Count(own.map_or(0, |own| own.count())),
            Cell::Count(needed),
            Cell::Count(own.map_or(0, |own| own.untold)),
        ]
    });
    let columns = [
        ("County", Words),
        ("Public Assistance net cost", Numbers),
        ("Cost that meets the indicator", Numbers),
        ("Result", Words),
        ("Uninsured sites, for Small Business Administration loans", Numbers),
        ("Needed", Numbers),
        ("Cannot be told yet", Numbers),
    ];
    Table::new("Thresholds", &columns, rows)
}

pub(super) fn paper(data: &PaperData) -> Paper {
    let (sites, mut declared) = (&data.damage.all, Tables::default());
    sites.iter().for_each(|site| declared.add_damage(site.level(), &site.facts));
    let loss = loss_of(sites);
    let mut tables =
        vec![sites_by_level(sites), homes(&declared), assistance::by_category(&data.costs.all)];
    let mut method = data.loss_method(loss);
    method.push("A site is one building, or one home or shop that was assessed by itself. An apartment block is one site and many dwelling units. Types, tenure and insurance are those of the primary residences.".to_owned());
    method.extend(roll_note(sites));
    if !data.declared.is_empty() {
        tables.push(thresholds(data));
        method.push(data.indicators_method());
    }
    let mut left_out = [data.damage.gaps.clone(), declared.gaps()].concat();
    left_out.extend(data.costs.gaps.iter().filter(|gap| !data.damage.gaps.contains(gap)).cloned());
    left_out.extend(data.indicator_gap());
    Paper {
        kind: PaperKind::Summary,
        finding: format!(
            "{} assessed, with {} destroyed or with major damage, and a loss of {}: {} given by assessors and {} estimated from value.",
            counted(loss.sites, "site", "sites"),
            counted(declared.severe_homes(), "primary residence", "primary residences"),
            money(loss.total()),
            money(loss.given),
            money(loss.estimated)
        ),
        tables,
        method,
        left_out,
    }
}
