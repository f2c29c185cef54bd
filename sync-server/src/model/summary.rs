//! Damage and loss, in all and by county.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use serde_json::Value;
use sizeup_shared::{CountyFips, eei::DamageLevel};

use super::{counties::Counties, error::Result, inventory::Loss, query::Tally, reconcile::Feature};
use crate::formats::display::{count, money};

#[derive(Serialize)]
pub(crate) struct Summary {
    #[serde(flatten)]
    pub(crate) totals: Totals,
    /// By FIPS code.
    pub(crate) counties: Vec<CountyTotals>,
    /// Reports with no place, or none near a county. With `counties` they add up to the totals.
    pub(crate) no_county: Totals,
    exercise: bool,
}

#[derive(Serialize)]
pub(crate) struct CountyTotals {
    pub(crate) fips: CountyFips,
    pub(crate) county: String,
    pub(crate) state: String,
    #[serde(flatten)]
    pub(crate) totals: Totals,
}

#[derive(Serialize)]
pub(crate) struct Totals {
    /// Has every level, at zero if need be.
    pub(crate) damage: BTreeMap<DamageLevel, i64>,
    #[serde(flatten, serialize_with = "in_dollars")]
    pub(crate) loss: Loss,
}

/// Whole dollars are written without a point.
fn in_dollars<S: Serializer>(loss: &Loss, serializer: S) -> Result<S::Ok, S::Error> {
    let dollars = |cents: i64| {
        if cents % 100 == 0 { Value::from(cents / 100) } else { Value::from(cents as f64 / 100.0) }
    };
    serializer.collect_map([
        ("loss", dollars(loss.given)),
        ("loss_sites", loss.given_sites.into()),
        ("estimated_loss", dollars(loss.total())),
        ("estimated_sites", loss.estimated_sites.into()),
        ("unvalued_sites", loss.neither().into()),
    ])
}

impl Default for Totals {
    fn default() -> Self {
        Self {
            damage: DamageLevel::ALL.iter().map(|&level| (level, 0)).collect(),
            loss: Loss::default(),
        }
    }
}

impl Totals {
    fn add(&mut self, tally: &Tally) {
        let Some(level) = tally.rating.damage else { return };
        *self.damage.entry(level).or_default() += tally.count;
        self.loss = self.loss.plus(tally.loss());
    }

    /// Those destroyed or with major damage.
    pub(crate) fn severe(&self) -> i64 {
        self.damage[&DamageLevel::Destroyed] + self.damage[&DamageLevel::Major]
    }

    pub(crate) fn structures(&self) -> i64 {
        self.damage.values().sum()
    }
}

/// How much the sites of each level, and the loss, rise or fall.
#[derive(Default)]
pub(crate) struct Change {
    damage: BTreeMap<DamageLevel, i64>,
    loss_cents: i64,
    estimate_cents: i64,
}

impl Change {
    /// With -1, takes away a site that shows this.
    pub(crate) fn add(&mut self, shown: &Feature, by: i64) {
        let Some(level) = shown.rating.damage else { return };
        *self.damage.entry(level).or_default() += by;
        self.loss_cents = self.loss_cents.saturating_add(by * shown.loss_cents.unwrap_or(0));
        self.estimate_cents =
            self.estimate_cents.saturating_add(by * shown.estimate_cents.unwrap_or(0));
    }

    /// `None` if no site of any level is touched.
    pub(crate) fn describe(&self, before: &Totals) -> Option<String> {
        let levels = self.damage.iter().filter(|(_, by)| **by != 0).map(|(level, by)| {
            let was = before.damage[level];
            format!("{} from {} to {}", level.label().to_lowercase(), count(was), count(was + by))
        });
        let losses = [
            ("loss", before.loss.given, self.loss_cents),
            ("loss estimated from value", before.loss.estimated, self.estimate_cents),
        ];
        let loss = losses.into_iter().filter(|(.., by)| *by != 0).map(|(what, was, by)| {
            format!("{what} from {} to {}", money(was), money(was.saturating_add(by)))
        });
        match &Vec::from_iter(levels.chain(loss))[..] {
            [] => (!self.damage.is_empty()).then(|| "The totals stay as they are.".to_owned()),
            moves => Some(format!("Totals: {}.", moves.join("; "))),
        }
    }
}

impl Summary {
    /// Leaves out what has no level of damage.
    pub(crate) fn of(tallies: &[Tally], known: &Counties, exercise: bool) -> Self {
        let (mut totals, mut no_county) = (Totals::default(), Totals::default());
        let mut by_county = BTreeMap::<_, Totals>::new();
        for tally in tallies.iter().filter(|tally| tally.rating.damage.is_some()) {
            totals.add(tally);
            match &tally.county {
                Some(fips) => by_county.entry(fips.clone()).or_default().add(tally),
                None => no_county.add(tally),
            }
        }
        let counties = by_county.into_iter().map(|(fips, totals)| {
            let (county, state) =
                known.get(&fips).map(|c| (c.name.clone(), c.state.clone())).unwrap_or_default();
            CountyTotals { fips, county, state, totals }
        });
        Self { totals, counties: counties.collect(), no_county, exercise }
    }
}
