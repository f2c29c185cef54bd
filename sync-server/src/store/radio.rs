//! The parts of radio messages.

use std::collections::BTreeMap;

use base64::{Engine, prelude::BASE64_STANDARD};
use sizeup_shared::bundle::Part;

use super::{Db, Result, cell::unreadable};

impl Db {
    pub(crate) fn keep_radio_part(&mut self, part: &Part) -> Result<()> {
        self.execute(
            "INSERT INTO radio_parts (message, number, body) VALUES (?1, ?2, ?3) ON CONFLICT (message, number) DO UPDATE SET body = excluded.body",
            &[&part.message, &i64::from(part.number), &BASE64_STANDARD.encode(&part.body)],
        )
    }

    pub(crate) fn radio_parts(&mut self, message: &str) -> Result<BTreeMap<u16, Vec<u8>>> {
        let parts = self.all(
            "SELECT number, body FROM radio_parts WHERE message = ?1",
            &[&message],
            |row| {
                Ok((
                    row.take::<i64>()? as u16,
                    BASE64_STANDARD.decode(row.take::<String>()?).map_err(unreadable)?,
                ))
            },
        );
        parts.map(BTreeMap::from_iter)
    }
}
