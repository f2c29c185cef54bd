//! Public Assistance, by applicant and by category.

use std::collections::BTreeMap;

use super::{
    Cell,
    Holds::{self, Counts, Money, Numbers, Words},
    Paper, PaperData, PaperKind, Site, Table,
};
use crate::{
    formats::display::{counted, money},
    model::{
        declaration::{Costs, Tables},
        sites::words,
    },
};

const COSTS: [(&str, Holds); 3] = [("Cost", Money), ("Insurance", Money), ("Net cost", Money)];

fn tables_of<'a>(sites: impl IntoIterator<Item = &'a Site>) -> Tables {
    let mut tables = Tables::default();
    sites.into_iter().for_each(|site| tables.add_cost(&site.facts));
    tables
}

fn category_columns() -> Vec<(&'static str, Holds)> {
    [&[("Category", Words), ("Sites", Counts), ("Sites with a cost", Counts)][..], &COSTS].concat()
}

/// Of the categories that have a site.
fn category_rows<'a>(sites: impl IntoIterator<Item = &'a Site>) -> Vec<Vec<Cell>> {
    let rows = tables_of(sites).cost_rows().into_iter().filter(|(_, costs)| costs.sites > 0);
    rows.map(|(name, own)| {
        let first = [Cell::Text(name), Cell::Count(own.sites), Cell::Count(own.costed)];
        first.into_iter().chain([own.gross, own.insurance, own.net()].map(Cell::Money)).collect()
    })
    .collect()
}

pub(super) fn by_category(sites: &[Site]) -> Table {
    Table::new("Public Assistance by category", &category_columns(), category_rows(sites))
}

pub(super) fn category_of(site: &Site) -> String {
    let mut rows = tables_of([site]).cost_rows().into_iter();
    rows.find(|(_, costs)| costs.sites > 0).map(|(name, _)| name).unwrap_or_default()
}

/// Its cost, insurance and net cost.
pub(super) fn cost_cells(site: &Site) -> [Cell; 3] {
    let costs = Costs::of(&site.facts);
    let cell = |cents| Cell::money((costs.costed > 0).then_some(cents));
    let insurance =
        if costs.unsettled > 0 { Cell::text("Not known") } else { cell(costs.insurance) };
    [cell(costs.gross), insurance, cell(costs.net())]
}

/// Case and punctuation make no second applicant.
pub(super) fn by_applicant(sites: &[Site]) -> Vec<(String, Vec<&Site>)> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    sites.iter().for_each(|site| all.entry(words(site.text("applicant"))).or_default().push(site));
    let each = all.into_values().map(|mut own: Vec<&Site>| {
        let first =
            own.iter().min_by_key(|site| site.number).map_or("", |site| site.text("applicant"));
        let name = if first.is_empty() { "No applicant given" } else { first }.to_owned();
        own.sort_by_cached_key(|site| {
            (site.text("category").to_uppercase(), site.text("site").to_lowercase())
        });
        (name, own)
    });
    each.collect()
}

pub(super) fn name_of(site: &Site) -> String {
    Some(site.text("site")).filter(|name| !name.is_empty()).unwrap_or(&site.name).to_owned()
}

pub(super) fn site_list(sites: &[Site]) -> Table {
    let row = |site: &Site| {
        let first = [
            Cell::Site(name_of(site), site.report),
            Cell::text(site.text("address")),
            Cell::text(site.text("category")),
            Cell::text(site.text("description")),
            Cell::percent(site.percent_done),
        ];
        first.into_iter().chain(cost_cells(site)).collect()
    };
    let first = [
        ("Site", Words),
        ("Address", Words),
        ("Category", Words),
        ("Damage", Words),
        ("Work done", Numbers),
    ];
    let groups = by_applicant(sites).into_iter();
    let groups = groups.map(|(name, own)| (name, own.into_iter().map(row).collect()));
    Table::grouped("Sites", "Applicant", &[&first[..], &COSTS].concat(), groups)
}

pub(super) fn paper(data: &PaperData) -> Paper {
    let sites = &data.costs.all;
    let (all, applicants) = (tables_of(sites), by_applicant(sites));
    let costs = all.costs();
    let mut finding = format!(
        "{} of {}, with a net cost of {}.",
        counted(costs.sites, "site", "sites"),
        counted(applicants.len() as i64, "applicant", "applicants"),
        money(costs.net())
    );
    let mut method = vec!["Costs are the assessors' own, and are never estimated from value. Net cost is cost less the insurance that has been paid or is expected.".to_owned()];
    if let [only] = &data.declared[..] {
        finding += &format!(" {}: {}.", only.name, only.verdict());
        method.push(data.indicators_method());
    }
    let groups = applicants.into_iter().map(|(name, own)| (name, category_rows(own)));
    Paper {
        kind: PaperKind::PublicAssistance,
        finding,
        tables: vec![
            Table::grouped("By applicant", "Applicant", &category_columns(), groups),
            by_category(sites),
            site_list(sites),
        ],
        method,
        left_out: [all.gaps(), data.costs.gaps.clone(), Vec::from_iter(data.indicator_gap())]
            .concat(),
    }
}
