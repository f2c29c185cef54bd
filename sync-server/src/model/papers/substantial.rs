//! The buildings that a floodplain administrator should look at for substantial damage.

use std::collections::HashMap;

use sizeup_shared::eei::DamageLevel;

use super::{
    Cell, Holds::Words, Paper, PaperData, PaperKind, Site, Table, WEIGHED, about, lacking,
};
use crate::formats::display::{count, counted, list};

/// Whether a roll's flood zone is a Special Flood Hazard Area. `None` if it names no zone, as in
/// `AREA NOT INCLUDED`.
fn is_hazard_area(zone: &str) -> Option<bool> {
    let zone = zone.to_uppercase();
    let words = zone.split(|c: char| !c.is_ascii_alphanumeric());
    let zones = Vec::from_iter(words.filter_map(|word| {
        let (first, rest) = word.split_at_checked(1)?;
        let is_zone = ["", "E", "H", "O", "R"].contains(&rest) || rest.parse::<u16>().is_ok();
        (is_zone && "AVBCX".contains(first)).then(|| "AV".contains(first))
    }));
    // `N/A` is no zone A.
    (!zones.is_empty() && !zone.contains("N/A")).then(|| zones.contains(&true))
}

/// Whether a site is in a flood zone, if that is known, and what says so.
fn zone_of(site: &Site, has_overlay: bool) -> (Option<bool>, String) {
    let named = site.building.flood_zone.clone().unwrap_or_default();
    match is_hazard_area(&named) {
        Some(true) => (Some(true), named),
        _ if site.is_in_flood_overlay => (Some(true), "By overlay".to_owned()),
        None if has_overlay && site.at.is_some() => (Some(false), named),
        known => (known, named),
    }
}

/// The damaged sites of each building, in order.
fn buildings(sites: &[Site]) -> Vec<Vec<&Site>> {
    let (mut all, mut places) = (Vec::<Vec<_>>::new(), HashMap::new());
    for site in sites.iter().filter(|own| own.level() != DamageLevel::None && !own.is_outbuilding) {
        let id = Some(site.building.id.as_str()).filter(|id| !id.is_empty());
        match id.map(|id| *places.entry(id).or_insert(all.len())).and_then(|at| all.get_mut(at)) {
            Some(known) => known.push(site),
            None => all.push(vec![site]),
        }
    }
    all
}

pub(super) fn paper(data: &PaperData) -> Paper {
    let limits = data.settings.thresholds();
    let mut groups = [
        format!("{}% of value or more", limits.substantial_percent),
        format!("Near: {}% or more", limits.near_percent),
        "Cannot be told yet".to_owned(),
    ]
    .map(|heading| (heading, Vec::new()));
    let (mut outside, mut below) = (0, 0);
    for sites in buildings(&data.damage.all) {
        let Some(&worst) = sites.iter().min_by_key(|site| site.level()) else { continue };
        let losses =
            Vec::from_iter(sites.iter().map(|own| own.damage_to_structure(data.settings.shares)));
        // One destroyed flat says nothing of its block, unless the roll says what part of it that is.
        let shares = sites.iter().zip(&losses).map(|(site, loss)| {
            let is_measured = !site.is_part || site.building_value().is_some();
            loss.percent.filter(|_| is_measured).map(|percent| percent / site.parts() as f64)
        });
        let shares = Vec::from_iter(shares);
        let known = (shares.iter().flatten().sum::<f64>() * 1e6).round() / 1e6;
        let percent =
            Some(known).filter(|own| *own >= limits.near_percent || !shares.contains(&None));
        let (is_in_zone, zone) = zone_of(worst, data.has_flood_overlay);
        let group = match (is_in_zone, percent) {
            (Some(false), _) => {
                outside += 1;
                continue;
            }
            (Some(true), Some(own)) if own >= limits.substantial_percent => 0,
            (_, Some(own)) if own < limits.near_percent => {
                below += 1;
                continue;
            }
            (Some(true), Some(_)) => 1,
            _ => 2,
        };
        let value = sites.iter().find_map(|site| site.building_value());
        let gaps = lacking(&[
            (is_in_zone.is_none(), "flood zone"),
            (percent.is_none() && value.is_none(), "value"),
            (percent.is_none() && value.is_some(), "loss"),
        ]);
        let name = worst.building.full_address().filter(|_| sites.len() > 1);
        groups[group].1.push(vec![
            name.map_or_else(|| worst.named(), |name| Cell::Site(name, worst.report)),
            Cell::Text(worst.building.parcel.clone().unwrap_or_default()),
            Cell::Text(zone),
            Cell::Rating(worst.rating),
            Cell::money(value),
            Cell::money(losses.iter().filter_map(|own| own.given).reduce(i64::saturating_add)),
            Cell::money(losses.iter().filter_map(|own| own.estimated).reduce(i64::saturating_add)),
            Cell::percent(percent),
            Cell::Text(list(&gaps)),
        ]);
    }
    let [over, near, untold] = groups.each_ref().map(|(_, rows)| rows.len() as i64);
    let columns =
        [&[("Address", Words), ("Parcel", Words), ("Flood zone", Words)][..], &WEIGHED].concat();
    let source = if data.has_flood_overlay {
        "the roll, or from the overlays that staff chose"
    } else {
        "the roll"
    };
    let left_out = [
        about(
            outside,
            "damaged building outside any flood zone",
            "damaged buildings outside any flood zone",
        ),
        about(below, "building with a smaller loss", "buildings with a smaller loss"),
        Some("Contents, land, sheds and garages.".to_owned()),
    ];
    Paper {
        kind: PaperKind::SubstantialDamage,
        finding: format!(
            "{} in a flood zone lost {}% of value or more, {} came near, and {} cannot be told yet.",
            counted(over, "building", "buildings"),
            limits.substantial_percent,
            count(near),
            count(untold)
        ),
        tables: vec![Table::grouped("Candidates", "Finding", &columns, groups)],
        method: vec![
            "These are only candidates: the floodplain administrator decides, by the cost of repair and the market value. The threshold is second-hand, so check it against your ordinance.".to_owned(),
            format!("A flood zone is one that starts with A or V. It comes from {source}."),
            data.shares_method(),
        ],
        left_out: left_out.into_iter().flatten().chain(data.damage.gaps.clone()).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_zone_that_starts_with_a_or_v_is_a_hazard_area() {
        for (zones, expected) in [
            (&["A", "AE", "Zone VE", "a12", "AO", "X, AE"][..], Some(true)),
            (&["X", "X500", "Zone C", "X (shaded)"], Some(false)),
            (&["", "AREA NOT INCLUDED", "N/A", "D", "Vacant"], None),
        ] {
            zones.iter().for_each(|zone| assert_eq!(is_hazard_area(zone), expected, "{zone}"));
        }
    }
}
