//! Brings a file's rows into the inventory. Every row tries one rule before any tries the next, so
//! that a weak match never takes a building from its own row. No building is claimed twice, and so
//! two rows of one file never become one.

use std::collections::{BTreeSet, HashMap};

use super::{PAGE, counts::Counts, known::Known, rules::Rule, spool::Spool};
use crate::{
    model::{
        error::{Error, Result},
        ids::{BuildingNumber, Edition},
        inventory::Building,
    },
    operations::{inventory::Change, server::Server},
    store::Db,
};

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

pub(super) struct Merge<'a, 'c> {
    server: &'a Server,
    change: &'a mut Change<'c>,
    known: Known,
    waiting: Spool,
    counts: Counts,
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
