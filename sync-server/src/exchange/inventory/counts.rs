//! What an import has done to the inventory, counted and then told.

use std::collections::HashSet;

use crate::{
    formats::display::{count, counted, list},
    model::ids::BuildingNumber,
};

#[derive(Default)]
pub(super) struct Counts {
    pub(super) added: i64,
    pub(super) repeated_ids: i64,
    /// The rows that matched, by their rule.
    pub(super) matched: [i64; 5],
    pub(super) divided: i64,
    /// The rows with only an id, which no building has.
    pub(super) strays: i64,
    pub(super) changed: HashSet<BuildingNumber>,
}

impl Counts {
    pub(super) fn describe(
        &self,
        rows: i64,
        noun: &str,
        unlisted: i64,
        is_replacing: bool,
    ) -> Vec<String> {
        let of_rows = |count: i64| counted(count, noun, &format!("{noun}s"));
        let buildings = |count: i64| counted(count, "building", "buildings");
        let removed =
            if is_replacing { format!(", {} removed", count(unlisted)) } else { String::new() };
        let mut said = vec![format!(
            "{} read: {} added, {} changed{removed}.",
            of_rows(rows),
            buildings(self.added),
            count(self.changed.len() as i64)
        )];
        let [unchanged, by_id, by_address, by_parcel, by_place] = self.matched;
        let ways = [
            (unchanged + by_id, "id"),
            (by_address, "address"),
            (by_parcel, "parcel"),
            (by_place, "place"),
        ];
        let ways = ways
            .iter()
            .filter(|(rows, _)| *rows > 0)
            .map(|(rows, way)| format!("{} by {way}", count(rows)));
        let ways = list(&Vec::from_iter(ways));
        said.extend((!ways.is_empty()).then(|| format!("Already in the inventory: {ways}.")));
        let others = [
            (
                self.repeated_ids,
                format!(
                    "With an id that was taken, and so given ~2, ~3 and so on after it: {}.",
                    of_rows(self.repeated_ids)
                ),
            ),
            (
                self.divided,
                format!(
                    "With a value that was divided among several buildings: {}.",
                    of_rows(self.divided)
                ),
            ),
            (
                self.strays,
                format!(
                    "Left out, for an unknown id and no address, parcel or place: {}.",
                    of_rows(self.strays)
                ),
            ),
            (
                if is_replacing { 0 } else { unlisted },
                format!("Kept, though this file does not list them: {}.", buildings(unlisted)),
            ),
        ];
        said.extend(
            others.into_iter().filter(|(count, _)| *count > 0).map(|(_, sentence)| sentence),
        );
        said
    }
}
