//! Brings a file's rows into the inventory. Every row tries one rule before any tries the next, so
//! that a weak match never takes a building from its own row. No building is claimed twice, and so
//! two rows of one file never become one.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{PAGE, known::Known, spool::Spool};
use crate::{
    formats::display::{count, counted, list},
    model::{
        error::{Error, Result},
        ids::{BuildingNumber, Edition},
        inventory::{Building, keys},
    },
    operations::{inventory::Change, server::Server},
    store::Db,
};

/// No more buildings with one id or address are compared with a row.
const MOST_COMPARED: usize = 64;
const MOST_ON_A_PARCEL: usize = 2_000;

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// By id, to a building that already says all that the row does.
    Unchanged,
    Id,
    Address,
    Parcel,
    Place,
}

/// The buildings that one page of rows has read, with its changes.
struct Page<'a> {
    db: &'a mut Db,
    edition: Edition,
    read: HashMap<BuildingNumber, Building>,
    changed: BTreeSet<BuildingNumber>,
}

impl Page<'_> {
    fn load(&mut self, numbers: &[BuildingNumber]) -> Result<()> {
        let missing =
            BTreeSet::from_iter(numbers.iter().filter(|own| !self.read.contains_key(own)).copied());
        let found = self.db.buildings_numbered(self.edition, &Vec::from_iter(missing))?;
        self.read.extend(found.into_iter().map(|own| (own.number, own)));
        Ok(())
    }

    /// Says whether that changes it.
    fn put(&mut self, building: Building) -> bool {
        let is_changed = self.read.get(&building.number) != Some(&building);
        if is_changed {
            self.changed.insert(building.number);
            self.read.insert(building.number, building);
        }
        is_changed
    }

    /// Address points inside a new outline get it too, if they have none.
    fn share_outline(&mut self, known: &Known, row: &Building) -> Result<()> {
        if row.footprint.is_none() {
            return Ok(());
        }
        let near = known.near(row);
        self.load(&near)?;
        for number in near {
            let inside = self
                .read
                .get(&number)
                .filter(|own| own.footprint.is_none() && own.at.is_some_and(|at| row.covers(at)));
            if let Some(own) = inside {
                self.put(Building { footprint: row.footprint.clone(), ..own.clone() });
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Counts {
    added: i64,
    repeated_ids: i64,
    /// The rows that matched, by their rule.
    matched: [i64; 5],
    divided: i64,
    /// The rows with only an id, which no building has.
    strays: i64,
    changed: HashSet<BuildingNumber>,
}

pub(super) struct Merge<'a, 'c> {
    server: &'a Server,
    change: &'a mut Change<'c>,
    known: Known,
    waiting: Spool,
    counts: Counts,
}

fn nearest<'a>(row: &Building, buildings: impl Iterator<Item = &'a Building>) -> Vec<Building> {
    let apart = |own: &Building| own.at.zip(row.at).map_or(0.0, |(a, b)| a.metres_to(b));
    let rank = |own: &&Building| {
        (own.differs_from(row), (own.metres_to(row) * 100.0) as i64, (apart(own) * 100.0) as i64)
    };
    buildings.min_by_key(rank).cloned().into_iter().collect()
}

impl Rule {
    fn candidates(self, known: &mut Known, row: &Building, most: usize) -> Vec<BuildingNumber> {
        let (key, most) = match self {
            Self::Unchanged | Self::Id => (Some(keys::of_id(&row.id)), most.min(MOST_COMPARED)),
            Self::Address => (known.address_key(row), most.min(MOST_COMPARED)),
            Self::Parcel => {
                (row.parcel.as_deref().map(keys::of_parcel), most.min(MOST_ON_A_PARCEL))
            }
            Self::Place => {
                return known.near(row).into_iter().filter(|own| known.is_free(*own)).collect();
            }
        };
        key.map_or(Vec::new(), |key| known.named(key, most))
    }

    /// The buildings that a row is about. Only a parcel's row or an outline may have several.
    fn choose(self, row: &Building, candidates: &[&Building]) -> Vec<Building> {
        let all = candidates.iter().copied();
        let is_point = row.at.is_some() && row.footprint.is_none();
        match self {
            Self::Unchanged => all
                .filter(|own| own.is_by_id(row) && own.with(row, true) == **own)
                .take(1)
                .cloned()
                .collect(),
            Self::Id => nearest(row, all.filter(|own| own.is_by_id(row))),
            Self::Address => nearest(row, all.filter(|own| own.is_by_address(row))),
            Self::Parcel => {
                let is_only = candidates.len() == 1 && row.at.is_none();
                let on_it = all.filter(|own| {
                    own.has_parcel_of(row) == Some(true) && (is_only || !own.differs_from(row))
                });
                if is_point { nearest(row, on_it) } else { on_it.cloned().collect() }
            }
            Self::Place => {
                let alike = all.filter(|own| !own.differs_from(row));
                let inside = alike.clone().filter(|own| own.at.is_some_and(|at| row.covers(at)));
                match Vec::from_iter(inside.cloned()) {
                    none if none.is_empty() => {
                        let reach = |own: &Building| {
                            if is_point || own.footprint.is_none() {
                                Building::SAME_POINT_METRES
                            } else {
                                0.0
                            }
                        };
                        nearest(row, alike.filter(|own| own.metres_to(row) <= reach(own)))
                    }
                    inside => inside,
                }
            }
        }
    }
}

impl<'a, 'c> Merge<'a, 'c> {
    pub(super) fn start(server: &'a Server, change: &'a mut Change<'c>) -> Result<Self> {
        let (known, waiting) =
            (Known::read(&server.store, change)?, Spool::new(&server.storage.data)?);
        Ok(Self { server, change, known, waiting, counts: Counts::default() })
    }

    /// Takes the buildings that so many more `rows` gave, and gives the number of rows so far.
    pub(super) fn take(&mut self, buildings: Vec<Building>, rows: usize) -> Result<u64> {
        self.change.rows += rows as i64;
        if self.known.is_empty() {
            self.add(buildings)
        } else {
            self.try_rule(Rule::Unchanged, buildings)
        }?;
        Ok(self.change.rows as u64)
    }

    /// Gives `work` a page to change, and stores its changes.
    fn with_page(
        &mut self,
        work: impl FnOnce(&mut Page<'_>, &mut Known, &mut Counts) -> Result<()>,
    ) -> Result<()> {
        let changed = self.server.store.read(|db| -> Result<_> {
            let mut page = Page {
                db,
                edition: self.change.edition,
                read: HashMap::new(),
                changed: BTreeSet::new(),
            };
            work(&mut page, &mut self.known, &mut self.counts)?;
            Ok(Vec::from_iter(page.changed.iter().filter_map(|number| page.read.remove(number))))
        })?;
        for part in changed.chunks(PAGE).chain(changed.is_empty().then_some(&[][..])) {
            let numbers = Vec::from_iter(part.iter().map(|own| own.number));
            self.change.replace(&numbers, part)?;
            self.counts.changed.extend(numbers);
        }
        Ok(())
    }

    fn try_rule(&mut self, rule: Rule, rows: Vec<Building>) -> Result<()> {
        let mut left = Vec::new();
        self.with_page(|page, known, counts| {
            page.load(&Vec::from_iter(rows.iter().flat_map(|row| rule.candidates(known, row, 2))))?;
            for row in rows {
                let numbers = rule.candidates(known, &row, usize::MAX);
                page.load(&numbers)?;
                let chosen = rule.choose(
                    &row,
                    &Vec::from_iter(numbers.iter().filter_map(|own| page.read.get(own))),
                );
                if chosen.is_empty() {
                    left.push(row);
                    continue;
                }
                counts.matched[rule as usize] += 1;
                counts.divided += i64::from(chosen.len() > 1 && row.value.is_some());
                chosen.iter().for_each(|own| known.claim(own.number));
                if rule == Rule::Unchanged {
                    continue;
                }
                let mut is_changed = false;
                for (own, part) in chosen.iter().zip(row.divided_among(&chosen)) {
                    is_changed |= page.put(own.with(&part, rule == Rule::Id));
                }
                if is_changed {
                    page.share_outline(known, &row)?;
                }
            }
            Ok(())
        })?;
        self.waiting.extend(&left)
    }

    fn add(&mut self, mut rows: Vec<Building>) -> Result<()> {
        let count = rows.len();
        rows.retain(|own| own.at.is_some() || own.address.is_some() || own.parcel.is_some());
        self.counts.strays += (count - rows.len()) as i64;
        if !self.known.is_empty() {
            self.with_page(|page, known, _| {
                for row in &mut rows {
                    page.share_outline(known, row)?;
                    // A second address in one outline has that outline too.
                    if let Some(at) = row.at.filter(|_| row.footprint.is_none()) {
                        let near = known.near(row);
                        page.load(&near)?;
                        let around = near
                            .iter()
                            .filter_map(|own| page.read.get(own))
                            .find(|own| own.covers(at));
                        row.footprint = around.and_then(|own| own.footprint.clone());
                    }
                }
                Ok(())
            })?;
        }
        for row in &mut rows {
            row.number = self.change.next_number();
            row.is_modelled &= row.value.is_some();
            self.counts.repeated_ids += i64::from(self.known.make_distinct(row));
        }
        self.counts.added += rows.len() as i64;
        self.change.add(&rows)
    }

    /// Tries the other rules, and adds the rows that are left. Gives what was done, in sentences.
    pub(super) fn finish(mut self, replace: bool, noun: &str) -> Result<Vec<String>> {
        for rule in
            [Some(Rule::Id), Some(Rule::Address), Some(Rule::Parcel), Some(Rule::Place), None]
        {
            let waiting =
                std::mem::replace(&mut self.waiting, Spool::new(&self.server.storage.data)?);
            waiting.each_page(PAGE, |rows| match rule {
                Some(rule) => self.try_rule(rule, rows),
                None => self.add(rows),
            })?;
        }
        if self.counts.added + self.counts.matched.iter().sum::<i64>() == 0 {
            return Err(Error::NotFound(
                "it has no addresses, parcels or places, and none of its ids is in the inventory"
                    .into(),
            ));
        }
        let unlisted = self.known.unlisted();
        for numbers in unlisted.chunks(PAGE).filter(|_| replace) {
            self.change.replace(numbers, &[])?;
            numbers.iter().for_each(|number| _ = self.counts.changed.remove(number));
        }
        Ok(self.counts.describe(self.change.rows, noun, unlisted.len() as i64, replace))
    }
}

impl Counts {
    fn describe(&self, rows: i64, noun: &str, unlisted: i64, is_replacing: bool) -> Vec<String> {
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
