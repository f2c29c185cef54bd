//! The members of flat JSON objects, found by name without building a map for each feature.

use std::{borrow::Cow, fmt};

use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, Visitor},
};

/// Borrowed unless it has an escape in it.
#[derive(Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

pub(super) struct Members<'a, T> {
    all: Vec<(Name<'a>, T)>,
    /// Just after the last one found, which is where the next usually is.
    next: usize,
}

impl<'a, T: Deserialize<'a>> Members<'a, T> {
    pub(super) fn of(objects: &'a [String]) -> Self {
        let mut members = Self { all: Vec::with_capacity(32), next: 0 };
        for object in objects {
            // The server wrote them, so each is an object.
            let _ = serde_json::Deserializer::from_str(object).deserialize_map(&mut members);
        }
        members
    }

    pub(super) fn find(&mut self, name: &str) -> Option<&T> {
        let mut round = (self.next..self.all.len()).chain(0..self.next);
        let index = round.find(|&index| self.all[index].0.0 == name)?;
        self.next = index + 1;
        Some(&self.all[index].1)
    }
}

impl<'a, T: Deserialize<'a>> Visitor<'a> for &mut Members<'a, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<(), A::Error> {
        while let Some(member) = object.next_entry()? {
            self.all.push(member);
        }
        Ok(())
    }
}
