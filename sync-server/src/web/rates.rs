//! Rate limits by address, kept in each server's memory.

use std::{
    collections::HashMap,
    net::IpAddr,
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use crate::model::{
    error::{Error, Result},
    limits::Rate,
};

/// Past this, those who are owed the least waiting are forgotten, so memory stays bounded.
const MOST_TRACKED: usize = 100_000;

/// For each counter, the time at which its whole allowance will be back.
#[derive(Default)]
pub(crate) struct Rates(Mutex<HashMap<Counter, Instant>>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Counter {
    rate: Rate,
    network: IpAddr,
    subject: String,
}

impl Counter {
    pub(crate) fn new(rate: Rate, address: IpAddr) -> Self {
        // One IPv6 subscriber has a whole /64.
        let network = match address.to_canonical() {
            IpAddr::V6(v6) => IpAddr::V6((v6.to_bits() >> 64 << 64).into()),
            v4 => v4,
        };
        Self { rate, network, subject: String::new() }
    }

    pub(crate) fn about(self, subject: &str) -> Self {
        Self { subject: subject.chars().take(200).collect(), ..self }
    }

    fn cost(&self, amount: usize) -> Duration {
        let (allowed, seconds) = self.rate.allowance();
        Duration::from_secs(seconds.into()) * amount.min(allowed as usize) as u32 / allowed
    }
}

impl Rates {
    pub(crate) fn take(&self, counter: Counter, amount: usize) -> Result<()> {
        self.take_at(counter, amount, Instant::now())
    }

    /// Gives one back, for an attempt that proved honest.
    pub(crate) fn refund(&self, counter: &Counter) {
        if let Some(full_at) =
            self.0.lock().unwrap_or_else(PoisonError::into_inner).get_mut(counter)
        {
            *full_at = full_at.checked_sub(counter.cost(1)).unwrap_or(*full_at);
        }
    }

    fn take_at(&self, counter: Counter, amount: usize, now: Instant) -> Result<()> {
        let mut counters = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut horizon = Duration::from_secs(1);
        while counters.len() >= MOST_TRACKED {
            counters.retain(|_, full_at| *full_at > now + horizon);
            horizon *= 4;
        }
        let full_at = counters.get(&counter).map_or(now, |&at| at.max(now)) + counter.cost(amount);
        let wait = full_at.saturating_duration_since(now + counter.cost(usize::MAX));
        if !wait.is_zero() {
            return Err(Error::TooFast { seconds: wait.as_secs() + 1 });
        }
        counters.insert(counter, full_at);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_allowance_runs_out_and_comes_back() {
        let (rates, start) = (Rates::default(), Instant::now());
        let take = |address: &str, amount, seconds| {
            let counter = Counter::new(Rate::Guesses, address.parse().unwrap());
            rates.take_at(counter, amount, start + Duration::from_secs(seconds)).is_ok()
        };
        assert!(take("2001:db8::1", 100, 0));
        assert!(!take("2001:db8::2", 1, 0), "the same /64");
        assert!(take("2001:db8:1::1", 1, 0));
        assert!(!take("2001:db8::1", 1, 5));
        assert!(take("2001:db8::1", 1, 6));
    }

    #[test]
    fn many_addresses_take_bounded_memory_and_do_not_free_a_guesser() {
        let (rates, now) = (Rates::default(), Instant::now());
        let counter = |address: u32| Counter::new(Rate::Guesses, IpAddr::V4(address.into()));
        rates.take_at(counter(0), 100, now).unwrap();
        (1..150_000).for_each(|address| rates.take_at(counter(address), 1, now).unwrap());
        assert!(rates.0.lock().unwrap().len() <= MOST_TRACKED);
        assert!(rates.take_at(counter(0), 1, now).is_err());
    }
}
