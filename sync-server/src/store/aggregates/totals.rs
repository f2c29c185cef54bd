//! Running totals, so that a summary, the board and a map cost the same however many reports there are.
//! They follow the same fold as the index does, which `store/index/` explains.

use std::collections::BTreeMap;

use jiff::Timestamp;
use sizeup_shared::{
    CountyFips,
    eei::{DamageLevel, Status},
    place::LonLat,
};

use crate::{
    formats::shapes,
    model::{forms::catalogue, ids::IncidentKey, reconcile::Review},
    store::{Db, Result, cell::ToCell, connection::Rows, index::Share},
};

const ROWS_AT_ONCE: usize = 2_500;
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
    fn keys(
        &self,
        collection: &'static str,
        aftershock_at: Option<Timestamp>,
    ) -> impl Iterator<Item = Key> {
        let &Self { damage, status, review, official_use, .. } = self;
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
    /// Sites, the cents given and their sites, the cents estimated and their sites, and numbers.
    wholes: [i64; 6],
    degrees: [f64; 2],
    extent: [f64; 4],
    times: [i64; 2],
}

type Sums = BTreeMap<Key, Sum>;

/// `sign` is -1 to take the share out. A form's own collection has no part in these totals.
fn add(sums: &mut Sums, share: &Share, sign: i64, aftershock_at: Option<Timestamp>) {
    let Some(eei) = catalogue().get(&share.collection) else { return };
    let LonLat { lon, lat } = share.at.unwrap_or(LonLat { lon: 0.0, lat: 0.0 });
    let (extent, times) = ([lon, lat, lon, lat], [share.observed_at, share.updated_at]);
    for key in share.keys(&eei.id, aftershock_at) {
        let sum =
            sums.entry(key).or_insert(Sum { wholes: [0; 6], degrees: [0.0; 2], extent, times });
        sum.wholes
            .iter_mut()
            .zip([
                1,
                share.loss_cents.unwrap_or(0),
                share.loss_cents.is_some().into(),
                share.estimate_cents.unwrap_or(0),
                share.estimate_cents.is_some().into(),
                share.number,
            ])
            .for_each(|(sum, own)| *sum += sign * own);
        sum.degrees.iter_mut().zip([lon, lat]).for_each(|(sum, own)| *sum += sign as f64 * own);
        sum.times.iter_mut().zip(times).for_each(|(last, own)| *last = own.max(*last));
        sum.extent = shapes::union(sum.extent, extent);
    }
}

impl Db {
    pub(in crate::store) fn add_to_totals(
        &mut self,
        incident: IncidentKey,
        shares: &[Share],
        aftershock_at: Option<Timestamp>,
    ) -> Result<()> {
        let mut sums = Sums::new();
        shares.iter().for_each(|share| add(&mut sums, share, 1, aftershock_at));
        self.add_sums(incident, &sums)
    }

    pub(in crate::store) fn take_from_totals(
        &mut self,
        incident: IncidentKey,
        shares: &[Share],
        aftershock_at: Option<Timestamp>,
    ) -> Result<()> {
        let mut sums = Sums::new();
        shares.iter().for_each(|share| add(&mut sums, share, -1, aftershock_at));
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

    fn add_sums(&mut self, incident: IncidentKey, sums: &Sums) -> Result<()> {
        let added = [
            "sites",
            "loss_cents",
            "loss_sites",
            "estimate_cents",
            "estimate_sites",
            "numbers",
            "lons",
            "lats",
        ]
        .map(|sum| format!("{sum} = totals.{sum} + excluded.{sum}"));
        let extremes = [("west", '<'), ("south", '<'), ("east", '>'), ("north", '>'), ("observed_at", '>'), ("updated_at", '>')]
            .map(|(end, beats)| format!("{end} = CASE WHEN excluded.{end} {beats} totals.{end} THEN excluded.{end} ELSE totals.{end} END"));
        let tail = format!(
            "ON CONFLICT ({}) DO UPDATE SET {}, {}",
            KEY.join(", "),
            added.join(", "),
            extremes.join(", ")
        );
        for page in Vec::from_iter(sums).chunks(ROWS_AT_ONCE) {
            let mut rows = Rows::default();
            for (key, Sum { wholes, degrees, extent, times }) in page {
                let mut more = Vec::<&dyn ToCell>::new();
                more.extend(wholes.iter().map(|cell| cell as &dyn ToCell));
                more.extend(degrees.iter().chain(extent).map(|cell| cell as &dyn ToCell));
                more.extend(times.iter().chain([&0]).map(|cell| cell as &dyn ToCell));
                key.with(incident, &more, |cells| rows.push(cells));
            }
            self.insert("INSERT INTO totals (incident, grain, y, x, collection, county_fips, damage, status, review,
                official_use, sites, loss_cents, loss_sites, estimate_cents, estimate_sites, numbers, lons, lats, west, south, east,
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
