//! One change to the inventory, from its start to the edition that it makes. One runs at a time,
//! among all servers and commands.

use std::{collections::BTreeMap, thread, time::Duration};

use jiff::Timestamp;

use crate::{
    log::{derive, sites, sweep},
    model::{
        error::{Error, Result},
        ids::{BuildingNumber, Edition, IncidentKey},
        inventory::{Building, RollKind, RollState, Stock, keys},
        sweep::Cause,
    },
    operations::server::Server,
    store::{Db, Store},
};

/// Keys wait in memory until there are this many, and are then written in order.
const MOST_KEYS: usize = 1 << 20;
const KEYS_AT_ONCE: usize = 16_384;
const NUMBERS_AT_ONCE: i64 = 5_000;
pub(crate) const STOPPED: &str = "It was stopped before its end, and changed nothing.";

pub(crate) struct Change<'a> {
    store: &'a Store,
    /// The edition that it makes, and the one that it starts from.
    pub(crate) edition: Edition,
    pub(crate) before: Edition,
    /// How far it has got, for whoever watches.
    pub(crate) rows: i64,
    pub(crate) undoes: Option<Edition>,
    last: BuildingNumber,
    has_written: bool,
    /// For a change by hand, its few buildings. Only their reports are linked afresh.
    pub(super) few: Option<Vec<Building>>,
    /// Those of new buildings, and those of changed ones.
    keys: [Vec<(i64, BuildingNumber)>; 2],
}

fn pages(last: BuildingNumber) -> impl Iterator<Item = std::ops::RangeInclusive<i64>> {
    (1..=last.0).step_by(NUMBERS_AT_ONCE as usize).map(|first| first..=first + NUMBERS_AT_ONCE - 1)
}

/// Takes away what failed changes have left, which must be gone before a later edition stands.
fn clear_failed(store: &Store) -> Result<()> {
    let (rolls, last) = store
        .read(|db| -> Result<_> { Ok((db.unfinished_rolls()?, db.last_building_number()?)) })?;
    for roll in rolls.iter().filter(|roll| roll.state == RollState::Failed) {
        for numbers in pages(last) {
            store.write_page(|db| db.clear_edition(roll.edition, numbers))?;
        }
        store.write(|db| db.mark_roll_cleared(roll.edition))?;
    }
    Ok(())
}

fn relink(db: &mut Db, incident: IncidentKey, buildings: &[Building]) -> Result<()> {
    let mut reports = BTreeMap::new();
    for building in buildings {
        reports.extend(db.reports_about(incident, building)?);
    }
    derive::rederive_changed(db, incident, reports.keys().copied().collect())?;
    sites::settle(db, incident, &Vec::from_iter(reports.into_values()))
}

impl<'a> Change<'a> {
    /// `work` gives sentences that say what it did, and this adds one on the inventory as it then
    /// is. If it fails, the inventory stays as it was. Open incidents have caught up on return.
    pub(crate) fn run(
        server: &'a Server,
        kind: RollKind,
        name: &str,
        who: &str,
        rows: Option<i64>,
        work: impl FnOnce(&mut Self) -> Result<Vec<String>>,
    ) -> Result<Vec<String>> {
        let store = &server.store;
        let mut change = Self::start(store, kind, name, who, rows)?;
        let detail = format!("{kind} {name}");
        let said = work(&mut change).and_then(|said| change.finish(said, who, &detail));
        if let Err(error) = &said {
            // If this fails too, the next change clears up.
            let _ = store
                .write(|db| {
                    Ok(db.end_roll(change.edition, RollState::Failed, &[error.to_string()], &[])?)
                })
                .and_then(|()| clear_failed(store));
        }
        said.and_then(|said| sweep::finish(store).map(|()| said))
    }

    /// Waits for a change that is running, unless someone is waiting for this one at a page.
    fn start(
        store: &'a Store,
        kind: RollKind,
        name: &str,
        who: &str,
        rows: Option<i64>,
    ) -> Result<Self> {
        loop {
            clear_failed(store)?;
            let started = store.write(|db| -> Result<_> {
                let unfinished = db.unfinished_rolls()?;
                for roll in &unfinished {
                    if !roll.is_live(Timestamp::now()) {
                        db.end_roll(roll.edition, RollState::Failed, &[STOPPED.to_owned()], &[])?;
                    } else if kind != RollKind::File {
                        return Err(Error::Invalid(format!(
                            "The inventory is being changed by {}. Try again when that has ended.",
                            roll.name
                        )));
                    }
                }
                if !unfinished.is_empty() {
                    return Ok(None);
                }
                Ok(Some(Self {
                    store,
                    before: db.latest_edition()?,
                    last: db.last_building_number()?,
                    edition: db.insert_roll(kind, name, who, rows)?,
                    rows: 0,
                    undoes: None,
                    has_written: false,
                    few: (kind == RollKind::ByHand).then(Vec::new),
                    keys: Default::default(),
                }))
            })?;
            match started {
                Some(change) => return Ok(change),
                None => thread::sleep(Duration::from_millis(250)),
            }
        }
    }

    pub(crate) fn last_number(&self) -> BuildingNumber {
        self.last
    }

    pub(crate) fn next_number(&mut self) -> BuildingNumber {
        self.last.0 += 1;
        self.last
    }

    fn write(&self, work: impl FnOnce(&mut Db) -> Result<()>) -> Result<()> {
        self.store.write_page(|db| {
            if !db.advance_roll(self.edition, self.rows, self.last)? {
                return Err(Error::Invalid(
                    "It stood still for so long that another change to the inventory took over. Run it again.".into(),
                ));
            }
            work(db)
        })
    }

    /// Says that it is still running. Work that writes nothing must do so every few seconds.
    pub(crate) fn beat(&self) -> Result<()> {
        self.write(|_| Ok(()))
    }

    /// A page of buildings, each numbered by [`Self::next_number`].
    pub(crate) fn add(&mut self, buildings: &[Building]) -> Result<()> {
        self.write(|db| Ok(db.insert_buildings(self.edition, buildings)?))?;
        self.has_written |= !buildings.is_empty();
        self.few.iter_mut().for_each(|few| few.extend_from_slice(buildings));
        self.note_keys(buildings, 0)
    }

    /// Ends a page of buildings, and puts new `versions` in the place of any of them.
    pub(crate) fn replace(
        &mut self,
        numbers: &[BuildingNumber],
        versions: &[Building],
    ) -> Result<()> {
        self.write(|db| {
            db.end_buildings(self.edition, numbers)?;
            Ok(db.insert_buildings(self.edition, versions)?)
        })?;
        self.has_written |= !numbers.is_empty();
        self.note_keys(versions, 1)
    }

    fn note_keys(&mut self, buildings: &[Building], list: usize) -> Result<()> {
        for building in buildings {
            let own = keys::all(building);
            if self.keys[list].len() + own.len() > MOST_KEYS {
                self.write_keys(list)?;
            }
            self.keys[list].extend(own.into_iter().map(|key| (key, building.number)));
        }
        Ok(())
    }

    fn write_keys(&mut self, list: usize) -> Result<()> {
        self.keys[list].sort_unstable();
        self.keys[list].dedup();
        for page in self.keys[list].chunks(KEYS_AT_ONCE) {
            self.write(|db| Ok(db.insert_building_keys(page, list == 0)?))?;
        }
        self.keys[list].clear();
        Ok(())
    }

    fn count_stock(&self) -> Result<Vec<Stock>> {
        let mut by_county = BTreeMap::<_, Stock>::new();
        for (page, numbers) in pages(self.last).enumerate() {
            for part in self.store.read(|db| db.count_stock(self.edition, numbers))? {
                let sum = by_county.entry(part.county.clone()).or_default();
                *sum = Stock { county: part.county.clone(), ..Stock::sum([&*sum, &part]) };
            }
            if page % 20 == 19 {
                self.beat()?;
            }
        }
        Ok(by_county.into_values().collect())
    }

    fn finish(&mut self, mut said: Vec<String>, who: &str, detail: &str) -> Result<Vec<String>> {
        (0..self.keys.len()).try_for_each(|list| self.write_keys(list))?;
        let stock = self.count_stock()?;
        said.push(Stock::sum(&stock).describe());
        if !self.has_written {
            self.write(|db| Ok(db.end_roll(self.edition, RollState::Void, &said, &[])?))?;
            return Ok(said);
        }
        if self.few.is_none() {
            self.store.read(Db::analyse_inventory)?;
        }
        self.write(|db| {
            db.end_roll(self.edition, RollState::Done, &said, &stock)?;
            self.undoes.map(|edition| db.mark_roll_undone(edition)).transpose()?;
            db.audit(None, who, "inventory.change", detail)?;
            for incident in db.incidents()?.iter().filter(|own| !own.closed) {
                match &self.few {
                    Some(few) => relink(db, incident.key, few)?,
                    None => _ = db.insert_sweep(incident.key, Cause::Inventory, None)?,
                }
            }
            Ok(())
        })?;
        Ok(said)
    }
}
