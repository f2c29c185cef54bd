//! Running totals, so that a summary, the board and a map cost the same however many reports there are.
//!
//! `totals` holds exactly the reports whose last change is no later than their incident's fold.
//! Readers add the few since. A report is taken out before it changes, and comes back with a later fold.

use std::collections::BTreeMap;

use jiff::Timestamp;
use sizeup_shared::{
    CountyFips,
    eei::{DamageLevel, Status},
    place::LonLat,
};

use crate::{
    formats::shapes,
    model::{
        forms::catalogue,
        ids::{ChangeNumber, IncidentKey, ReportNumber},
        reconcile::Review,
    },
    store::{
        Db, Result,
        cell::{Row, ToCell, unreadable},
        connection::Rows,
        sites::place,
    },
};

/// A writer folds once this many changes wait. Unit tests and the simulation fold all the time.
const BUSY_CHANGES: i64 = if cfg!(test) { 8 } else { 25_000 };
const IDLE_CHANGES: i64 = 200;
/// The changes that are read at once, and those that share a run of `spots`.
const PAGE: i64 = 2_500;
pub(super) const BLOCK: i64 = 32_768;
pub(super) const HOUR: i64 = 3_600_000;

pub(in crate::store) const KEY: [&str; 10] = [
    "incident",
    "grain",
    "y",
    "x",
    "collection",
    "county_fips",
    "damage",
    "status",
    "review",
    "official_use",
];

/// The features that count, of `reports r` and `features f`.
pub(in crate::store) const COUNTED: &str = "f.report = r.number AND f.collection = f.eei AND f.site IS NOT NULL AND r.review <> 'dismissed'";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grain {
    /// `y` is 1 if they were observed before the aftershock.
    County,
    /// `y` is the hour of observation.
    Hour,
    /// `x` and `y` number squares of the map.
    Coarse,
    Fine,
}

impl Grain {
    pub(super) const SQUARES: [(Self, f64); 2] =
        [(Self::Coarse, 1.0 / 4.0), (Self::Fine, 1.0 / 32.0)];
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Fold {
    pub(super) changed: i64,
    pub(super) aftershock_at: Option<Timestamp>,
}

/// One feature's part in the totals.
struct Share {
    number: i64,
    changed: i64,
    county: Option<CountyFips>,
    review: Review,
    official_use: bool,
    observed_at: i64,
    updated_at: i64,
    at: Option<LonLat>,
    collection: &'static str,
    status: Status,
    damage: Option<DamageLevel>,
    loss_cents: Option<i64>,
}

fn share(row: &mut Row) -> Result<Share> {
    Ok(Share {
        number: row.take()?,
        changed: row.take()?,
        county: row.take()?,
        review: row.take()?,
        official_use: row.take()?,
        observed_at: row.take()?,
        updated_at: row.take()?,
        at: place(row)?,
        collection: &catalogue()
            .get(&row.take::<String>()?)
            .ok_or_else(|| unreadable("a feature of no EEI"))?
            .id,
        status: row.take()?,
        damage: row.take()?,
        loss_cents: row.take()?,
    })
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    grain: Grain,
    y: i64,
    x: i64,
    collection: &'static str,
    county: Option<CountyFips>,
    damage: Option<DamageLevel>,
    status: Status,
    review: Review,
    official_use: bool,
}

impl Share {
    fn keys(&self, aftershock_at: Option<Timestamp>) -> impl Iterator<Item = Key> {
        let &Self { collection, damage, status, review, official_use, .. } = self;
        let key = move |grain, y, x| Key {
            grain,
            y,
            x,
            collection,
            county: None,
            damage,
            status,
            review,
            official_use,
        };
        let is_before =
            aftershock_at.is_some_and(|shock| self.observed_at < shock.as_millisecond());
        let squares =
            self.at.filter(|_| review == Review::Verified).into_iter().flat_map(move |at| {
                Grain::SQUARES.map(|(grain, side)| Key {
                    damage: None,
                    ..key(grain, ((at.lat + 90.0) / side) as i64, ((at.lon + 180.0) / side) as i64)
                })
            });
        [
            Key { county: self.county.clone(), ..key(Grain::County, is_before.into(), 0) },
            key(Grain::Hour, self.observed_at / HOUR, 0),
        ]
        .into_iter()
        .chain(squares)
    }
}

impl Key {
    /// Its cells in the order of [`KEY`], and then `more`.
    fn with<T>(
        &self,
        incident: IncidentKey,
        more: &[&dyn ToCell],
        work: impl FnOnce(&[&dyn ToCell]) -> T,
    ) -> T {
        let (county, damage) = (
            self.county.as_ref().map_or("", CountyFips::as_str),
            self.damage.map_or("", DamageLevel::as_str),
        );
        let own: [&dyn ToCell; KEY.len()] = [
            &incident,
            &(self.grain as i64),
            &self.y,
            &self.x,
            &self.collection,
            &county,
            &damage,
            &self.status,
            &self.review,
            &self.official_use,
        ];
        work(&[&own, more].concat())
    }
}

struct Sum {
    /// Sites, cents, sites with a loss, and numbers.
    wholes: [i64; 4],
    degrees: [f64; 2],
    extent: [f64; 4],
    times: [i64; 2],
}

type Sums = BTreeMap<Key, Sum>;

/// `sign` is -1 to take the share out.
fn add(sums: &mut Sums, share: &Share, sign: i64, aftershock_at: Option<Timestamp>) {
    let LonLat { lon, lat } = share.at.unwrap_or(LonLat { lon: 0.0, lat: 0.0 });
    let (extent, times) = ([lon, lat, lon, lat], [share.observed_at, share.updated_at]);
    for key in share.keys(aftershock_at) {
        let sum =
            sums.entry(key).or_insert(Sum { wholes: [0; 4], degrees: [0.0; 2], extent, times });
        sum.wholes
            .iter_mut()
            .zip([
                1,
                share.loss_cents.unwrap_or(0),
                share.loss_cents.is_some().into(),
                share.number,
            ])
            .for_each(|(sum, own)| *sum += sign * own);
        sum.degrees.iter_mut().zip([lon, lat]).for_each(|(sum, own)| *sum += sign as f64 * own);
        sum.times.iter_mut().zip(times).for_each(|(last, own)| *last = own.max(*last));
        sum.extent = shapes::union(sum.extent, extent);
    }
}

impl Db {
    pub(super) fn fold_of(&mut self, incident: IncidentKey) -> Result<Fold> {
        let sql = "SELECT changed, aftershock_at FROM folds WHERE incident = ?1";
        Ok(self
            .optional(sql, &[&incident], |row| {
                Ok(Fold { changed: row.take()?, aftershock_at: row.take()? })
            })?
            .unwrap_or_default())
    }

    /// For a writer that has just made the change numbered `last`.
    pub(crate) fn fold_if_due(&mut self, incident: IncidentKey, last: ChangeNumber) -> Result<()> {
        if last.0 - self.fold_of(incident)?.changed >= BUSY_CHANGES {
            self.fold(incident)
        } else {
            Ok(())
        }
    }

    /// Whether an idle server would do well to fold.
    pub(crate) fn is_worth_folding(&mut self, incident: IncidentKey) -> Result<bool> {
        let fold = self.fold_of(incident)?;
        let sql = format!(
            "SELECT number FROM reports WHERE incident = ?1 AND changed > ?2 ORDER BY changed LIMIT 1 OFFSET {IDLE_CHANGES}"
        );
        Ok(self.optional(&sql, &[&incident, &fold.changed], |_| Ok(()))?.is_some()
            || (fold.changed > 0 && fold.aftershock_at != self.settings(incident)?.aftershock_at))
    }

    /// Sums up the changes that wait, or as many as keep other writers waiting only briefly.
    pub(crate) fn fold(&mut self, incident: IncidentKey) -> Result<()> {
        let aftershock_at = self.settings(incident)?.aftershock_at;
        if self.fold_of(incident)?.aftershock_at != aftershock_at {
            self.forget_totals(incident)?;
        }
        let from = self.fold_of(incident)?.changed;
        let to = self.last_mark()?.position.0.min(from + 2 * BUSY_CHANGES);
        let (mut sums, mut spots) = (Sums::new(), Vec::new());
        for start in (from..to).step_by(PAGE as usize) {
            for share in self.shares(
                "r.incident = ?1 AND r.changed > ?2 AND r.changed <= ?3",
                &[&incident, &start, &to.min(start + PAGE)],
            )? {
                add(&mut sums, &share, 1, aftershock_at);
                spots.extend(share.at.map(|at| (share.changed / BLOCK, at, share.number)));
            }
        }
        self.add_sums(incident, &sums)?;
        spots.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.lat.total_cmp(&b.1.lat)).then(a.2.cmp(&b.2)));
        spots.dedup_by_key(|(.., number)| *number);
        for page in spots.chunks(PAGE as usize) {
            let mut rows = Rows::default();
            page.iter().for_each(|(block, at, number)| {
                rows.push(&[&incident, block, &at.lat, number, &at.lon])
            });
            self.insert("INSERT INTO spots (incident, block, lat, report, lon)", rows, "")?;
        }
        let sql = "INSERT INTO folds (incident, changed, aftershock_at)
            VALUES (?1, ?2, ?3) ON CONFLICT (incident) DO UPDATE SET changed = excluded.changed";
        self.execute(sql, &[&incident, &to, &aftershock_at])
    }

    /// Readers then go to the reports themselves, until folds have caught up.
    pub(crate) fn forget_totals(&mut self, incident: IncidentKey) -> Result<()> {
        ["totals", "spots", "folds"].iter().try_for_each(|table| {
            self.execute(&format!("DELETE FROM {table} WHERE incident = ?1"), &[&incident])
        })
    }

    /// Takes a report out of the totals. It must then be made the latest change, or be deleted.
    pub(in crate::store) fn unfold(&mut self, number: ReportNumber) -> Result<()> {
        let sql = "SELECT r.incident FROM reports r JOIN folds d ON d.incident = r.incident WHERE r.number = ?1 AND r.changed <= d.changed";
        let Some(incident) = self.optional(sql, &[&number], Row::take)? else { return Ok(()) };
        let (fold, mut sums) = (self.fold_of(incident)?, Sums::new());
        for share in self.shares("r.number = ?1", &[&number])? {
            add(&mut sums, &share, -1, fold.aftershock_at);
            let sql =
                "DELETE FROM spots WHERE incident = ?1 AND block = ?2 AND lat = ?3 AND report = ?4";
            self.execute(
                sql,
                &[&incident, &(share.changed / BLOCK), &share.at.map(|at| at.lat), &number],
            )?;
        }
        self.add_sums(incident, &sums)?;
        let is_row = is_row();
        for (key, Sum { times: [observed_at, updated_at], .. }) in &sums {
            key.with(incident, &[], |cells| {
                self.execute(&format!("DELETE FROM totals WHERE {is_row} AND sites = 0"), cells)
            })?;
            if key.grain == Grain::County {
                let sql = format!(
                    "UPDATE totals SET stale = stale + 1 WHERE {is_row} AND (stale > 0 OR observed_at = ?11 OR updated_at = ?12)"
                );
                key.with(incident, &[observed_at, updated_at], |cells| self.execute(&sql, cells))?;
            }
        }
        Ok(())
    }

    fn shares(&mut self, condition: &str, parameters: &[&dyn ToCell]) -> Result<Vec<Share>> {
        let sql = format!(
            "SELECT r.number, r.changed, r.county_fips, r.review, r.official_use, r.observed_at, r.updated_at, r.lon, r.lat,
                    f.collection, f.status, f.damage, f.loss_cents
             FROM reports r CROSS JOIN features f WHERE {condition} AND {COUNTED}"
        );
        self.all(&sql, parameters, share)
    }

    fn add_sums(&mut self, incident: IncidentKey, sums: &Sums) -> Result<()> {
        let added = ["sites", "loss_cents", "loss_sites", "numbers", "lons", "lats"]
            .map(|sum| format!("{sum} = totals.{sum} + excluded.{sum}"));
        let extremes = [("west", '<'), ("south", '<'), ("east", '>'), ("north", '>'), ("observed_at", '>'), ("updated_at", '>')]
            .map(|(end, beats)| format!("{end} = CASE WHEN excluded.{end} {beats} totals.{end} THEN excluded.{end} ELSE totals.{end} END"));
        let tail = format!(
            "ON CONFLICT ({}) DO UPDATE SET {}, {}",
            KEY.join(", "),
            added.join(", "),
            extremes.join(", ")
        );
        for page in Vec::from_iter(sums).chunks(PAGE as usize) {
            let mut rows = Rows::default();
            for (key, Sum { wholes, degrees, extent, times }) in page {
                let mut more = Vec::<&dyn ToCell>::new();
                more.extend(wholes.iter().map(|cell| cell as &dyn ToCell));
                more.extend(degrees.iter().chain(extent).map(|cell| cell as &dyn ToCell));
                more.extend(times.iter().chain([&0]).map(|cell| cell as &dyn ToCell));
                key.with(incident, &more, |cells| rows.push(cells));
            }
            self.insert("INSERT INTO totals (incident, grain, y, x, collection, county_fips, damage, status, review,
                official_use, sites, loss_cents, loss_sites, numbers, lons, lats, west, south, east,
                north, observed_at, updated_at, stale)", rows, &tail)?;
        }
        Ok(())
    }
}

/// Picks the row whose [`KEY`] is in the first parameters.
pub(super) fn is_row() -> String {
    Vec::from_iter((1..).zip(KEY).map(|(place, column)| format!("{column} = ?{place}")))
        .join(" AND ")
}
