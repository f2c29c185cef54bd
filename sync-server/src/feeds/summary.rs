//! Damage and loss, in all and by county.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use sizeup_shared::{CountyFips, eei::DamageLevel};

use super::ReviewFilter;
use crate::{
    access::Caller,
    counties::counties,
    error::Result,
    reconcile::dollars,
    store::{Db, Tally},
};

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
    pub(crate) county: &'static str,
    pub(crate) state: &'static str,
    #[serde(flatten)]
    pub(crate) totals: Totals,
}

#[derive(Serialize)]
pub(crate) struct Totals {
    /// Has every level, at zero if need be.
    pub(crate) damage: BTreeMap<DamageLevel, i64>,
    #[serde(rename = "loss", serialize_with = "in_dollars")]
    pub(crate) loss_cents: i64,
}

fn in_dollars<S: Serializer>(cents: &i64, serializer: S) -> Result<S::Ok, S::Error> {
    dollars(*cents).serialize(serializer)
}

impl Default for Totals {
    fn default() -> Self {
        Self { damage: DamageLevel::ALL.iter().map(|&level| (level, 0)).collect(), loss_cents: 0 }
    }
}

impl Totals {
    fn add(&mut self, tally: &Tally) {
        *self.damage.entry(tally.level).or_default() += tally.count;
        self.loss_cents = self.loss_cents.saturating_add(tally.loss_cents);
    }

    pub(crate) fn structures(&self) -> i64 {
        self.damage.values().sum()
    }
}

impl Summary {
    pub(crate) fn read(db: &mut Db, caller: &Caller, review: ReviewFilter) -> Result<Self> {
        let (mut totals, mut no_county) = (Totals::default(), Totals::default());
        let mut by_county = BTreeMap::<_, Totals>::new();
        for tally in db.tallies(caller.incident.key, review.admit(caller)?)? {
            totals.add(&tally);
            match &tally.county {
                Some(fips) => by_county.entry(fips.clone()).or_default().add(&tally),
                None => no_county.add(&tally),
            }
        }
        let counties = by_county.into_iter().map(|(fips, totals)| {
            let (county, state) = counties().get(&fips).map_or(("", ""), |c| (&c.name, &c.state));
            CountyTotals { fips, county, state, totals }
        });
        let exercise = caller.incident.info.exercise;
        Ok(Self { totals, counties: counties.collect(), no_county, exercise })
    }
}
