//! The rules of docs/sites.md, written out plainly.

use std::collections::BTreeMap;

pub(super) const LEVELS: [&str; 6] =
    ["destroyed", "major", "minor", "affected", "none", "inaccessible"];

#[derive(Clone)]
pub(super) struct Report {
    pub(super) id: String,
    /// Reports with one number are about one site.
    pub(super) site: usize,
    pub(super) county: &'static str,
    pub(super) is_public: bool,
    pub(super) review: &'static str,
    pub(super) is_withdrawn: bool,
    pub(super) minutes_ago: i64,
    pub(super) level: &'static str,
    pub(super) loss: Option<i64>,
    /// A full assessment says whether it is a primary residence.
    pub(super) is_primary: Option<bool>,
}

pub(super) struct Site {
    pub(super) county: &'static str,
    pub(super) level: &'static str,
    pub(super) loss: Option<i64>,
    pub(super) is_primary: Option<bool>,
}

pub(super) fn sites(reports: &[Report]) -> Vec<Site> {
    let mut by_site = BTreeMap::<_, Vec<_>>::new();
    for report in
        reports.iter().filter(|report| report.review == "verified" && !report.is_withdrawn)
    {
        by_site.entry(report.site).or_default().push(report);
    }
    let sites = by_site.into_values().map(|mut own| {
        own.sort_by_key(|report| {
            (report.is_public, report.level == "inaccessible", report.minutes_ago)
        });
        let level = own[0].level;
        Site {
            county: own[0].county,
            level,
            loss: own.iter().find_map(|report| report.loss).filter(|_| level != "none"),
            is_primary: own.iter().find_map(|report| report.is_primary),
        }
    });
    sites.collect()
}
